"""The hop limit and the second route as compact rows, for the complete model. docs/models.md argues them."""

from collections import defaultdict
from typing import Any

import numpy as np
import pyomo.environ as pyo

from pareto_wsn.exact.milp.placement_model import total
from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.reach import least_hops, row


def add_hop_limit(
    model: pyo.ConcreteModel, placements: Placements, present: dict[int, Any], most: int
) -> None:
    """at[p, h] > 0 only if the sensor p has a route of h links."""
    allowed = np.isin(np.arange(len(placements)), list(present))
    fewest, most = least_hops(placements, allowed), min(most, placements.n_sites)
    layers = {
        p: range(fewest[p], min(most, fewest[p] if placements.gateway[p] else most) + 1) for p in present
    }
    hops = model.hops = pyo.Block()
    hops.at = pyo.Var([(p, h) for p in present for h in layers[p]], bounds=(0, 1))
    hops.one_layer, hops.has_parent = pyo.ConstraintList(), pyo.ConstraintList()
    for p, placed in present.items():
        hops.one_layer.add((0, total(hops.at[p, h] for h in layers[p]) - placed, 0))
        parents = [q for q in row(placements.parents, p).tolist() if q in present]
        for h in layers[p][bool(placements.gateway[p] or (placements.at_sink[p] and fewest[p] == 1)) :]:
            hops.has_parent.add(
                hops.at[p, h] <= total(hops.at[q, h - 1] for q in parents if h - 1 in layers[q])
            )


def add_second_routes(model: pyo.ConcreteModel, placements: Placements, present: dict[int, Any]) -> None:
    """Sites are ranked so that each sensor that needs a route has a parent above it and one below."""
    n_types, n_sites = placements.n_types, placements.n_sites
    holders: dict[int, dict[int, list[Any]]] = {
        p: defaultdict(list) for p in present if not placements.rooted[p]
    }
    for p, by_site in holders.items():
        for q in row(placements.parents, p).tolist():
            if q in present:
                by_site[q // n_types].append(present[q])
    block = model.second_routes = pyo.Block()
    block.rank = pyo.Var(range(n_sites), bounds=(0, n_sites))
    block.via = pyo.Var(
        [(p, site, way) for p in holders for site in holders[p] for way in (1, -1)], within=pyo.Binary
    )
    block.rows = pyo.ConstraintList()
    for p, by_site in holders.items():
        for way in (1, -1):
            block.rows.add((0, total(block.via[p, site, way] for site in by_site) - present[p], None))
            for site in by_site:
                rise, via = way * (block.rank[site] - block.rank[p // n_types]), block.via[p, site, way]
                block.rows.add(rise >= 1 - (n_sites + 1) * (1 - via))
        for site, parents in by_site.items():
            block.rows.add(block.via[p, site, 1] + block.via[p, site, -1] <= sum(parents))
