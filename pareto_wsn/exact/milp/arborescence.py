"""The complete model: a deployment with a tree that hangs from the sinks. docs/models.md argues each row."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pareto_wsn.exact.milp.cover_rows import CoverRows
from pareto_wsn.exact.milp.placement_model import placement_model
from pareto_wsn.exact.milp.requirement_rows import add_hop_limit, add_second_routes
from pareto_wsn.exact.reductions.dominance import essential_targets
from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.reach import hops_from_sink, row
from pareto_wsn.runtime.clock import Clock

SINK = -1


@dataclass(frozen=True)
class Arcs:
    """Arc a lets the placement `child[a]` hang from the sensor on the site `parent[a]`, or from the sink."""

    usable: NDArray[np.int64]  # placements in stock with a route to the sink
    parent: NDArray[np.int64]
    child: NDArray[np.int64]
    holders: csr_array  # arc -> the placements on the parent site that link the child

    @classmethod
    def of(cls, placements: Placements) -> Self:
        """A placement that links the sink needs no other parent."""
        usable = hops_from_sink(placements, placements.usable) > 0
        child, holder = placements.parents.nonzero()
        keep = usable[child] & usable[holder] & ~placements.at_sink[child]
        child, holder = child[keep].astype(np.int64), holder[keep]
        keys, arc = np.unique(child * placements.n_sites + holder // placements.n_types, return_inverse=True)
        rooted = np.flatnonzero(usable & placements.at_sink)
        shape = (len(keys) + len(rooted), len(placements))
        return cls(
            usable=np.flatnonzero(usable),
            parent=np.append(keys % placements.n_sites, np.full(len(rooted), SINK)),
            child=np.append(keys // placements.n_sites, rooted),
            holders=csr_array((np.ones(len(arc), dtype=np.int32), (arc, holder)), shape=shape),
        )


def arborescence_model(whole: Placements, clock: Clock) -> pyo.ConcreteModel:
    """x[i, j, k] = 1 hangs the sensor of type k on site j from site i, or from a route's end if i is -1."""
    placements = whole.core
    arcs = Arcs.of(placements)
    model = placement_model("arborescence", placements, arcs.usable.tolist())
    keys = [
        (i, *divmod(p, placements.n_types))
        for i, p in zip(arcs.parent.tolist(), arcs.child.tolist(), strict=True)
    ]
    model.x = pyo.Var(keys, bounds=(0, 1))
    y, x = dict(zip(arcs.usable.tolist(), model.y.values(), strict=True)), list(model.x.values())
    between: dict[tuple[int, int], list[int]] = defaultdict(list)
    for arc, (parent, site, _) in enumerate(keys):
        between[parent, site].append(arc)

    _whole_counts(model)
    _one_parent(model, arcs, y, x)
    _parent_is_there(model, arcs, y, x, between, clock)
    _cover(model, placements, arcs, y, x, clock)
    _routes(model, placements, x, between, clock)
    wanted, present = whole.requirements, y | dict.fromkeys(whole.installed, 1)
    if wanted.has_share:
        model.share = pyo.Block()
        CoverRows.of(whole, np.isin(np.arange(len(whole)), arcs.usable)).add_to(model.share, y)
    if wanted.max_hops is not None:
        add_hop_limit(model, whole, present, wanted.max_hops)
    if wanted.routes == 2:
        add_second_routes(model, whole, present)
    model.cutoff = pyo.Constraint(expr=(None, model.cost.expr, model.max_cost))
    model.cuts = pyo.ConstraintList()
    return model


def _whole_counts(model: pyo.ConcreteModel) -> None:
    """Branching on how many of a type there are is what tells the solver that sensors are whole."""
    model.mix = pyo.Var(model.types, within=pyo.NonNegativeIntegers)
    model.counted = pyo.Constraint(model.types, rule=lambda m, kind: m.of_type[kind] == m.mix[kind])


def _one_parent(model: pyo.ConcreteModel, arcs: Arcs, y: dict[int, Any], x: list[Any]) -> None:
    into = defaultdict(list)
    for placement, arc in zip(arcs.child.tolist(), x, strict=True):
        into[placement].append(arc)
    model.one_parent = pyo.Constraint(list(y), rule=lambda _, placement: sum(into[placement]) == y[placement])


def _parent_is_there(
    model: pyo.ConcreteModel, arcs: Arcs, y: dict[int, Any], x: list[Any], between: dict, clock: Clock
) -> None:
    """Two sites are joined in at most one direction, and only while each holds a sensor that links."""
    model.parent_is_there = pyo.ConstraintList()
    for (parent, site), forward in between.items():
        clock.check()
        if parent == SINK:
            continue
        holders = [frozenset(row(arcs.holders, arc).tolist()) for arc in forward]
        every = frozenset().union(*holders)
        back = [arc for arc in between.get((site, parent), []) if arcs.child[arc] in every]
        model.parent_is_there.add(sum(x[arc] for arc in forward + back) <= sum(y[p] for p in sorted(every)))
        for arc, own in zip(forward, holders, strict=True):
            if own != every:
                model.parent_is_there.add(x[arc] <= sum(y[p] for p in sorted(own)))


def _cover(
    model: pyo.ConcreteModel,
    placements: Placements,
    arcs: Arcs,
    y: dict[int, Any],
    x: list[Any],
    clock: Clock,
) -> None:
    """Each target has its sensors, and the first from the sink hangs from a parent that does not cover it."""
    model.covered, model.entered = pyo.ConstraintList(), pyo.ConstraintList()
    n_holders = np.diff(arcs.holders.indptr)
    for target in essential_targets(placements):
        clock.check()
        covers = np.zeros(len(placements), dtype=np.int32)
        covers[row(placements.covered_by, target)] = 1
        sensors = [y[p] for p in row(placements.covered_by, target).tolist() if p in y]
        model.covered.add(sum(sensors) >= int(placements.demand[target]))
        inside = (arcs.holders @ covers == n_holders) & (arcs.parent != SINK)
        entering = np.flatnonzero((covers[arcs.child] > 0) & ~inside).tolist()
        model.entered.add(sum(x[arc] for arc in entering) >= 1)


def _routes(
    model: pyo.ConcreteModel, placements: Placements, x: list[Any], between: dict, clock: Clock
) -> None:
    """A unit of flow from the sink to each sensor rules out cycles, so the model is exact without cuts."""
    routes = model.routes = pyo.Block()
    routes.flow = pyo.Var(list(between), within=pyo.NonNegativeReals)
    most = min(placements.n_sites, sum(placements.stock))
    balance = defaultdict(list)
    routes.on_arcs = pyo.ConstraintList()
    for (parent, site), flow in routes.flow.items():
        clock.check()
        routes.on_arcs.add(flow <= most * sum(x[arc] for arc in between[parent, site]))
        balance[site].append(flow)
        balance[parent].append(-flow)
    routes.balance = pyo.Constraint(
        list(model.on_site), rule=lambda _, site: sum(balance[site]) == model.on_site[site]
    )
