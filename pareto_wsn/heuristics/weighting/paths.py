"""The cheapest path that gives a sensor the route that it lacks, by Dijkstra's method on the placements."""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.slots import draw, gain
from pareto_wsn.heuristics.annealing.state import EMPTY, NOISES, SLOTS, FlatGraph, Walk
from pareto_wsn.heuristics.weighting.routes import reached
from pareto_wsn.heuristics.weighting.state import UNLIMITED, Aim, Paths, Progress, Window
from pareto_wsn.runtime.compiled import NONE, ONE, bit_mask, inlined, inner, lowest, popcount

IMPASSABLE = 1e30
LEAST_STEP = 0.3  # of a cost: what a step is taken to cost at least, however much it gains or saves
PATIENCE = 3  # placements looked beyond, once a path is known
OVERDRAW_ODDS = 8  # one path in so many may take what is out of stock, and so push another sensor out
BARRED_FACTOR = 4.0
NOISE = 0.05


@inner
def push(items: NDArray, costs: NDArray, hole: int, item: int, cost: float) -> None:
    """Fill a hole at the bottom of a binary heap."""
    while hole and costs[(hole - 1) >> 1] > cost:
        items[hole], costs[hole] = items[(hole - 1) >> 1], costs[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    items[hole], costs[hole] = item, cost


@inner
def drop_top(items: NDArray, costs: NDArray, size: int) -> None:
    """Leave a heap of `size` items."""
    hole = np.int64(0)
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        child += child + 1 < size and costs[child + 1] < costs[child]
        items[hole], costs[hole] = items[child], costs[child]
        hole = child
    push(items, costs, hole, items[size], costs[size])


@inner
def set_goals(walk: Walk, window: Window, paths: Paths, slots: np.uint64, slot: int) -> tuple[np.uint64, int]:
    """Note where a path from the slot may end. Gives the slots that it may pass, and its most hops."""
    adjacent, entering, relays, most = walk.adjacent, window.entering, ~walk.end_devices[0], window.max_hops
    if reached(adjacent, entering, slots, relays, most) & bit_mask(slot):
        # It lacks a second route, which must avoid a sensor that all its routes pass.
        most, failed, others = max(most, UNLIMITED), bit_mask(slot), slots & relays & ~bit_mask(slot)
        while others:
            if not reached(adjacent, entering, slots & ~bit_mask(lowest(others)), relays, most) & bit_mask(
                slot
            ):
                failed = bit_mask(lowest(others))
            others &= others - ONE
        slots &= ~failed
    for links in range(SLOTS):
        if links and most == UNLIMITED:
            paths.goals[links] = paths.goals[0]
        else:
            paths.goals[links] = reached(adjacent, entering, slots, relays, most - links - 1) & relays
    return slots, most


@inlined
def outdoes(graph: FlatGraph, new: int, old: int) -> bool:
    """A guess at whether one type could stand in for another on its site."""
    starts = graph.link_start
    return (
        starts[new + 1] - starts[new] >= starts[old + 1] - starts[old]
        and graph.n_covered[new] >= graph.n_covered[old]
    )


@inlined
def step_cost(
    graph: FlatGraph, walk: Walk, window: Window, aim: Aim, now: Progress, head: int, passable: np.uint64
) -> float:
    """What is placed costs nothing. Anything else costs less for the weight that it gains."""
    cost, site = aim.costs[head], head // len(walk.stock)
    if walk.taken[site]:
        occupant = window.occupant[site]
        if occupant == EMPTY or not bit_mask(occupant) & passable:
            return IMPASSABLE
        old = walk.placed[occupant]
        if old == head:
            return 0.0
        if bit_mask(occupant) & window.held:
            return IMPASSABLE
        cost = (
            max(cost - aim.costs[old], LEAST_STEP * cost)
            if outdoes(graph, head, old)
            else cost + aim.costs[old]
        )
    if not window.usable[head]:
        return IMPASSABLE
    served = popcount(walk.near[head] & now.lacking & walk.end_devices[0]) * graph.relays[head]
    cost *= cost / (cost + (gain(graph, walk, head) + now.route_weight * served) / now.rate)
    return cost * BARRED_FACTOR if window.barred_until[head] > now.move else cost


@inner
def cheapest_path(
    graph: FlatGraph, walk: Walk, window: Window, aim: Aim, now: Progress, paths: Paths, slot: int
) -> int:
    """The last placement of a cheap path from the slot; `paths.previous` leads back. EMPTY if there is none.

    Costs lie on placements and not on links, so the first path to each is its cheapest.
    """
    passable, most = set_goals(walk, window, paths, now.slots, slot)
    n_types, source, noise = len(walk.stock), walk.placed[slot], draw(walk, np.int64(NOISES))
    overdraw, step = not draw(walk, np.int64(OVERDRAW_ODDS)), LEAST_STEP * aim.relay_cost
    paths.searches[0] += 1
    search, size, patience, best, least = paths.searches[0], np.int64(1), PATIENCE, EMPTY, IMPASSABLE / 2
    paths.seen[source], paths.previous[source], paths.links[source] = search, EMPTY, 0
    paths.heap[0], paths.heap_costs[0] = source, 0.0
    while size and patience and (best == EMPTY or paths.heap_costs[0] + step < least):
        tail, so_far = paths.heap[0], paths.heap_costs[0]
        size, patience = size - 1, patience - (best != EMPTY)
        drop_top(paths.heap, paths.heap_costs, size)
        first, last = graph.link_start[tail], graph.link_start[tail + 1]
        # The entries before the source's first stand for a change of its own type, which adds no link.
        for entry in range(first - n_types * (tail == source), last):
            head = graph.links[entry] if entry >= first else source - source % n_types + first - entry - 1
            if paths.seen[head] == search:
                continue
            links = paths.links[tail] + (entry >= first)
            if links + window.least_hops[head] > most or not (graph.relays[head] or entry < first):
                continue
            paths.seen[head] = search
            goals = paths.goals[min(links, SLOTS - 1)]
            ends = window.outer_hops[head] + links <= most or walk.near[head] & goals != NONE
            if not ends and so_far + step >= least:
                continue
            cost = step_cost(graph, walk, window, aim, now, head, passable)
            total = so_far + cost * (1 + NOISE * graph.noise[(noise + head) % NOISES])
            if total >= least or (cost and walk.stock[head % n_types] <= 0 and not overdraw):
                continue
            paths.previous[head], paths.links[head] = tail if entry >= first else EMPTY, links
            if ends:
                best, least = head, total
            else:
                push(paths.heap, paths.heap_costs, size, head, total)
                size += 1
    return best
