"""What both models share: the choice of placements, the stock, the objectives and the epsilon bounds."""

from collections.abc import Iterable

import pyomo.environ as pyo

from pareto_wsn.problem.placements import Placements

LARGEST_COEFFICIENT = 10_000


def price_scale(placements: Placements) -> float:
    """Prices for each unit of the model's cost. Small whole prices stay whole, which HiGHS exploits."""
    return max(1.0, max(placements.prices) / LARGEST_COEFFICIENT)


def placement_model(name: str, placements: Placements, usable: Iterable[int]) -> pyo.ConcreteModel:
    """y[i, k] = 1 puts type k on site i.

    The objective is `cost`. `max_sensors`, `max_cost` and `stock` are mutable parameters.
    """
    n_types, scale = placements.n_types, price_scale(placements)
    costs = [price / scale for price in placements.prices]
    model = pyo.ConcreteModel(name)
    model.types = pyo.RangeSet(0, n_types - 1)
    model.placements = pyo.Set(initialize=[divmod(placement, n_types) for placement in usable], dimen=2)
    model.y = pyo.Var(model.placements, within=pyo.Binary)
    model.stock = pyo.Param(model.types, initialize=dict(enumerate(placements.stock)), mutable=True)
    model.max_sensors = pyo.Param(initialize=placements.n_sites, mutable=True)
    model.max_cost = pyo.Param(initialize=placements.n_sites * max(costs), mutable=True)

    by_site: dict[int, list[pyo.Var]] = {}
    by_type: dict[int, list[pyo.Var]] = {}
    for (site, kind), placed in model.y.items():
        by_site.setdefault(site, []).append(placed)
        by_type.setdefault(kind, []).append(placed)
    model.on_site = pyo.Expression(list(by_site), rule=lambda _, site: sum(by_site[site]))
    model.of_type = pyo.Expression(model.types, rule=lambda _, kind: sum(by_type.get(kind, [])))
    model.count = pyo.Expression(expr=sum(model.y.values()))
    model.cost = pyo.Objective(expr=sum(costs[kind] * model.of_type[kind] for kind in model.types))

    model.one_a_site = pyo.Constraint(list(by_site), rule=lambda m, site: m.on_site[site] <= 1)
    model.in_stock = pyo.Constraint(
        list(by_type), rule=lambda m, kind: (None, m.of_type[kind], m.stock[kind])
    )
    model.epsilon = pyo.Constraint(expr=(None, model.count, model.max_sensors))
    return model
