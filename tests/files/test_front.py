import copy
import json
from decimal import Decimal

import pytest

from pareto_wsn import make_instance, read_comparison, read_front, read_instance, read_plan, write_front
from tests.inputs import TYPE, refusal, saved
from tests.support import ORCHARD, ROOT, enumerated_front, pairs, random_instance

SAMPLE = ROOT / "tests" / "samples" / "front-1.json"
MINIMAL = {
    "format": 1,
    "status": "optimal",
    "count_bound": 1,
    "cost_bound": 0.2,
    "points": [
        {
            "count": 1,
            "cost": 5,
            "lower_bound": 5,
            "proven": True,
            "sensors": [{"x": 0, "y": 0, "type": "long"}],
        },
        {
            "count": 2,
            "cost": 0.2,
            "lower_bound": 0.2,
            "proven": True,
            "sensors": [{"x": 0, "y": 0, "type": "short"}, {"x": 4, "y": 0, "type": "short"}],
        },
    ],
    "instance": {
        "sink": {"x": 0, "y": 0},
        "types": [
            {"name": "short", "sensing": 1, "radio": 4, "cost": 0.1},
            {"name": "long", "sensing": 4, "radio": 4, "cost": 5},
        ],
        "sites": [[0, 0], [4, 0]],
        "targets": [[0, 0], [4, 0]],
    },
}


def changed(*path, to):
    data = item = copy.deepcopy(MINIMAL)
    for step in path[:-1]:
        item = item[step]
    item[path[-1]] = to
    return data


def test_the_stored_sample_opens():
    front = read_front(SAMPLE)
    assert (front.status, pairs(front)) == ("optimal", [(1, 104), (2, 79)])
    assert front.instance == read_instance(SAMPLE.with_name("instance-1.toml"))


def test_the_stored_sample_of_format_2_opens():
    front = read_front(SAMPLE.with_name("front-2.json"))
    assert (front.format, front.status, pairs(front)) == (2, "optimal", [(1, Decimal("104.5")), (3, 77)])
    assert front.instance == read_instance(SAMPLE.with_name("instance-2.toml"))
    assert pairs(front) == pairs(enumerated_front(front.instance))
    assert read_plan(SAMPLE.with_name("plan-2.csv"), front.instance) == front.points[1].sensors
    comparison = read_comparison(SAMPLE.with_name("comparison-2.json"))
    assert (comparison.format, len(comparison.runs)) == (2, 1)


def test_a_minimal_front_is_enough(tmp_path):
    assert pairs(read_front(saved(tmp_path, "a.json", json.dumps(MINIMAL)))) == [(1, 5), (2, Decimal("0.2"))]


@pytest.mark.parametrize("seed", range(20))
def test_a_written_front_reads_back_equal(tmp_path, seed):
    front = enumerated_front(random_instance(seed, sites=3, targets=2, side=3))
    metrics = {"mean_degree": 0.1 + 0.2, "tiny": 1e-300, "whole": 2.0, "none": None, "list": [1.5]}
    points = tuple(point.model_copy(update={"metrics": metrics}) for point in front.points)
    front = front.model_copy(update={"points": points})
    write_front(front, tmp_path / "a.json")
    assert read_front(tmp_path / "a.json") == front
    assert all(repr(point.metrics) == repr(metrics) for point in read_front(tmp_path / "a.json").points)


def test_a_surveys_front_stands_alone(tmp_path):
    sites = [{"lon": 8.54, "lat": 47.37, "id": "007", "extra": {"age": 0.1, "tags": ("é", None)}}]
    front = enumerated_front(make_instance(sites=sites, types=[TYPE], sink={"site": "007"}))
    write_front(front, tmp_path / "front.json")
    data = json.loads((tmp_path / "front.json").read_text("utf-8"))
    site = {
        "x": 0,
        "y": 0,
        "id": "007",
        "lon": 8.54,
        "lat": 47.37,
        "extra": {"age": 0.1, "tags": ["é", None]},
    }
    assert data["points"][0]["sensors"] == [site | {"type": "probe", "site": 0}]
    assert (data["instance"]["sites"], data["instance"]["types"]) == ([site], [TYPE])
    assert read_front(tmp_path / "front.json") == front
    assert read_instance(saved(tmp_path, "alone.json", json.dumps(data["instance"]))) == front.instance


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (changed("format", to=3) | {"points": "new"}, "format: 3 is newer than this release reads"),
        (changed("format", to=True), "is not a format version"),
        (changed("points", to=MINIMAL["points"][::-1]), "order of rising count and falling cost"),
        (changed("points", 1, "count", to=3), "points[1]: its count is 3, but it has 2 sensors"),
        (changed("points", 0, "cost", to=6), "its cost is 6, but its sensors cost 5"),
        (changed("points", 0, "lower_bound", to=6), "is above its cost"),
        (changed("points", 0, "lower_bound", to=4), "is called proven"),
        (changed("points", 0, "proven", to=False), "is not proven, but the status is optimal"),
        (changed("points", 0, "sensors", 0, "type", to="huge"), "unknown type 'huge'"),
        (changed("points", 0, "sensors", 0, "site", to=1), "is not on site 1"),
        (changed("points", 0, "sensors", 0, "site", to=9), "is not on site 9"),
        (changed("instance", "types", 0, "radio", to=3), "points[1]: sensor at (4, 0) has no route"),
        (changed("instance", "types", 0, "cost", to=-1), "instance.types[0].cost ('short'): -1 is negative"),
        (changed("status", to="infeasible"), "with 2 points cannot be infeasible"),
        (changed("points", to=[]), "with 0 points cannot be optimal"),
        (changed("count_bound", to=2), "below the count_bound"),
        (changed("cost_bound", to=1), "below the cost_bound"),
        (changed("cost_bound", to=None), "cost_bound: is null"),
        (changed("bounds", to=[{"count": 3, "lower_bound": 1}]), "less than the bound of 1 for 3 sensors"),
        (changed("refuted_mixes", to=[[2, 0]]), "among the refuted_mixes"),
        (changed("refuted_mixes", to=[[1]]), "one number for each type"),
    ],
)
def test_a_front_that_contradicts_itself_is_refused(tmp_path, data, message):
    found = refusal(read_front, saved(tmp_path, "a.json", json.dumps(data)))
    assert found.startswith(f"{tmp_path / 'a.json'}: ")
    assert message in found


def test_a_front_cut_anywhere_is_called_truncated(tmp_path):
    text = json.dumps(MINIMAL)
    for length in range(1, len(text)):
        assert "truncated" in refusal(read_front, saved(tmp_path, "a.json", text[:length]))


def test_an_instance_is_not_a_front():
    assert "is an instance, not a front" in refusal(read_front, ORCHARD)
