"""Vertex cuts between a set of placements and the sinks, by maximum flow on those that a solution uses.

Flow starts at the *sources*, and passes through each other placement up to its value. Under a hop limit a
placement has one node for each number of links left. Node v is entered at 2v, and left at 2v + 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.runtime.compiled import NONE, ONE, Bits, drop, has, inner, kernel, lowest, meet, put

SOURCE = -1
TRICKLE = 1e-7


class Graph(NamedTuple):
    """All placements. Without a hop limit there is one layer, which leads to itself."""

    parents: Bits  # placement -> placements
    children: Bits
    ends: Bits  # layer -> the placements whose route may end with so many links left
    viable: Bits  # layer -> the placements that could have a route of so many links
    step: int  # how far a link lowers the layer


class Support(NamedTuple):
    """The placements in use, numbered afresh."""

    placements: NDArray[np.int64]
    values: NDArray[np.float64]
    parents: Bits
    viable: Bits


class Flow(NamedTuple):
    """Scratch space. The arcs that carry flow into a node form a linked list."""

    supply: NDArray[np.float64]
    through: NDArray[np.float64]
    first_arc: NDArray[np.int64]
    next_arc: NDArray[np.int64]
    tail: NDArray[np.int64]
    amount: NDArray[np.float64]
    came_from: NDArray[np.int64]
    by_arc: NDArray[np.int64]
    queue: NDArray[np.int64]
    unentered: Bits  # layer -> support
    left: Bits  # layer -> support
    passable: Bits  # support
    sets: Bits  # three sets of placements
    near: Bits  # distance -> placements


@kernel
def find_cuts(
    graph: Graph, support: Support, flow: Flow, sources: Bits, wanted: NDArray, paths: int, cuts: Bits
) -> None:
    """Where the sources of row i, which supply `paths` times their values, cannot send `wanted[i]`, write to
    `cuts[i]` a set of placements that meets all their routes. Otherwise make `wanted[i]` zero.
    """
    for row in range(len(sources)):
        if _sends(graph, support, flow, sources[row], wanted[row], paths):
            wanted[row] = 0
        else:
            _cut(graph, support, flow, sources[row], cuts[row])
            _trim(graph, flow, sources[row], cuts[row])


@inner
def _sends(graph: Graph, support: Support, flow: Flow, sources: Bits, wanted: float, paths: int) -> bool:
    size, n_arcs = len(support.values), 0
    for word in range(len(flow.passable)):
        flow.passable[word] = NONE
    for node in range(size):
        flow.supply[node] = paths * support.values[node] * has(sources, support.placements[node])
        if not flow.supply[node]:
            put(flow.passable, node)
    for node in range(size * len(graph.ends)):
        flow.through[node], flow.first_arc[node] = 0, -1
    while wanted > 0:
        last = _search(graph, support, flow)
        if last == SOURCE:
            return False
        if n_arcs + len(flow.through) > len(flow.tail):
            break  # no integral solution needs so many paths, and a fractional one may go uncut
        more, state = wanted, last
        while flow.came_from[state] != SOURCE:
            before, node = flow.came_from[state], state >> 1
            if before >> 1 == node:
                passing = flow.through[node]
                more = min(more, support.values[node % size] - passing if state & 1 else passing)
            elif state & 1:
                more = min(more, flow.amount[flow.by_arc[state]])
            state = before
        more = min(more, flow.supply[(state >> 1) % size])
        flow.supply[(state >> 1) % size] -= more
        wanted, state = wanted - more, last
        while flow.came_from[state] != SOURCE:
            before, node = flow.came_from[state], state >> 1
            if before >> 1 == node:
                flow.through[node] += more if state & 1 else -more
            elif state & 1:
                flow.amount[flow.by_arc[state]] -= more
            else:
                flow.tail[n_arcs], flow.amount[n_arcs] = before >> 1, more
                flow.next_arc[n_arcs], flow.first_arc[node] = flow.first_arc[node], n_arcs
                n_arcs += 1
            state = before
    return True


@inner
def _search(graph: Graph, support: Support, flow: Flow) -> int:
    """Breadth first, to the exit of a node where routes end. Gives SOURCE if there is no such path."""
    size, top, head, tail = len(support.values), len(graph.ends) - 1, 0, 0
    for layer in range(top + 1):
        for word in range(len(flow.passable)):
            flow.unentered[layer, word] = flow.passable[word] & support.viable[layer, word]
            flow.left[layer, word] = NONE
    for index in range(size):
        if flow.supply[index] > TRICKLE:
            tail = _leave(flow, size, top * size + index, np.int64(SOURCE), tail)
    while head < tail:
        state, head = flow.queue[head], head + 1
        node = state >> 1
        layer, index = divmod(node, size)
        if not state & 1:
            if support.values[index] - flow.through[node] > TRICKLE:
                tail = _leave(flow, size, node, state, tail)
            arc = flow.first_arc[node]
            while arc >= 0:
                if flow.amount[arc] > TRICKLE and not has(
                    flow.left[flow.tail[arc] // size], flow.tail[arc] % size
                ):
                    flow.by_arc[2 * flow.tail[arc] + 1] = arc
                    tail = _leave(flow, size, flow.tail[arc], state, tail)
                arc = flow.next_arc[arc]
            continue
        if has(graph.ends[layer], support.placements[index]):
            return state
        if flow.through[node] > TRICKLE and has(flow.unentered[layer], index):
            drop(flow.unentered[layer], index)
            flow.came_from[state - 1], flow.queue[tail], tail = state, state - 1, tail + 1
        layer -= graph.step
        for word in range(len(flow.passable) * (layer >= 0)):
            fresh = support.parents[index, word] & flow.unentered[layer, word]
            flow.unentered[layer, word] &= ~fresh
            while fresh:
                entry = 2 * (layer * size + word * 64 + lowest(fresh))
                fresh &= fresh - ONE
                flow.came_from[entry], flow.queue[tail], tail = state, entry, tail + 1
    return SOURCE


@inner
def _leave(flow: Flow, size: int, node: int, before: int, tail: int) -> int:
    if has(flow.left[node // size], node % size):
        return tail
    put(flow.left[node // size], node % size)
    flow.came_from[2 * node + 1], flow.queue[tail] = before, 2 * node + 1
    return tail + 1


@inner
def _cut(graph: Graph, support: Support, flow: Flow, sources: Bits, cut: Bits) -> None:
    """Whatever can be entered from the nodes that the last search left, used or not, and was not left."""
    entered = flow.sets[0]
    for word in range(len(cut)):
        cut[word], entered[word] = NONE, sources[word]
    for layer in range(len(graph.ends) - 1, -1, -1):
        for stage in range(2):
            if stage == graph.step:
                _step_up(graph, support, flow.left[layer], entered, sources)
                continue
            for index in range(len(support.values)):
                if has(flow.left[layer], index):
                    drop(entered, support.placements[index])
            for word in range(len(cut)):
                cut[word] |= entered[word] & graph.viable[layer, word]
                entered[word] = NONE


@inner
def _step_up(graph: Graph, support: Support, left: Bits, entered: Bits, sources: Bits) -> None:
    for index in range(len(support.values)):
        if has(left, index):
            for word in range(len(entered)):
                entered[word] |= graph.parents[support.placements[index], word] & ~sources[word]


@inner
def _trim(graph: Graph, flow: Flow, sources: Bits, cut: Bits) -> None:
    """Keep the members that can be the last one on a route: near enough to both its ends."""
    top, seen, rim, kept = len(graph.ends) - 1, flow.sets[0], flow.sets[1], flow.sets[2]
    for word in range(len(cut)):
        seen[word] = kept[word] = NONE
        flow.near[0, word] = rim[word] = sources[word] if graph.step else ~NONE
    for distance in range(1, top + 1):
        for word in range(len(cut)):
            flow.near[distance, word] = flow.near[distance - 1, word]
        _spread(graph.parents, rim, flow.near[distance])
        for word in range(len(cut)):
            rim[word] = flow.near[distance, word] & ~flow.near[distance - 1, word]
    layer = 0
    for word in range(len(cut)):
        rim[word] = NONE
    reached = flow.near[top + 1]
    while layer <= top:
        for word in range(len(cut)):
            reached[word] = graph.ends[layer, word]
        _spread(graph.children, rim, reached)
        for word in range(len(cut)):
            kept[word] |= reached[word] & cut[word] & flow.near[top - layer, word]
            rim[word] = reached[word] & ~seen[word] & ~cut[word] & graph.viable[top, word]
            seen[word] |= reached[word]
        layer += graph.step if graph.step or meet(rim, rim) else 1
    for word in range(len(cut)):
        cut[word] = kept[word]


@inner
def _spread(neighbours: Bits, these: Bits, into: Bits) -> None:
    for word in range(len(these)):
        members = these[word]
        while members:
            row = neighbours[word * 64 + lowest(members)]
            members &= members - ONE
            for other in range(len(into)):
                into[other] |= row[other]
