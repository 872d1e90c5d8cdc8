"""Comparisons on the rules of a real site, and against constrained fronts."""

import pytest

import pareto_wsn as wsn
from pareto_wsn.problem.seal import seal_of, sealed
from tests.described import described_instance
from tests.inputs import refusal
from tests.row import ROW, row_front
from tests.support import enumerated_front, pairs

QUICK = {"seeds": 1, "population": 10, "evaluations": 60}


def unsolved(front):
    unproven = {"status": "partial", "count_bound": 0, "cost_bound": 0, "points": (), "bounds": ()}
    return front.model_copy(update=unproven)


def test_places_without_positions_are_compared_stored_and_merged(tmp_path):
    fronts = (enumerated_front(i) for i in map(described_instance, range(200)) if not i.has_positions)
    front = next(front for front in fronts if front.points and front.points[0].count)
    comparison = wsn.compare(front, **QUICK)
    wsn.write_comparison(comparison, tmp_path / "comparison.json")
    stored = wsn.read_comparison(tmp_path / "comparison.json")
    assert (stored.format, stored.to_dict()) == (2, comparison.to_dict())
    assert pairs(wsn.merge(unsolved(front), stored)) == pairs(front)


@pytest.mark.parametrize("time_limit", [None, 60])
def test_the_empty_plan_is_a_point(time_limit):
    sites = [{"x": x, "y": 0, "installed": ROW["types"][2]["name"]} for x in (1, 2, 3)] + [[4, 0]]
    front = enumerated_front(wsn.Instance.from_dict(ROW | {"sites": sites}))
    comparison = wsn.compare(front, **QUICK, time_limit=time_limit, deployments={"none": [[]]})
    assert pairs(front) == [(0, 0)]
    assert [(run.hypervolume_ratio, run.share_found) for run in comparison.runs] == [(1, 1), (1, 1)]
    (point,) = wsn.merge(unsolved(front), comparison).points
    assert (point.count, point.cost, point.proven) == (0, 0, True)


def test_merging_keeps_a_front_sealed_but_does_not_seal_an_edited_one():
    front = sealed(unsolved(row_front()))
    comparison = wsn.compare(front, seeds=0, deployments={"theirs": [row_front().points[0].sensors]})
    merged = wsn.merge(front, comparison)
    assert merged.digest == seal_of(merged) != front.digest
    edited = wsn.merge(front.model_copy(update={"count_bound": 1}), comparison)
    assert edited.digest not in (None, seal_of(edited))


def test_a_constrained_front_may_be_beaten_but_takes_no_other_points():
    whole = enumerated_front(wsn.Instance.from_dict(ROW))
    fewest = whole.points[0]
    front = whole.model_copy(update={"points": (fewest,), "cost_bound": fewest.cost, "bounds": ()})
    theirs = {"theirs": [point.sensors for point in whole.points]}
    with pytest.raises(wsn.ProofError):
        wsn.compare(front, seeds=0, deployments=theirs)
    front = front.model_copy(update={"constrained": True})
    comparison = wsn.compare(front, seeds=0, deployments=theirs)
    assert (comparison.format, comparison.runs[0].share_found, comparison.improvements(front)) == (1, 1, ())
    assert "constrained" in refusal(wsn.merge, front, comparison)


@pytest.mark.parametrize(
    ("deployments", "message"),
    [
        (lambda point: [point.sensors], "`deployments` must be a dict"),
        (lambda point: {"a": "a.csv"}, "`deployments['a']` must be a list"),
        (lambda point: {"a": [point]}, "`deployments['a'][0]` must be a list of Sensor, not a Point"),
        (lambda point: {"a": point.sensors}, "not a Sensor; put it in a list"),
    ],
)
def test_deployments_of_the_wrong_shape_are_named(deployments, message):
    front = enumerated_front(wsn.Instance.from_dict(ROW))
    assert message in refusal(wsn.compare, front, seeds=0, deployments=deployments(front.points[0]))
