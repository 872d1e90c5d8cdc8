"""The model of Guerriero, Di Puglia Pugliese and Mitton (2019), equations 1 to 10, as a baseline.

It is the only model that sees coordinates, since its rows are written in distances.
"""

from collections.abc import Callable
from itertools import permutations, product
from typing import Any

import numpy as np
import pyomo.environ as pyo
from scipy.spatial.distance import cdist

from pareto_wsn.errors import InputError
from pareto_wsn.exact.milp.placement_model import placement_model
from pareto_wsn.problem import limits
from pareto_wsn.problem.geometry import within
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock

SINK = -1
MOST_PAIRS = 1_000_000


def paper_model(instance: Instance, placements: Placements, clock: Clock) -> pyo.ConcreteModel:
    """w[i, j] links i to j, x[i, j] is the flow on that link, and z[h, i] says that i covers target h."""
    model = placement_model("paper", placements, range(len(placements)))
    (sink,) = instance.all_sinks
    positions, at_sink, at_targets = (
        np.array([(place.x, place.y, place.z or 0) for place in places])
        for places in (instance.sites, [sink], instance.targets)
    )
    sites, targets = range(len(positions)), range(placements.n_targets)
    apart, to_target = cdist(np.vstack([positions, at_sink]), positions), cdist(at_targets, positions)
    radios = np.array([kind.radio for kind in instance.types])
    sink_radios = radios if sink.radio is None else np.minimum(radios, sink.radio)
    sensing = np.array([kind.sensing for kind in instance.types])
    most = min(len(sites), sum(placements.stock))

    model.arcs = pyo.Set(initialize=[*((SINK, j) for j in sites), *permutations(sites, 2)])
    model.pairs = pyo.Set(initialize=list(product(targets, sites)))
    model.w = pyo.Var(model.arcs, within=pyo.Binary)
    model.x = pyo.Var(model.arcs, within=pyo.NonNegativeReals)
    model.z = pyo.Var(model.pairs, within=pyo.Binary)

    def in_range(distance: float, used: Any, ranges: np.ndarray, site: int) -> Any:
        """distance * used <= the range of the site's sensor."""
        met = within(distance, ranges)
        if distance <= 1e-4 * ranges.max() or np.isclose(distance, ranges[~met], rtol=1e-4, atol=0).any():
            # At no distance the row would let an empty site act, and just out of range so would tolerances.
            return used <= sum(model.y[site, kind] for kind in np.flatnonzero(met).tolist())
        reaches = np.where(met, np.maximum(ranges, distance), ranges) / max(ranges.max(), distance)
        scaled = float(distance / max(ranges.max(), distance))
        return scaled * used <= sum(
            reach * model.y[site, kind] for kind, reach in enumerate(reaches.tolist())
        )

    def family(name: str, index: Any, rule: Callable[..., Any]) -> None:
        # Row by row, since Pyomo logs an error if time runs out inside a rule.
        model.add_component(name, rows := pyo.Constraint(index))
        for key in index:
            clock.check()
            rows[key] = rule(*key) if isinstance(key, tuple) else rule(key)

    def balance(j: int) -> Any:
        others = [i for i in sites if i != j]
        inflow = model.x[SINK, j] + sum(model.x[i, j] for i in others)
        return inflow - sum(model.x[j, i] for i in others) == model.on_site[j]

    def head_hears(i: int, j: int) -> Any:
        return in_range(apart[i, j], model.w[i, j], sink_radios if i == SINK else radios, j)

    def tail_hears(i: int, j: int) -> Any:
        return pyo.Constraint.Skip if i == SINK else in_range(apart[i, j], model.w[i, j], radios, i)

    family("head_hears", model.arcs, head_hears)
    family("tail_hears", model.arcs, tail_hears)
    family("flow_on_links", model.arcs, lambda i, j: model.x[i, j] <= most * model.w[i, j])
    family("balance", sites, balance)
    model.supply = pyo.Constraint(expr=sum(model.x[SINK, j] for j in sites) == model.count)
    family("senses", model.pairs, lambda h, i: in_range(to_target[h, i], model.z[h, i], sensing, i))
    family("covered", targets, lambda h: sum(model.z[h, i] for i in sites) >= int(placements.demand[h]))
    return model


def check_for_paper(instance: Instance) -> None:
    """Refuse what the published model cannot state, or is too large to build."""
    sites, types, places = (
        instance.sites,
        instance.types,
        (*instance.sites, *instance.targets, *instance.all_sinks),
    )
    keys = ("links", "covers", "cover_share", "max_hops", "routes")
    rules = {f"`{key}`": getattr(instance, key) is not None for key in keys} | {
        "`walls`": bool(instance.walls),
        "several `sinks`, or none": len(instance.all_sinks) != 1,
        "a `gateway`": any(kind.gateway for kind in types),
        "an end device (`relays = false`)": not all(kind.relays for kind in types),
        "a type with no `sensing`": any(kind.sensing is None for kind in types),
        "a site's `cost`": any(site.cost for site in sites),
        "a site's `allow`": any(site.allow is not None for site in sites),
        "an `installed` sensor": any(site.installed for site in sites),
        "more than one `floor`": len({place.floor or 0 for place in places}) > 1,
    }
    if used := [rule for rule, applies in rules.items() if applies]:
        raise InputError(
            f"engine paper: the published model cannot state {', '.join(used)}; use auto or milp"
        )
    pairs = len(instance.sites) * (len(instance.sites) + len(instance.targets))
    limits.enforce(pairs, MOST_PAIRS, "pairs of places", where="engine paper", advice="use another engine")
