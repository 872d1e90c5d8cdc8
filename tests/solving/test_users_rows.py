"""`solve(..., constraints=...)`."""

import random

import pyomo.environ as pyo
import pytest

import pareto_wsn as wsn
from pareto_wsn.exact.driver import StepQueue
from pareto_wsn.exact.milp.branch_and_cut import BranchAndCut
from pareto_wsn.exact.milp.cover_model import CoverModel
from pareto_wsn.exact.milp.users_rows import UsersRows
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.workers import on_a_worker
from tests.exact.helpers import tiny_site
from tests.support import enumerated_front, pairs


def drawn_rule(seed, n_sites, n_types):
    """A callback, and the same rule on the set of (site, type) bought. Some force sensors of no use."""
    draw = random.Random(seed)
    a, b, c = draw.sample(range(n_sites), 3)
    kind = draw.randrange(n_types)

    def row(expression):
        return lambda model: model.add_component("mine", pyo.Constraint(expr=expression(model)))

    def even(model):
        model.half = pyo.Var(within=pyo.NonNegativeIntegers)
        model.covered = pyo.Constraint(expr=model.count == 2 * model.half)

    def on(bought, site):
        return any(site == own for own, _ in bought)

    return [
        (row(lambda m: m.on_site[a] + m.on_site[b] <= 1), lambda d: on(d, a) + on(d, b) <= 1),
        (row(lambda m: m.on_site[a] == m.on_site[c]), lambda d: on(d, a) == on(d, c)),
        (row(lambda m: m.of_type[kind] >= 2), lambda d: sum(k == kind for _, k in d) >= 2),
        (lambda m: m.y[a, kind].fix(1), lambda d: (a, kind) in d),
        (even, lambda d: len(d) % 2 == 0),
    ][seed % 5]


@pytest.mark.parametrize("first", range(0, 60, 20))
def test_the_front_under_a_users_rows_equals_enumeration(first):
    changed = 0
    for seed in range(first, first + 20):
        instance, plain = tiny_site(seed, seed % 3 == 0)
        n_types = len(instance.types)
        rows, holds = drawn_rule(seed, len(instance.sites), n_types)
        truth = pairs(enumerated_front(instance, lambda d: holds({divmod(p, n_types) for p in d})))  # noqa: B023
        front = wsn.solve(instance, constraints=rows, engine=["auto", "milp"][seed % 2], tie_seconds=0.02)
        assert (pairs(front), front.status) == (truth, "optimal" if truth else "infeasible"), seed
        assert front.to_dict()["constrained"] is True
        changed += truth != plain
    assert changed >= 3


def test_a_users_whole_variable_is_branched_on():
    def even(model):
        model.half = pyo.Var(within=pyo.Integers)
        model.even = pyo.Constraint(expr=model.count == 2 * model.half)

    # Any one of forty sites would do, so ruling out the odd deployments one by one would never end.
    kind = {"name": "a", "sensing": 50, "radio": 50, "cost": 1}
    data = {"sink": [0, 0], "sites": [[x, 0] for x in range(40)], "types": [kind]}
    instance = wsn.Instance.from_dict(data | {"targets": [{"x": 0, "y": 0, "coverage": 5}]})
    ledger = open_ledger(
        instance, placements := Placements.of(instance), rows := UsersRows(placements, even, Clock())
    )
    tree, queue = BranchAndCut(ledger, CoverModel(placements, Clock(), rows.model)), StepQueue(ledger)
    assert on_a_worker(lambda: not all(queue.give_a_turn(tree, Clock()) for _ in range(50)))
    assert [known[:2] for known in ledger.staircases.incumbents] == [(6, 6)]


def raising(model):
    raise KeyError("north wing")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (raising, "raised KeyError: 'north wing'"),
        (
            lambda m: setattr(m, "odd", pyo.Constraint(expr=m.on_site[0] * m.on_site[1] <= 0)),
            "odd.*not linear",
        ),
        (lambda m: setattr(m, "big", pyo.Constraint(expr=1e30 * m.count <= 1)), "big.*huge"),
        (lambda m: setattr(m, "aim", pyo.Objective(expr=m.count)), "aim is an objective"),
        (lambda m: setattr(m, "sos", pyo.SOSConstraint(var=m.y, sos=1)), "cannot take sos"),
        (lambda m: m.one_a_site.deactivate(), "one_a_site must stay"),
    ],
)
def test_what_highs_cannot_take_is_named(rows, message):
    with pytest.raises(wsn.InputError, match=f"constraints: .*{message}"):
        wsn.solve(wsn.generate(2, 1), constraints=rows)


@pytest.mark.parametrize("engine", ["search", "paper"])
def test_other_engines_refuse_them(engine):
    with pytest.raises(wsn.InputError, match="`constraints`"):
        wsn.solve(wsn.generate(2, 1), engine=engine, constraints=lambda model: None)


def test_a_constrained_front_is_stored_as_such_and_hands_on_no_bounds(tmp_path):
    instance = wsn.generate(3, 2)
    front = wsn.solve(instance, constraints=lambda m: setattr(m, "many", pyo.Constraint(expr=m.count >= 4)))
    wsn.write_front(front, tmp_path / "front.json")
    assert wsn.read_front(tmp_path / "front.json") == front and front.format == 2
    with pytest.warns(wsn.InputNote, match="own rows"):
        assert pairs(wsn.solve(instance, resume=front)) == pairs(wsn.solve(instance)) != pairs(front)
