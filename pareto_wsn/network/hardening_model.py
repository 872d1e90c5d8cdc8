"""The Pyomo model behind hardening. With binary y[p] for adding the spare placement p:

    minimise   sum price[p] y[p]
    one_per_site    sum of y[p] on a site <= 1
    within_stock    sum of y[p] of a type <= what the plan leaves of its stock
    cross_barrier   sum of y[p] in a barrier >= 1
    supported       sum of y[q] in a set that p needs for a short route, or a second one >= y[p]

Every hardening meets every such row, so with any rows at all the optimum is a lower bound.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import pyomo.environ as pyo

from pareto_wsn.network.bitsets import as_bits, members
from pareto_wsn.network.detours import Detours
from pareto_wsn.runtime.clock import Clock, OutOfTimeError
from pareto_wsn.runtime.highs import PersistentHighs

LARGEST_COEFFICIENT = 10**7


@dataclass(frozen=True)
class Relaxed:
    bound: int | None  # None if nothing crosses every barrier within stock
    added: int | None  # None unless the solver finished


def hardening_model(
    detours: Detours, barriers: Iterable[int], supports: Collection[tuple[int, int]]
) -> pyo.ConcreteModel:
    rows = [list(members(barrier)) for barrier in barriers]
    used = sorted({p for row in rows for p in row} | {p for _, near in supports for p in members(near)})
    n_types, prices = detours.placements.n_types, {p: detours.price(1 << p) for p in used}
    on_site, of_type = defaultdict(list), defaultdict(list)
    model = pyo.ConcreteModel()
    model.y = pyo.Var(used, domain=pyo.Binary)
    y = dict(model.y.items())
    for placement in used:
        on_site[placement // n_types].append(y[placement])
        of_type[placement % n_types].append(y[placement])
    # Prices too fine for the solver's tolerances are rounded down to whole steps, which keeps the bound true.
    step = max(prices.values()) // LARGEST_COEFFICIENT + 1
    model.step = pyo.Param(initialize=step)
    model.price = pyo.Objective(expr=pyo.quicksum(prices[p] // step * y[p] for p in used))
    shared = [site for site, rivals in on_site.items() if len(rivals) > 1]
    model.one_per_site = pyo.Constraint(shared, rule=lambda _, site: pyo.quicksum(on_site[site]) <= 1)
    model.within_stock = pyo.Constraint(
        list(of_type), rule=lambda _, kind: pyo.quicksum(of_type[kind]) <= detours.left[kind]
    )
    model.cross_barrier = pyo.Constraint(
        range(len(rows)), rule=lambda _, row: pyo.quicksum(y[p] for p in rows[row]) >= 1
    )
    model.supported = pyo.ConstraintList()
    for placement, near in supports:
        model.supported.add(pyo.quicksum(y[p] for p in members(near)) - y[placement] >= 0)
    return model


def solve_relaxation(model: pyo.ConcreteModel, clock: Clock) -> Relaxed:
    try:
        highs = PersistentHighs(model, clock)
        highs.minimise(model.price.expr)
        outcome = highs.solve(clock)
    except (OutOfTimeError, RuntimeError):  # either way, what is known so far stands
        return Relaxed(0, None)
    if outcome.bound == math.inf:
        return Relaxed(None, None)
    bound = math.ceil(max(outcome.bound, 0) * (1 - 1e-9) - 1e-6) * pyo.value(model.step)
    if not outcome.finished:
        return Relaxed(bound, None)
    values = outcome.solutions[-1][highs.columns(model.y.values())]
    return Relaxed(bound, as_bits(p for p, value in zip(model.y, values, strict=True) if value > 0.5))
