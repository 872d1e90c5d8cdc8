"""A resumed solve trusts only the bounds that a digest vouches for."""

import threading
import warnings

import pytest

import pareto_wsn as wsn
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime import workers
from tests.support import pairs


def forgeries(front):
    first = front.points[0]
    yield front.model_copy(update={"points": (first,), "bounds": (), "cost_bound": first.cost})
    yield front.model_copy(
        update={"status": "infeasible", "points": (), "bounds": (), "count_bound": None, "cost_bound": None}
    )
    yield front.model_copy(update={"status": "partial", "points": (), "refuted_mixes": ((99, 99, 99),)})


def test_an_edited_front_keeps_its_deployments_and_loses_its_bounds(orchard_front):
    for forged in forgeries(orchard_front):
        with pytest.warns(wsn.InputNote, match="edited"):
            at_once = wsn.solve(forged.instance, resume=forged, time_limit=0)
        assert (pairs(at_once), at_once.status, at_once.cost_bound) == (pairs(forged), "partial", 0)
        with pytest.warns(wsn.InputNote, match="edited"):
            assert pairs(wsn.solve(forged.instance, resume=forged, tie_seconds=0)) == pairs(orchard_front)


def test_a_digest_survives_its_file(orchard_front, tmp_path):
    wsn.write_front(orchard_front, tmp_path / "front.json")
    with warnings.catch_warnings(action="error"):
        again = wsn.solve(
            orchard_front.instance, resume=wsn.read_front(tmp_path / "front.json"), time_limit=0
        )
    assert again.status == "optimal" and not again.run.unchecked_bounds


def test_a_front_with_no_digest_resumes_and_says_so_from_then_on(orchard_front):
    front = orchard_front.model_copy(update={"digest": None})
    for _ in range(2):
        with pytest.warns(wsn.InputNote, match="unchecked"):
            front = wsn.solve(front.instance, resume=front, time_limit=0)
        assert front.status == "optimal" and front.run.unchecked_bounds


@pytest.mark.parametrize("stopped", [False, True])
def test_a_set_up_that_outlasts_the_limit_is_abandoned(orchard_front, monkeypatch, stopped):
    stop, ended = threading.Event(), threading.Event()

    def endless(instance, check):
        try:
            while not ended.wait(0.01):
                stop.set() if stopped else None
                check()
        finally:
            ended.set()

    monkeypatch.setattr(Placements, "of", endless)
    monkeypatch.setattr(workers, "SET_UP_SECONDS", 0)
    limit = None if stopped else 0.05
    front = wsn.solve(orchard_front.instance, time_limit=limit, stop=stop)
    assert (front.status, front.points, front.cost_bound, front.run.interrupted) == (
        "partial",
        (),
        0,
        stopped,
    )
    assert ended.wait(30)
