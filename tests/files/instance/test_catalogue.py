"""Catalogues, and the units and currency that they share with the other tables."""

import pytest

from pareto_wsn import make_instance
from pareto_wsn.problem.notes import InputNote
from tests.inputs import refusal, saved

pytestmark = pytest.mark.filterwarnings("error")

IN_METRES = "name,sensing (m),radio (m),cost\na,30.48,60.96,5\n"
ON_EARTH = {"sites": [{"lon": 8, "lat": 47}], "sink": {"lon": 8, "lat": 47}}


@pytest.fixture
def make(tmp_path):
    def make(types, columns=None, **parts):
        parts = {"sites": "x (m),y (m)\n0,0\n", "sink": (0, 0)} | parts
        for key in ("sites", "targets"):
            if isinstance(parts.get(key), str):
                file = saved(tmp_path, f"{key}.csv", parts[key])
                parts[key] = {"file": file, "columns": columns if key == "sites" else None}
        return make_instance(types=saved(tmp_path, "types.csv", types), **parts)

    return make


def ranges(instance):
    return [(kind.sensing, kind.radio) for kind in instance.types]


def test_a_catalogue_says_which_types_relay_sense_or_are_gateways(make):
    rows = "probe,12,60,24,no,\nrepeater,,110,19,Yes,FALSE\nhub,-,300,690,,x\n"
    types = make("Model,Sensing,Radio,Price,Relays?,Is gateway\n" + rows).types
    assert [(t.sensing, t.relays, t.gateway) for t in types] == [
        (12, False, False),
        (None, True, False),
        (None, True, True),
    ]


def test_a_column_that_is_not_yes_or_no_gives_no_role(make):
    with pytest.warns(InputNote, match="ignored: 'Relays', 'Gateway'$"):
        assert make("name,sensing,radio,cost,Relays,Gateway\na,1,2,3,4,Kerlink\nb,1,2,3,0,any\n").format == 1
    typo = "name,sensing,radio,cost,relays\na,1,2,3,no\nb,1,2,3,yse\n"
    assert "row 3: relays: 'yse' is neither yes nor no" in refusal(make, typo)
    with pytest.warns(InputNote, match="an empty cell under relays does relay"):
        make("name,sensing,radio,cost,relays\na,1,2,3,x\nb,1,2,3,\n")


@pytest.mark.parametrize("place", [{}, ON_EARTH])
@pytest.mark.parametrize(
    "content",
    [
        "name,Sensing (cm),Radio range (km),cost\na,3048,0.06096,5\n",
        "name,sensing_ft,Radio range in yards,cost\na,100,200 ft,5\n",
        "name,sensing,radio,cost\n,ft,m\na,100,60.96,5\n",
        "Name,Range (ft),,Price\n,Sensing,Radio,\na,100,200,5\n",
        "name,Sensor range (ft),Comm range (ft),cost\na,100,200,5\n",
        "name,Detection radius (m),Link range (m at 14 dBm),cost\na,30.48,60.96,5\n",
    ],
)
def test_ranges_are_converted_to_the_unit_of_the_sites(make, content, place):
    assert ranges(make(content, **place)) == [(30.48, 60.96)]


def test_a_survey_in_feet_keeps_its_coordinates(make):
    with pytest.warns(InputNote, match="all other lengths are taken to be in feet"):
        instance = make(
            IN_METRES,
            {"z": "h"},
            sites="x (ft),y (ft),h\n7,8,304.8 cm\n",
            targets="x (m),y (m)\n3.048,0\n",
        )
    assert ranges(instance) == [(100, 200)]
    assert (instance.sites[0].x, instance.sites[0].z, instance.targets[0].x) == (7, 10, 10)


@pytest.mark.parametrize("sites", ["x (ft),y (m)\n10,2\n", "x,y\n10 ft,200 cm\n"])
def test_coordinates_in_two_units_become_metres(make, sites):
    (site,) = make(IN_METRES, sites=sites).sites
    assert (site.x, site.y) == (3.048, 2)


def test_a_range_with_no_unit_beside_one_that_is_converted_is_refused(make):
    assert "sensing range of 'a' has no unit" in refusal(
        make, "name,sensing,radio (km),cost\na,35,1,5\n", **ON_EARTH
    )


@pytest.mark.parametrize(
    ("header", "unit"),
    [("Radio (MHz)", "mhz"), ("Radio [dBm]", "dbm"), ("Transmit (mW)", "mw"), ("Comms (kbps)", "kbps")],
)
def test_a_radio_column_that_is_no_length_is_no_range(make, header, unit):
    assert f"{header!r} is in {unit}, so it is no range" in refusal(
        make, f"name,sensing,{header},cost\na,1,868,5\n"
    )
    with pytest.warns(InputNote, match="these columns are ignored"):
        assert ranges(make(f"name,sensing,{header},RF range,cost\na,1,868,120,5\n")) == [(1, 120)]


@pytest.mark.parametrize(
    ("content", "expected", "words"),
    [
        ("name,sensing,Radio,Link range,cost\na,1,868,120,5\n", (1, 120), "ignored: 'Radio'"),
        ("name,sensing,Radio,Range (m),cost\na,1,LoRa,120,5\n", (1, 120), "ignored: 'Radio'"),
        ("name,sensing,Radio,cost\na,1,868,5\n", (1, 868), "if it is a frequency"),
        ("name,sensing,Radio (furlongs),cost\na,1,2,5\n", (1, 2), "is no unit of length"),
        ("name,Sensing (°),Sensing (m),radio,cost\na,110,7,20,5\n", (7, 20), "ignored: 'Sensing"),
        ("name,sensing,radio,Price (per year)\na,7,20,5\n", (7, 20), "is read as cost"),
        ("name,sensing,radio,cost,Available (weeks)\na,7,20,5,2\n", (7, 20), "ignored: 'Available"),
        ("name,Coverage radius,radio,cost\na,7,20,5\n", (7, 20), "is read as sensing"),
    ],
)
def test_a_doubtful_range_is_pointed_out(make, content, expected, words):
    with pytest.warns(InputNote, match=words):
        assert ranges(make(content)) == [expected]


@pytest.mark.parametrize(
    ("header", "cell", "currency"),
    [("cost", "5", None), ("cost", "$5", "$"), ("Price (CHF)", "5", "CHF"), ("Price (k€)", "5", "k€")],
)
def test_the_currency_that_a_catalogue_shows_is_the_instances(make, header, cell, currency):
    instance = make(f"name,sensing,radio,{header}\na,1,2,{cell}\n")
    assert (instance.currency, instance.format, instance.types[0].cost) == (currency, 1, 5)


def test_sites_and_types_must_share_a_currency(make):
    types, sites = "name,sensing,radio,cost\na,1,2,$5\n", "x,y,Mast\n0,0,7 €\n"
    assert "the currencies differ: the types in $" in refusal(make, types, {"cost": "Mast"}, sites=sites)
