import pytest

from pareto_wsn import Instance, make_instance
from pareto_wsn.problem.notes import InputNote
from tests.inputs import TYPE, refusal, saved

pytestmark = pytest.mark.filterwarnings("error")

POSTS = "ID,Asset tag,lon,lat,mast\n1,LP-1,8.54,47.37,4\n2,LP-2,8.541,47.37,6\n3,LP-3,8.542,47.37,8\n"


@pytest.fixture
def make(tmp_path):
    sites = saved(tmp_path, "posts.csv", POSTS)
    return lambda **keys: make_instance(**{"sites": sites, "types": [TYPE]} | keys)


def test_sinks_of_every_form_lie_on_the_plane_of_the_first(make, tmp_path):
    table = saved(tmp_path, "sinks.csv", "name,lon,lat,radio\nbarn,8.541,47.37,120\n")
    instance = make(sinks=[{"site": 3}, table, (8.54, 47.37), {"lon": 8.543, "lat": 47.37, "id": "gate"}])
    found = [(sink.id, round(sink.x), sink.radio) for sink in instance.sinks]
    assert found == [("sink at 3", 0, None), ("barn", -76, 120), (None, -151, None), ("gate", 76, None)]
    assert Instance.from_dict(instance.to_dict()) == instance
    assert [(sink.id, sink.x) for sink in make(sinks=table).sinks] == [("barn", 0)]


def test_with_no_sink_the_plane_is_centred_on_the_sites(make):
    instance = make(types=[TYPE | {"gateway": True}])
    assert [round(site.x) for site in instance.sites] == [-76, 0, 76]
    assert "sink: is missing" in refusal(make)


def test_a_sink_at_a_site_takes_its_height_and_keeps_format_1_without_one(make, tmp_path):
    assert make(sink={"site": 2}).format == 1
    assert make(sink={"site": 2}, sites={"file": tmp_path / "posts.csv", "z": "mast"}).sink.z == 6


def test_a_site_may_be_named_by_another_column(make):
    with pytest.warns(InputNote, match="the site with that 'Asset tag'"):
        assert make(sink={"site": "LP-2"}).sink.lon == 8.541
    assert 'give columns = {id = "mast"}' in refusal(make, sink={"site": 6})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"sinks": [{"site": 1}, {"site": "north"}]}, "sinks[1].site: no site has the id 'north'"),
        ({"sinks": [{"site": 1}, {"lon": 8.54}]}, "sinks[1].lat: is missing"),
        ({"sinks": [{"site": 1}, {"lon": 47.37, "lat": 8.54}]}, "seem to be swapped"),
        ({"sinks": {"site": 1}}, "sinks: must be a list"),
        ({"sinks": [{"site": 1}], "sink": {"site": 2}}, "either `sink` or `sinks`"),
    ],
)
def test_a_bad_sink_is_named(make, keys, message):
    assert message in refusal(make, **keys)
