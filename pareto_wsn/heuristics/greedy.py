"""A first deployment, grown from the sink."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.problem.reach import row


def grow(placements: Placements, costs: NDArray[np.float64], halted: Callable[[], bool]) -> Deployment | None:
    """Keep adding the linked placement that covers most for its cost, or relays towards one.

    It grows on the core. `costs` are by type and positive, and a dearer site adds to them.
    None proves nothing: stock or sites may have been spent badly.
    """
    placements = placements.core
    n_types, covered_by = placements.n_types, placements.covered_by
    need, stock = placements.demand.copy(), list(placements.stock)
    gain = np.bincount(covered_by[np.flatnonzero(need)].indices, minlength=len(placements)).astype(float)
    worth = 1 / (np.tile(costs, placements.n_sites) + site_prices(placements))
    free, linked = placements.usable.copy(), placements.at_sink.copy()
    chosen: list[int] = []
    while (need > 0).any():
        score = gain * worth * free
        best = int((score * linked).argmax())
        route = [best] if score[best] and linked[best] else _relays(placements, linked, free, score, worth)
        if not route or halted():
            return None
        for placement in route:
            if not free[placement]:
                break
            site, kind = divmod(placement, n_types)
            chosen.append(placement)
            stock[kind] -= 1
            free[site * n_types : (site + 1) * n_types] = False
            if not stock[kind]:
                free[kind::n_types] = False
            linked[row(placements.children, placement)] = True
            targets = row(placements.covers, placement)
            need[targets] -= 1
            for target in targets[need[targets] == 0]:
                gain[row(covered_by, target)] -= 1
    return tuple(sorted(chosen))


def site_prices(placements: Placements) -> NDArray[np.int64]:
    """What each placement costs beyond its type's least price."""
    return (placements.placement_prices - np.tile(placements.prices, placements.n_sites)).clip(0)


def _relays(
    placements: Placements, linked: NDArray, free: NDArray, score: NDArray, worth: NDArray
) -> list[int]:
    """A route of fewest hops from what is linked to a placement of some use; empty if there is none."""
    layers, waiting = [np.flatnonzero(linked & free)], free & ~linked
    while len(layers[-1]) and not score[layers[-1]].any():
        reached = np.zeros_like(waiting)
        reached[placements.children[layers[-1]].indices] = True
        layers.append(np.flatnonzero(reached & waiting))
        waiting &= ~reached
    if not len(last := layers.pop()):
        return []
    route = [int(last[score[last].argmax()])]
    for layer in reversed(layers):
        parents = np.intersect1d(layer, row(placements.parents, route[-1]), assume_unique=True)
        route.append(int(parents[worth[parents].argmax()]))
    return route[::-1]
