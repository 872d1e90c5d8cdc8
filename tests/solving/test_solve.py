"""What `solve` promises as a whole."""

import random
import threading
from decimal import Decimal

import pytest

import pareto_wsn as wsn
from pareto_wsn.problem.consistency import front_faults
from tests.support import pairs, random_instance


def changed(instance, move=lambda x, y: (x, y), factor=1, shuffle=False):
    data = instance.to_dict()
    for key in ("sites", "targets", "types"):
        data[key] = random.Random(0).sample(data[key], len(data[key])) if shuffle else data[key]
    for place in (data["sink"], *data["sites"], *data["targets"]):
        place["x"], place["y"] = move(place["x"], place["y"])
    for kind in data["types"]:
        kind["cost"] *= factor
    return wsn.Instance.from_dict(data)


@pytest.mark.parametrize("seed", range(12))
def test_order_place_and_currency_do_not_change_a_front(seed):
    instance = random_instance(seed, sites=24, targets=16, side=7)

    def solved(**change):
        return pairs(wsn.solve(changed(instance, **change), tie_seconds=0))

    front = solved()
    assert solved(shuffle=True) == front
    assert solved(move=lambda x, y: (x + 5000.1, y - 0.3)) == front
    assert solved(move=lambda x, y: (-x, y)) == front
    for factor in (Decimal("1e-6"), Decimal("1e6"), Decimal("1.07")):
        assert solved(factor=factor) == [(count, cost * factor) for count, cost in front]


def test_a_front_reads_back_equal_and_has_its_metrics(orchard_front, tmp_path):
    wsn.write_front(orchard_front, tmp_path / "front.json")
    assert wsn.read_front(tmp_path / "front.json") == orchard_front
    assert orchard_front.status == "optimal"
    assert {"mean_degree", "cut_sensors", "min_disjoint_routes"} <= orchard_front.points[0].metrics.keys()
    assert 0 <= orchard_front.run.fewest_seconds <= orchard_front.run.seconds


def test_breaking_ties_changes_no_count_cost_or_proof(orchard_front):
    plain = wsn.solve(orchard_front.instance, tie_seconds=0)
    tied = wsn.solve(orchard_front.instance, resume=plain)
    assert (pairs(tied), tied.status) == (pairs(plain), "optimal")
    for before, after in zip(plain.points, tied.points, strict=True):
        assert after.metrics["cut_sensors"] <= before.metrics["cut_sensors"]


def test_progress_is_valid_and_a_stopped_run_resumes_without_loss():
    instance, stop, seen = wsn.generate(18, 5), threading.Event(), []

    def watch(front):
        seen.append(front)
        if front.points and front.refuted_mixes:
            stop.set()

    stopped = wsn.solve(instance, on_progress=watch, stop=stop)
    assert stopped.status == "partial" and stopped.run.interrupted
    assert not [fault for front in seen for fault in front_faults(front)]
    resumed = wsn.solve(instance, resume=stopped, time_limit=0)
    assert resumed.bounds == stopped.bounds and pairs(resumed) == pairs(stopped)
    assert set(resumed.refuted_mixes) == set(stopped.refuted_mixes)
    assert [point.proven for point in resumed.points] == [point.proven for point in stopped.points]


def test_ctrl_c_in_a_script_gives_the_front_so_far():
    def press(front):
        if front.points:
            raise KeyboardInterrupt

    front = wsn.solve(wsn.generate(18, 5), on_progress=press)
    assert front.points and front.status == "partial" and front.run.interrupted


def test_a_front_of_another_instance_is_refused(orchard_front):
    with pytest.raises(wsn.InputError, match=r"different instance.*types"):
        wsn.solve(changed(random_instance(1), factor=2), resume=wsn.solve(random_instance(1)))


def test_a_large_instance_gets_points_and_bounds_without_the_search():
    types = [{"name": f"r{r}", "sensing": r, "radio": 2 * r, "cost": r**3} for r in (2, 3)]
    instance = wsn.Instance.from_dict(
        {"field": {"width": 66, "height": 66}, "sink": {"x": 0, "y": 0}, "types": types}
    )
    front = wsn.solve(instance, gap=0.6)
    assert front.status == "partial" and front.run.failures == ()
    assert not list(front_faults(front))
    assert all(point.gap < 0.6 for point in front.points)


def test_bad_options_are_all_named(orchard_front):
    with pytest.raises(wsn.InputError) as refusal:
        wsn.solve(orchard_front.instance, engine="cplex", time_limit=float("nan"), workers=0, gap=5)
    assert [fault.split(":")[0] for fault in refusal.value.faults] == [
        "engine",
        "time limit",
        "workers",
        "gap",
    ]


def test_every_public_name_exists():
    assert all(callable(getattr(wsn, name)) for name in wsn.__all__)
