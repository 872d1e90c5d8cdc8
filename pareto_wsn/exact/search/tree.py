"""The depth-first search: take a bit, or rule it out."""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.search.bound import survives
from pareto_wsn.exact.search.rows import HOPELESS, drop_dominated, list_rows, open_rows
from pareto_wsn.exact.search.state import SENSOR_RINGS, SINK_RINGS, TARGET_ROWS, BitGraph, Node, Stack
from pareto_wsn.runtime.compiled import NONE, ONE, Bits, drop, inner, kernel, lowest, meet, popcount

EXHAUSTED, FOUND, PAUSED = range(3)
NO_BIT = -1
NODE_WORK = 15_000
TYPE_BONUS = 0.3
NEW_RING_WEIGHT = 0.01


@kernel
def explore(
    graph: BitGraph, stack: Stack, node: Node, mixes: NDArray[np.int64], stacking: bool, root: int, work: int
) -> tuple[int, int]:
    """Search below the node at depth `root` for a deployment within any mix. Gives the outcome and the depth.

    The nodes from `root` to that depth are all that is left to search; if FOUND, the last is the deployment.
    Each row of `mixes` ends in that mix's budget for surcharges.
    With `stacking`, a site may hold several types. With no `work` allowed, the root is bounded but not split.
    """
    depth, deadline = root, node.effort[1] + work
    while depth >= root:
        if node.effort[1] > deadline:
            return PAUSED, depth
        node.effort[0] += 1
        node.effort[1] += NODE_WORK
        live, alive = stack.live[depth], stack.alive[depth, : len(mixes)]
        sensors_left = take_stock(graph, stack, node, mixes, depth)
        n_rows = open_rows(graph, stack, node, depth, sensors_left) if sensors_left >= 0 else HOPELESS
        if not n_rows:
            return FOUND, depth
        bit = NO_BIT
        if n_rows > 0 and list_rows(node, live, n_rows):
            if stacking and graph.rules.dominance:
                drop_dominated(graph, node, live)
            if survives(graph, node, live, alive, stack.dual[depth], n_rows):
                if not work:
                    return PAUSED, depth
                bit = choose(graph, node, live, stack.branch[depth], n_rows)
        if bit != NO_BIT:
            descend(graph, stack, depth, bit, len(mixes), stacking)
            depth += 1
            continue
        depth -= 1
        while depth >= root and not meet(stack.branch[depth], stack.live[depth]):
            depth -= 1
    return EXHAUSTED, depth


@inner
def take_stock(graph: BitGraph, stack: Stack, node: Node, mixes: NDArray[np.int64], depth: int) -> int:
    """Find what each mix has left, and drop those that are overdrawn. Gives the most sensors left, or -1."""
    used, spent, most_sensors, most_budget = node.least_gain, 0, -1, 0
    for kind in range(len(used)):
        used[kind] = node.most[kind] = 0
    for index in range(depth):
        used[(stack.placed[index] >> 6) // graph.span] += 1
        spent += graph.surcharge[stack.placed[index]]
    for mix in range(len(mixes)):
        node.budget[mix] = mixes[mix, len(used)] - spent
        stack.alive[depth, mix] &= node.budget[mix] >= 0
        for kind in range(len(used)):
            node.left[mix, kind] = mixes[mix, kind] - used[kind]
            stack.alive[depth, mix] &= node.left[mix, kind] >= 0
        if stack.alive[depth, mix]:
            sensors = 0
            for kind in range(len(used)):
                sensors += node.left[mix, kind]
                node.most[kind] = max(node.most[kind], node.left[mix, kind])
            most_sensors, most_budget = max(most_sensors, sensors), max(most_budget, node.budget[mix])
    for word in range(len(graph.at_sink)):
        if not node.most[word // graph.span]:
            stack.live[depth, word] = NONE
    if most_budget < graph.most_surcharge:
        for bit in range(len(graph.surcharge)):
            if graph.surcharge[bit] > most_budget:
                drop(stack.live[depth], bit)
    return most_sensors


@inner
def descend(graph: BitGraph, stack: Stack, depth: int, bit: int, n_mixes: int, stacking: bool) -> None:
    """The child takes the bit; the node goes on without it, and at the root without its mirror images."""
    live, child = stack.live[depth], stack.live[depth + 1]
    stack.placed[depth] = bit
    drop(live, bit)
    for word in range(len(live)):
        child[word] = live[word]
    for mix in range(n_mixes):
        stack.alive[depth + 1, mix] = stack.alive[depth, mix]
    if not stacking:
        for other in range(bit % (graph.span * 64), len(live) * 64, graph.span * 64):
            drop(child, other)
    twin = graph.twin[bit]
    while not depth and twin != bit:
        drop(live, twin)
        twin = graph.twin[twin]
    rings = TARGET_ROWS * len(graph.demand) + SINK_RINGS + SENSOR_RINGS * depth
    for row in range(rings + SENSOR_RINGS):
        stack.dual[depth + 1, row] = stack.dual[depth, row] if row < rings else NEW_RING_WEIGHT


@inner
def burden(node: Node, bits: np.uint64, word: int) -> float:
    total = np.float32(0)
    while bits:
        total += node.share[word * 64 + lowest(bits)]
        bits &= bits - ONE
    return float(total)


@inner
def choose(graph: BitGraph, node: Node, live: Bits, branch: Bits, n_rows: int) -> int:
    """The most used bit of the row, or the type, whose bits promise the smallest subtrees.

    A subtree is thought small if its bit uses up much of the slack, or is of a type that gains much.
    """
    for word in range(len(live)):
        bits, size = live[word], node.top[word // graph.span, 0] + 100.0
        while bits:
            bit = word * 64 + lowest(bits)
            bits &= bits - ONE
            node.share[bit] = (0.1 + node.room[bit]) / (size * size)
    least, chosen = 1e30, 0
    for index in range(n_rows):
        row, total, n_heads = node.active[index], 0.0, 0
        for word in range(len(live)):
            total += burden(node, node.heads[row, word] & live[word], word)
            n_heads += popcount(node.heads[row, word] & live[word])
        if n_heads < node.need[row]:
            return NO_BIT
        total *= n_heads > node.need[row]
        if total < least:
            least, chosen = total, row
    first, last = 0, len(live)
    for word in range(len(live)):
        branch[word] = node.heads[chosen, word]
    for kind in range(len(node.most) * graph.rules.type_branching):
        total = 0.0
        for word in range(kind * graph.span, (kind + 1) * graph.span):
            total += TYPE_BONUS * burden(node, live[word], word)
        if 0 < total < least:
            least, first, last = total, kind * graph.span, (kind + 1) * graph.span
            for word in range(len(live)):
                branch[word] = live[word]  # a completion need not use the type at all
    best, most_used = NO_BIT, -1.0
    for word in range(first, last):
        bits = branch[word] & live[word]
        while bits:
            bit = word * 64 + lowest(bits)
            bits &= bits - ONE
            used = node.usage[bit] + 1e-3 * node.room[bit]
            if used > most_used:
                best, most_used = bit, used
    return best
