"""The Pyomo models as users get them, and the traps of HiGHS."""

import math

import numpy as np
import pyomo.environ as pyo
import pytest

import pareto_wsn as wsn
from pareto_wsn.exact.milp.paper import paper_model
from pareto_wsn.problem.deployment import sensors_of
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock, OutOfTimeError
from pareto_wsn.runtime.highs import PersistentHighs
from tests.exact.helpers import tiny, tiny_site
from tests.support import pairs


@pytest.mark.parametrize("engine", ["milp", "paper"])
def test_a_users_model_gives_each_point_through_pyomos_own_interface(engine):
    instance, truth = next(case for case in map(tiny, range(90)) if len(case[1]) > 1)
    for count, cost in truth:
        model = wsn.build_model(instance, engine=engine, max_sensors=count)
        pyo.SolverFactory("highs").solve(model, options={"threads": 1, "mip_rel_gap": 0})
        chosen = [site * len(instance.types) + kind for (site, kind), y in model.y.items() if y.value > 0.5]
        assert not wsn.verify(instance, sensors_of(instance, chosen))
        assert pyo.value(model.cost * model.cost_unit) == pytest.approx(float(cost))


@pytest.mark.parametrize("requirements", [False, True])
def test_the_complete_model_honours_every_rule(requirements):
    for seed in range(25):
        instance, truth = tiny_site(seed, requirements)
        for count, cost in truth:
            model = wsn.build_model(instance, max_sensors=count)
            highs = PersistentHighs(model, Clock())
            highs.minimise(model.cost.expr)
            outcome = highs.solve(Clock())
            values = outcome.solutions[-1][highs.columns(model.y.values())]
            chosen = [
                i * len(instance.types) + k for (i, k), y in zip(model.y, values, strict=True) if y > 0.5
            ]
            assert not wsn.verify(instance, sensors_of(instance, chosen)), seed
            assert outcome.bound * pyo.value(model.cost_unit) == pytest.approx(float(cost)), seed


@pytest.mark.parametrize("engine", ["auto", "milp", "paper"])
@pytest.mark.parametrize(("beyond", "count"), [(0, 1), (1e-7, 2)])
def test_the_rim_of_a_range_and_a_distance_of_zero(engine, beyond, count):
    # The first site is on the sink and on a target. It reaches the second target only if that is on its rim.
    places = [[0, 0], [3 + beyond, 0]]
    types = [{"name": "a", "sensing": 3, "radio": 4, "cost": 1}]
    instance = wsn.Instance.from_dict(
        {"sink": {"x": 0, "y": 0}, "sites": places, "targets": places, "types": types}
    )
    assert pairs(wsn.solve(instance, engine=engine)) == [(count, count)]


def knapsack():
    weights = np.random.default_rng(0).integers(1000, 2000, size=(4, 40)).tolist()
    model = pyo.ConcreteModel()
    model.take = pyo.Var(range(40), within=pyo.Binary)
    model.unused = pyo.Var(within=pyo.Binary)
    model.enough = pyo.Constraint(
        range(4), rule=lambda m, r: sum(w * m.take[i] for i, w in enumerate(weights[r])) >= 30_000
    )
    highs = PersistentHighs(model, Clock())
    highs.minimise(sum(model.take.values()))
    return highs


def test_neither_a_time_limit_nor_an_interrupt_sticks_to_the_next_solve():
    highs = knapsack()
    assert not highs.solve(Clock().within(0)).finished
    assert not highs.solve(Clock(), needless=lambda: True).finished
    outcome = highs.solve(Clock())
    assert outcome.finished and math.isfinite(outcome.bound) and outcome.solutions


def test_a_misspelt_option_is_an_error():
    with pytest.raises(RuntimeError, match="mip_rel_gab"):
        knapsack().set_options(mip_rel_gab=0.0)


def test_the_paper_engine_refuses_what_it_cannot_build():
    with pytest.raises(wsn.InputError, match="limit"):
        wsn.solve(wsn.generate(side=40), engine="paper")


def test_time_that_runs_out_while_the_papers_model_is_built_logs_nothing(caplog):
    instance = wsn.generate(side=2, types=1)
    with pytest.raises(OutOfTimeError):
        paper_model(instance, Placements.of(instance), Clock().within(0))
    assert caplog.records == []
