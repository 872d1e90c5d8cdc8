"""A first deployment, grown from the sink."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.problem.reach import in_stock, row


def grow(placements: Placements, costs: NDArray[np.float64], halted: Callable[[], bool]) -> Deployment | None:
    """Keep adding the linked placement that covers most for its type's positive cost, or relays towards one.

    None proves nothing: stock or sites may have been spent badly.
    """
    n_types, covered_by = placements.n_types, placements.covered_by
    need, stock = placements.demand.copy(), list(placements.stock)
    gain = np.bincount(covered_by[np.flatnonzero(need)].indices, minlength=len(placements)).astype(float)
    worth = np.tile(1 / costs, placements.n_sites)
    free, linked = in_stock(placements), placements.at_sink.copy()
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
            linked[row(placements.links, placement)] = True
            targets = row(placements.covers, placement)
            need[targets] -= 1
            for target in targets[need[targets] == 0]:
                gain[row(covered_by, target)] -= 1
    return tuple(sorted(chosen))


def _relays(
    placements: Placements, linked: NDArray, free: NDArray, score: NDArray, worth: NDArray
) -> list[int]:
    """A route of fewest hops from what is linked to a placement of some use; empty if there is none."""
    layers, waiting = [np.flatnonzero(linked & free)], free & ~linked
    while len(layers[-1]) and not score[layers[-1]].any():
        reached = np.zeros_like(waiting)
        reached[placements.links[layers[-1]].indices] = True
        layers.append(np.flatnonzero(reached & waiting))
        waiting &= ~reached
    if not len(last := layers.pop()):
        return []
    route = [int(last[score[last].argmax()])]
    for layer in reversed(layers):
        parents = np.intersect1d(layer, row(placements.links, route[-1]), assume_unique=True)
        route.append(int(parents[worth[parents].argmax()]))
    return route[::-1]
