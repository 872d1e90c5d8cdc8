"""Which sensor leaves, and which comes to cover a target."""

import numpy as np

from pareto_wsn.heuristics.annealing.slots import draw, gain, weight_among
from pareto_wsn.heuristics.annealing.state import EMPTY, NOISES, FlatGraph, Walk
from pareto_wsn.heuristics.weighting.routes import route_faults
from pareto_wsn.heuristics.weighting.state import Aim, Progress, Window
from pareto_wsn.runtime.compiled import NONE, ONE, bit_mask, inner, lowest, popcount

NOISE = 0.06
ONE_TYPE_ODDS = 10  # one choice in so many is among a single type, or large sensors would seldom come
WHIM_ODDS = 6  # and one in so many may take what is out of stock, or put a smaller type on a site


@inner
def least_loss(
    graph: FlatGraph, walk: Walk, window: Window, aim: Aim, now: Progress, among: np.uint64
) -> int:
    """The slot that loses least weight for its cost. Routes are worked out only for those that look best."""
    for word in range(len(walk.wanted)):
        walk.wanted[word] = walk.tight[word] | walk.short[word]
    rest, noise = among, draw(walk, np.int64(NOISES))
    while rest:
        slot = lowest(rest)
        rest &= rest - ONE
        loss = (gain(graph, walk, walk.placed[slot]) + 0.01) * (
            1 + NOISE * graph.noise[(noise + slot) % NOISES]
        )
        loss -= now.route_weight * (now.lacking & bit_mask(slot) != NONE)
        window.scores[slot] = loss / aim.costs[walk.placed[slot]]
    guessed = among
    while True:
        best, rest = lowest(among), among
        while rest:
            best = lowest(rest) if window.scores[lowest(rest)] < window.scores[best] else best
            rest &= rest - ONE
        if not guessed & bit_mask(best):
            return best
        guessed &= ~bit_mask(best)
        more = route_faults(walk, window, now.slots & ~bit_mask(best))[1] - now.faults
        more += now.lacking & bit_mask(best) != NONE
        window.scores[best] += now.route_weight * more / aim.costs[walk.placed[best]]


@inner
def best_coverer(
    graph: FlatGraph, walk: Walk, window: Window, aim: Aim, now: Progress, target: int
) -> tuple[int, float]:
    """The placement that gains most weight for its cost, or EMPTY, and how much for each unit."""
    n_types, noise, best, most = len(walk.stock), draw(walk, np.int64(NOISES)), EMPTY, 0.0
    served, whim = now.slots & ~now.lacking & ~walk.end_devices[0], not draw(walk, np.int64(WHIM_ODDS))
    first, last = graph.coverer_start[target * n_types], graph.coverer_start[(target + 1) * n_types]
    if not draw(walk, np.int64(ONE_TYPE_ODDS)):
        row = target * n_types + draw(walk, n_types)
        first, last = graph.coverer_start[row], graph.coverer_start[row + 1]
    for entry in range(first, last):
        option = graph.coverers[np.uint64(entry)]
        gained = gain(graph, walk, option) + aim.overlap * weight_among(graph, walk, option, walk.tight)
        gained *= 1 + NOISE * graph.noise[(noise + entry) % NOISES]
        cost, near = aim.costs[option], walk.near[option]
        if gained + now.route_weight * (near & now.lacking != NONE) <= most * cost:
            continue
        if window.barred_until[option] > now.move or not window.usable[option]:
            continue
        if walk.stock[option % n_types] <= 0 and not whim:
            continue
        if walk.taken[option // n_types]:
            occupant = window.occupant[option // n_types]
            if occupant == EMPTY or bit_mask(occupant) & window.held or walk.placed[occupant] == option:
                continue
            if graph.n_covered[walk.placed[occupant]] >= graph.n_covered[option] and not whim:
                continue
        parents = popcount(near & served) + (window.outer_hops[option] <= window.max_hops)
        if not window.rooted[option] and parents <= window.two_routes:
            cost += aim.isolation * aim.relay_cost
        elif near & now.lacking and graph.relays[option]:
            gained += now.route_weight
        if gained > most * cost:
            best, most = option, gained / cost
    return best, most
