"""What a plan lists."""

import csv
import json
import random
import re
from xml.etree import ElementTree

import pytest

from pareto_wsn import InputError, InputNote, Instance, read_plan, verify, write_plan
from pareto_wsn.files.tables.safe_csv import csv_text, guard, unguard
from pareto_wsn.problem.deployment import sensors_of
from tests.described import described_instance
from tests.inputs import saved
from tests.row import ROW
from tests.support import ROOT

SUFFIXES = [".json", ".csv", ".geojson", ".kml", ".gpx"]


def place(x, name, **keys):
    return {"x": x, "y": 0, "lon": 8 + x / 10_000, "lat": 47, "id": name, **keys}


# The small sensor on A stands already, and a mid one on B covers the posts at 2 and 3. The well is left out.
YARD = Instance.from_dict(
    ROW
    | {
        "sites": [place(1, "A", installed="small"), place(2, "<b>B\x01&", cost=0.5, extra={"Floor": "wet"})],
        "targets": [place(1, "a"), place(2, "b"), place(3, "c"), place(9, "well", extra={"depth": 30})],
        "cover_share": 0.75,
        "currency": "EUR",
    }
)
BOUGHT = sensors_of(YARD, [4])


def test_a_table_says_what_to_buy_what_stands_and_what_is_left_out(tmp_path):
    write_plan(BOUGHT, tmp_path / "plan.csv", instance=YARD)
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text().splitlines()))
    assert [[row[key] for key in ("plan_item", "x", "type", "cost", "site_cost")] for row in rows] == [
        ["buy", "2.0", "mid", "3.5", "0.5"],
        ["installed", "1.0", "small", "0", ""],
        ["uncovered target", "9.0", "", "", ""],
    ]
    assert (rows[0]["currency"], rows[0]["survey_Floor"], rows[2]["id"]) == ("EUR", "wet", "well")


def test_json_says_the_same(tmp_path):
    write_plan(BOUGHT, tmp_path / "plan.json", instance=YARD)
    plan = json.loads((tmp_path / "plan.json").read_text())
    assert (plan["format"], plan["count"], plan["cost"], plan["sensors"][0]["site_cost"]) == (2, 1, 3.5, 0.5)
    assert (plan["installed"][0]["id"], plan["uncovered"][0]["id"]) == ("A", "well")


@pytest.mark.parametrize(("suffix", "remark"), [(".kml", "description"), (".gpx", "desc")])
def test_waypoints_say_the_same(tmp_path, suffix, remark):
    write_plan(BOUGHT, tmp_path / f"plan{suffix}", instance=YARD)
    root = ElementTree.parse(tmp_path / f"plan{suffix}").getroot()
    assert [node.text for node in root.iterfind(f".//{{*}}{remark}")] == [
        "Buy: mid, cost 3.5 EUR",
        "Installed: small",
        "Uncovered target",
    ]
    assert [node.text for node in root.iterfind(".//{*}name")][-3:] == ["<b>B\ufffd&", "A", "well"]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("bought", [BOUGHT, ()])
def test_only_what_is_bought_comes_back(tmp_path, suffix, bought):
    write_plan(bought, tmp_path / f"plan{suffix}", instance=YARD)
    assert read_plan(tmp_path / f"plan{suffix}", YARD) == bought
    if suffix in SUFFIXES[:3]:
        assert [sensor.x for sensor in read_plan(tmp_path / f"plan{suffix}")] == [s.x for s in bought]


def test_a_list_of_the_whole_network_does_not_buy_what_is_installed(tmp_path):
    with pytest.warns(InputNote, match="installed already: 'A'"):
        assert read_plan(saved(tmp_path, "p.csv", "x,y,id,type\n1,0,A,small\n"), YARD) == ()
    replaced = read_plan(saved(tmp_path, "p.csv", "id,type\nA,big\n"), YARD)
    assert "shares its site with the installed" in verify(YARD, replaced)[0]


@pytest.mark.filterwarnings("ignore::pareto_wsn.InputNote")
@pytest.mark.parametrize("suffix", SUFFIXES[:3])
def test_plans_of_any_described_site_come_back(tmp_path, suffix):
    for seed in range(40):
        instance = described_instance(seed, requirements=True)
        free = [index for index, site in enumerate(instance.sites) if not site.installed][: seed % 5]
        bought = sensors_of(
            instance, [site * len(instance.types) + seed % len(instance.types) for site in free]
        )
        write_plan(bought, tmp_path / f"plan{suffix}", instance=instance)
        assert read_plan(tmp_path / f"plan{suffix}", instance) == bought, seed


def test_a_plain_plan_is_written_as_the_first_release_wrote_it(tmp_path):
    row = Instance.from_dict(ROW | {"currency": "€"})
    write_plan(sensors_of(row, [4, 6, 9]), tmp_path / "plan.csv", instance=row)
    stored = (ROOT / "tests" / "samples" / "plan-1.csv").read_bytes()
    assert (tmp_path / "plan.csv").read_bytes().splitlines() == stored.splitlines()


def test_excel_is_told_that_other_letters_are_utf8(tmp_path):
    instance = Instance.from_dict(
        ROW | {"sites": [{"x": 1, "y": 0, "id": "Łąka", "extra": {"Tilt": "-1.5"}}]}
    )
    write_plan(sensors_of(instance, [0]), tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text(
        "utf-8"
    ) == "\ufeffid,type,x,y,site,Tilt\nŁąka,small,1.0,0.0,0,-1.5\n"


@pytest.mark.parametrize(
    ("text", "guarded"),
    [
        ("a;=1+1", "a;'=1+1"),
        ('a; "@b', "a;' \"@b"),
        ("a\n-1+2", "a\n'-1+2"),
        ("\uff1d1+1", "'\uff1d1+1"),
        ("a;''+b;it's", "a;'''+b;it's"),
        ("a; b's", "a; b's"),
    ],
)
def test_no_formula_starts_inside_a_text_or_at_a_full_width_sign(text, guarded):
    assert (guard(text), unguard(guarded)) == (guarded, text)


def test_a_negative_number_is_guarded_only_where_it_starts_a_row():
    assert csv_text(["-5", "-12", "-1e-3", "-1+2"], []) == "'-5,-12,-1e-3,'-1+2\r\n"


@pytest.mark.filterwarnings("ignore::pareto_wsn.InputNote")
@pytest.mark.parametrize("suffix", SUFFIXES[:3])
def test_a_damaged_plan_gives_sensors_or_an_input_error(tmp_path, suffix):
    junk = ["", "null", "1e400", "-1e9", "[]", "{}", '"x"', "true", "NaN", "²", "lon", "site", '"', "\n"]
    write_plan(BOUGHT, path := tmp_path / f"plan{suffix}", instance=YARD)
    parts, draw, outcomes = re.split(r"([,:\n\[\]{}])", path.read_text()), random.Random(1), set()
    for _ in range(80):
        at = draw.randrange(0, len(parts), 2)
        path.write_text("".join([*parts[:at], draw.choice(junk), *parts[at + 1 :]]), "utf-8")
        try:
            outcomes.add(type(read_plan(path, YARD)))
        except InputError:
            outcomes.add(InputError)
    assert outcomes == {tuple, InputError}
