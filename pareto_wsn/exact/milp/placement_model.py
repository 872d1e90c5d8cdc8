"""What all models share: the choice of placements, the stock, the objectives and the bound on the count."""

from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression

from pareto_wsn.problem.placements import Placements

LARGEST_COEFFICIENT = 10_000


def price_scale(placements: Placements) -> float:
    """Prices for each unit of the model's cost. Small whole prices stay whole, which HiGHS exploits."""
    return max(1.0, placements.dearest / LARGEST_COEFFICIENT)


def total(terms: Iterable[Any]) -> Any:
    """A sum that stays an expression when it is empty, so that a row made of it is still a row."""
    return LinearExpression(list(terms))


def placement_model(name: str, placements: Placements, chosen: Iterable[int]) -> pyo.ConcreteModel:
    """y[i, k] = 1 buys type k for site i. Of the placements `chosen`, those that are not usable stay 0.

    The objective is `cost`. `max_sensors`, `max_cost` and `stock` are mutable parameters.
    """
    n_types, scale, numbers = placements.n_types, price_scale(placements), list(chosen)
    model = pyo.ConcreteModel(name)
    model.types = pyo.RangeSet(0, n_types - 1)
    model.placements = pyo.Set(initialize=[divmod(placement, n_types) for placement in numbers], dimen=2)
    model.y = pyo.Var(model.placements, within=pyo.Binary)
    model.stock = pyo.Param(model.types, initialize=dict(enumerate(placements.stock)), mutable=True)
    model.max_sensors = pyo.Param(initialize=placements.n_sites, mutable=True)
    model.max_cost = pyo.Param(initialize=placements.n_sites * placements.dearest / scale, mutable=True)

    by_site: dict[int, list[pyo.Var]] = {}
    by_type: dict[int, list[pyo.Var]] = {}
    for ((site, kind), placed), usable in zip(model.y.items(), placements.usable[numbers], strict=True):
        by_site.setdefault(site, []).append(placed)
        by_type.setdefault(kind, []).append(placed)
        if not usable:
            placed.setub(0)
    costs = (placements.placement_prices[numbers] / scale).tolist()
    model.on_site = pyo.Expression(list(by_site), rule=lambda _, site: total(by_site[site]))
    model.of_type = pyo.Expression(model.types, rule=lambda _, kind: total(by_type.get(kind, [])))
    model.count = pyo.Expression(expr=total(model.y.values()))
    model.cost = pyo.Objective(expr=total(cost * y for cost, y in zip(costs, model.y.values(), strict=True)))

    model.one_a_site = pyo.Constraint(list(by_site), rule=lambda m, site: (None, m.on_site[site], 1))
    model.in_stock = pyo.Constraint(
        list(by_type), rule=lambda m, kind: (None, m.of_type[kind], m.stock[kind])
    )
    model.epsilon = pyo.Constraint(expr=(None, model.count, model.max_sensors))
    return model
