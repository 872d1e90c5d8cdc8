"""Where one gateway serves the whole site and any relay could be it, only a few sites need allow it."""

from dataclasses import replace

import numpy as np

from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.reach import row


def with_gateway_pinned(placements: Placements) -> Placements:
    """Placements with the same front and the same mixes. docs/models.md has the argument."""
    n_types, usable = placements.n_types, placements.usable
    rooted = np.unique(np.flatnonzero(placements.rooted & usable) % n_types).tolist()
    if placements.installed or placements.requirements or len(rooted) != 1:
        return placements
    (gateway,) = rooted
    if placements.stock[gateway] != 1 or not placements.gateway[gateway]:
        return placements
    kinds = np.arange(len(placements)) % n_types
    alike = np.array([_alike(placements, gateway, k) for k in range(n_types)])
    pinned = None
    for target in np.argsort(np.diff(placements.covered_by.indptr), kind="stable").tolist():
        coverers = row(placements.covered_by, target)
        if placements.demand[target] and alike[kinds[coverers[usable[coverers]]]].all():
            pinned = coverers
            break
    if pinned is None:
        return placements
    return replace(placements, usable=usable & ((kinds != gateway) | np.isin(np.arange(len(usable)), pinned)))


def _alike(placements: Placements, one: int, other: int) -> bool:
    """Whether the two types can trade sites with no change of cover, links or price."""
    n_types = placements.n_types
    prices, flags = placements.placement_prices, np.column_stack([placements.relays, placements.usable])
    return not np.ptp(prices[one::n_types] - prices[other::n_types]) and not any(
        (table[one::n_types] != table[other::n_types]).sum()
        for table in (placements.covers, placements.links, flags)
    )
