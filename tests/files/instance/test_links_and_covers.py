import pandas as pd
import pytest

from pareto_wsn import make_instance
from pareto_wsn.problem.notes import InputNote
from tests.inputs import TYPE, refusal, saved
from tests.support import enumerated_front, pairs

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*these have no link")

SITES = [{"id": name, "x": 0, "y": 0} for name in "ABC"]


def make(links, **keys):
    sink = {"id": "S", "x": 0, "y": 0}
    return make_instance(**{"sites": SITES, "sink": sink, "types": [TYPE], "links": links} | keys)


@pytest.fixture
def linked(tmp_path):
    def linked(text, **options):
        links = make({"file": saved(tmp_path, "links.csv", text)} | options).links
        return {link.from_ + link.to: link.distance for link in links}

    return linked


def test_a_pair_links_if_the_mean_passes_in_both_directions(linked):
    rows = "A,B,-84.9\nA,B,-85.1\nB,A,-60\nB,C,-60\nC,B,-80\nC,B,-91\nS,A,-50 dBm\nA,S,-50\n"
    for header in ("src,dst,rssi", "Spring survey\nSender ID,Receiver ID,Mean RSSI (dBm)"):
        assert linked(f"{header}\n{rows}", min_rssi=-85).keys() == {"AB", "AS"}


@pytest.mark.parametrize(
    "text",
    [
        "from,to,pdr\nA,B,0.7\nB,A,1\nB,C,0.69\nC,B,1\n",
        "tx;rx;PRR (%)\nA;B;70\nB;A;100\nB;C;69,5\nC;B;100\n",
        "from,to,delivery\nA,B,70%\nB,A,100%\nB,C,0.9%\nC,B,100%\n",
        '[{"source": "A", "target": "B", "pdr": 0.7}, {"source": "B", "target": "A", "pdr": 1}]',
    ],
)
def test_delivery_is_a_share_or_a_percentage(linked, text):
    assert linked(text, min_delivery=0.7).keys() == {"AB"}


def test_whatever_is_left_out_is_named(linked):
    with pytest.warns(InputNote) as notes:
        assert linked("A,B,0.9\nB,A,0.9\nA,A,0\nA,Z,1\nB,C,1\n", min_delivery=0.5).keys() == {"AB"}
    said = "\n".join(str(note.message) for note in notes)
    for part in (
        "taken as from, to, delivery",
        "not have: 'Z'",
        "itself are left out: 'A'",
        "no row back",
        "no link: 'C', 'S'",
    ):
        assert part in said
    with pytest.warns(InputNote, match="however weak"):
        assert linked("from,to,rssi\nA,B,-99\n").keys() == {"AB"}


def test_distances_are_converted_and_may_be_absent(linked):
    assert linked("from,to,Distance (km)\nB,A,0.05\nB,C,\n") == {"AB": 50, "BC": None}
    with pytest.warns(InputNote, match="longest of several distances"):
        assert linked("here,there,length\nA,B,5\nB,A,6\n", columns={"from": "here", "to": "there"}) == {
            "AB": 6
        }


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("from,to\nA,B\n", {"min_rssi": -80}, "`min_rssi` needs a column"),
        ("from,to,rssi\nA,B,80\n", {"min_rssi": -80}, "row 2: '80' is not a received power"),
        ("from,to,rssi\nA,B,weak\n", {"min_rssi": -80}, "row 2: rssi: 'weak' is not a number"),
        ("from,to,rssi\nA,B,-90\nB,A,-70\n", {"min_rssi": -80}, "no pair reaches min_rssi = -80"),
        ("from,to,pdr\nA,B,1\n", {"min_delivery": 70}, "min_delivery: 70 must be at most 1"),
        ("from,to,distance\nA,B,-1\n", {}, "row 2: the distance is negative"),
        ("from,to\nA,\n", {}, "row 2: an id is empty"),
        ("from,to\na,b\n", {}, "no row names two places"),
        ("one,other\nA,B\n", {}, 'columns = {from = "...", to = "..."}'),
        ("from,src,to\nA,B,C\n", {}, "ambiguous which column is from"),
    ],
)
def test_a_bad_table_of_links_is_named(linked, text, options, message):
    assert message in refusal(linked, text, **options)


@pytest.mark.parametrize("sites", [["A", "B", "C"], pd.DataFrame({"id": list("ABC"), "owner": "town"})])
def test_with_both_tables_nothing_needs_a_position(tmp_path, sites):
    # Only C covers the well, and it reaches the sink at A through B.
    covers = saved(tmp_path, "covers.csv", "Site,Target,Distance\nC,well,30\nA,well,31\n")
    links = pd.DataFrame({"from": ["A", "B"], "to": ["B", "C"]})
    instance = make(links, sites=sites, targets=["well"], covers=covers, sink={"site": "A"})
    assert not instance.has_positions
    assert pairs(enumerated_front(instance)) == [(2, 20)]


def test_tables_need_distinct_ids():
    links = pd.DataFrame({"from": ["A"], "to": ["B"]})
    assert "the id 'A' is repeated" in refusal(make, links, sites=[*SITES, SITES[0]])
    assert "the sites have none" in refusal(make, links, sites=[(0, 0)])
    assert refusal(make, [("A", "B")], sites="lost.csv") == "sites: lost.csv: no such file"
