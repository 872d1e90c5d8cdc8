"""How far a walk's network is from being connected.

The measure is about the weight of a spanning tree over the components, where a join weighs 1 and more for the
distance that its radios fall short. Counting components alone would give a sensor no reason to start a chain
of relays that it cannot finish by itself.
"""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.state import FlatGraph, Walk
from pareto_wsn.runtime.compiled import NONE, ONE, inlined, inner, lowest

FARTHEST = np.float32(6)  # in the shortest radio range, as all distances here
SLOPE = 0.7


@inlined
def find_groups(walk: Walk, slots: np.uint64) -> int:
    """Write the components of `slots` to `walk.groups`, and count them. An end device joins no two."""
    count, relays = 0, ~walk.end_devices[0]
    while slots:
        seeds = slots & relays if slots & relays else slots
        group = seeds & ~(seeds - ONE)
        waiting = group & relays
        while waiting:
            more = walk.adjacent[lowest(waiting)] & slots & ~group
            group |= more
            waiting = waiting & (waiting - ONE) | more & relays
        walk.groups[count] = group
        slots &= ~group
        count += 1
    return count


@inlined
def join(walk: Walk, spots: NDArray, index: int, slots: np.uint64) -> float:
    """The weight of joining `spots[index]` to the nearest of the slots."""
    x, y, radio, least = spots[index, 0], spots[index, 1], spots[index, 2], FARTHEST
    while slots:
        slot = lowest(slots)
        slots &= slots - ONE
        across, up = walk.spots[slot, 0] - x, walk.spots[slot, 1] - y
        least = min(least, np.sqrt(across * across + up * up) - min(radio, walk.spots[slot, 2]))
    return 1 + SLOPE * max(float(least), 0.0)


@inner
def split_without(walk: Walk, n_groups: int) -> float:
    """The measure of the groups as they are. It notes each group's lightest join, for `split_with`."""
    for group in range(n_groups):
        walk.joins[group] = 1 + SLOPE * FARTHEST
        for other in range(group):
            slots = walk.groups[group]
            while slots:
                weight = join(walk, walk.spots, lowest(slots), walk.groups[other])
                slots &= slots - ONE
                walk.joins[group] = min(walk.joins[group], weight)
                walk.joins[other] = min(walk.joins[other], weight)
    total = heaviest = 0.0
    for group in range(n_groups):
        total, heaviest = total + walk.joins[group], max(heaviest, walk.joins[group])
    return total - heaviest


@inlined
def missed(walk: Walk, placement: int, n_groups: int) -> int:
    """The groups that a placement does not link: quick to count, and at most `split_with`."""
    count = 0
    for group in range(n_groups):
        count += walk.near[placement] & walk.groups[group] == NONE
    return count


@inlined
def split_with(graph: FlatGraph, walk: Walk, placement: int, n_groups: int) -> float:
    """The measure once the placement is added. Each group joins it or another, and one must join it."""
    total, extra = 0.0, 1e9
    for group in range(n_groups):
        own = 0.0
        if walk.near[placement] & walk.groups[group] == NONE:
            own = join(walk, graph.spots, placement, walk.groups[group])
        total += min(own, walk.joins[group])
        extra = min(extra, max(own - walk.joins[group], 0.0))
    return total + extra
