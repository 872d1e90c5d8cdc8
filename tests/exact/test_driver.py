"""The known traps of epsilon-constraint drivers."""

import threading
from decimal import Decimal

import pytest

import pareto_wsn as wsn
from pareto_wsn.ledger.staircases import NEVER
from pareto_wsn.problem.consistency import front_faults
from pareto_wsn.solving import job as solving
from tests.support import pairs

ENGINES = ["auto", "milp", "search", "paper"]


def line(small, large):
    """Four posts, 2 apart. A small sensor covers its own post, and a large one also the two beside it.

    So there are three useful mixes: two large, one large and one small, and four small; and with the large
    ones' cost c and the small ones' s, they cost 2c, c + s and 4s.
    """
    posts = [[2 * i, 0] for i in range(4)]
    types = [
        {"name": "small", "sensing": 1, "radio": 9, "cost": small},
        {"name": "large", "sensing": 2, "radio": 9, "cost": large},
    ]
    return wsn.Instance.from_dict(
        {"sink": {"x": 0, "y": 0}, "sites": posts, "targets": posts, "types": types}
    )


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("small", "large", "expected"),
    [
        pytest.param(333_333, 1_000_000, [(2, 1_333_333), (4, 1_333_332)], id="a million, apart by one"),
        pytest.param(10**12, 3 * 10**12 + 1, [(2, 4 * 10**12 + 1), (4, 4 * 10**12)], id="beyond tolerances"),
        pytest.param(1, 3, [(2, 4)], id="a tie is weakly dominated"),
        pytest.param(0, 3, [(2, 3), (4, 0)], id="a free type"),
        pytest.param(0, 0, [(2, 0)], id="all free"),
        pytest.param(2, 1, [(2, 2)], id="both ends coincide"),
        pytest.param(0.1, 0.3, [(2, "0.4")], id="decimals tie exactly"),
        pytest.param(1e-7, 3e-7, [(2, "4e-7")], id="tiny costs"),
        pytest.param(1e5, 3e5, [(2, 400_000)], id="huge costs"),
    ],
)
def test_prices_never_lose_or_invent_a_point(engine, small, large, expected):
    front = wsn.solve(line(small, large), engine=engine)
    assert front.status == "optimal"
    assert pairs(front) == [(count, Decimal(cost)) for count, cost in expected]
    assert (front.count_bound, front.cost_bound) == (2, front.points[-1].cost)


class Sabotaged:
    """A real engine that does something else on its k-th step."""

    def __init__(self, monkeypatch, k, mischief):
        self.steps_left, self.mischief, real = k, mischief, solving.engine_named

        def build(name, instance, ledger, *rest):
            self.engine, self.ledger = real(name, instance, ledger, *rest), ledger
            return self

        monkeypatch.setattr(solving, "engine_named", build)

    def advance(self, step, clock):
        self.steps_left -= 1
        if self.steps_left < 0:
            self.mischief(self.ledger)
        self.engine.advance(step, clock)


def crash(ledger):
    raise MemoryError("no more room")


@pytest.mark.parametrize("k", range(4))
def test_a_solver_that_fails_keeps_its_points_and_is_not_optimal(monkeypatch, k):
    Sabotaged(monkeypatch, k, crash)
    front = wsn.solve(line(1, 5), engine="paper")  # its first step builds the model
    assert front.status == "partial"
    assert front.run.failures == ("MemoryError: no more room",)
    assert bool(front.points) == (k >= 2)
    assert not list(front_faults(front))
    assert front.count_bound <= 2 and front.cost_bound <= 4
    assert {(point.count, point.cost) for point in front.points if point.proven} <= {(2, 6), (4, 4)}


def test_a_known_deployment_overrules_infeasible(monkeypatch):
    Sabotaged(monkeypatch, 2, lambda ledger: ledger.raise_floor(4, NEVER))
    front = wsn.solve(line(1, 5), engine="paper")
    assert front.status == "partial" and front.points
    assert "a known deployment refutes" in front.run.failures[0]


def test_a_false_bound_is_dropped_when_a_deployment_refutes_it(monkeypatch):
    def lie(ledger):
        ledger.raise_floor(3, NEVER)
        ledger.offer((3, 6))  # a large sensor on the second post, and a small one on the last

    Sabotaged(monkeypatch, 0, lie)
    front = wsn.solve(line(1, 5), engine="paper")
    assert (front.status, pairs(front), front.count_bound) == ("partial", [(2, 6)], 1)


def test_a_deployment_that_fails_the_verifier_is_never_kept(monkeypatch):
    Sabotaged(monkeypatch, 0, lambda ledger: ledger.offer((0,)))
    front = wsn.solve(line(1, 5), engine="paper")
    assert (front.status, front.points) == ("partial", ())
    assert "failed the verifier" in front.run.failures[0]


def test_a_solver_that_ignores_its_clock_does_not_hold_up_the_result(monkeypatch):
    release = threading.Event()
    Sabotaged(monkeypatch, 1, lambda ledger: release.wait(60))
    front = wsn.solve(line(1, 5), workers=1, time_limit=0.5)
    release.set()
    assert front.status == "partial" and front.points


@pytest.mark.parametrize("engine", ENGINES)
def test_a_time_limit_cuts_a_hard_instance_short(engine):
    front = wsn.solve(wsn.generate(20, 5), engine=engine, time_limit=1)
    assert front.status == "partial"
    assert front.run.failures == ()
    assert not list(front_faults(front))


def test_no_time_at_all_claims_nothing():
    front = wsn.solve(line(1, 5), time_limit=0)
    assert (front.status, front.points, front.count_bound, front.cost_bound) == ("partial", (), 1, 0)


def test_a_gap_stops_early_and_stays_partial():
    front = wsn.solve(wsn.generate(16, 5), gap=0.4)
    assert front.status == "partial"
    assert front.points and all(point.gap < 0.4 for point in front.points)
    assert front.cost_bound > Decimal("0.6") * front.points[-1].cost
