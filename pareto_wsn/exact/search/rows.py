"""The rows of a node: targets still to cover, and rings that every route must cross."""

import numpy as np

from pareto_wsn.exact.search.state import (
    SENSOR_RINGS,
    SINK_RINGS,
    TARGET_ROWS,
    UPGRADES,
    BitGraph,
    Node,
    Stack,
)
from pareto_wsn.runtime.compiled import (
    NONE,
    ONE,
    Bits,
    drop,
    has,
    inlined,
    inner,
    lowest,
    meet,
    popcount,
    put,
)

HOPELESS = -1
DOWN, UP = np.int64(0), np.int64(1)  # to children, or to parents; Numba compiles anew for each plain constant


@inner
def open_rows(graph: BitGraph, stack: Stack, node: Node, depth: int, sensors_left: int) -> int:
    """Fill in the node's rows and count them: 0 if it is a deployment, HOPELESS if it cannot become one."""
    for word in range(len(node.loose)):
        node.loose[word] = node.seen[word] = NONE
        node.anchored[word] = graph.at_sink[word]
    for index in range(depth):
        put(node.loose, stack.placed[index])
    count = target_rows(graph, node)
    absorb(graph, stack, node, depth, node.anchored, DOWN)
    for word in range(len(node.loose)):
        node.loose[word] &= ~node.seen[word]
    if count or meet(node.loose, node.loose):
        count = sink_rings(graph, stack, node, depth, count, sensors_left)
    if count > 0 and graph.rules.upgrades:
        count = upgraded_rows(graph, stack, node, depth, count)
    if count > 0 and graph.rules.rings:
        count = sensor_rings(graph, stack, node, depth, count)
    return count


@inner
def target_rows(graph: BitGraph, node: Node) -> int:
    """The first sensor from the sink to cover a target has a parent that does not. A later one need not."""
    n_targets, count = len(graph.demand), 0
    for target in range(n_targets):
        covered = 0
        for word in range(len(node.loose)):
            covered += popcount(graph.coverers[target, word] & node.loose[word])
        if not covered:
            node.active[count], node.need[target] = target, 1
            count += 1
        if graph.demand[target] > max(covered, 1):
            node.active[count], node.need[n_targets + target] = (
                n_targets + target,
                graph.demand[target] - covered,
            )
            count += 1
    return count


@inner
def upgraded_rows(graph: BitGraph, stack: Stack, node: Node, depth: int, count: int) -> int:
    """Rows for the open targets again, as if each new sensor covered as much as a wider type on its site.

    Without them a small parent, which overlaps little, would let a wide child gain nearly all that it covers.
    """
    n_targets, live, n_rows, family, types_left = len(graph.demand), stack.live[depth], count, 0, 0
    for kind in range(len(node.most)):
        types_left += node.most[kind] > 0
    for wide in graph.widest:
        if not node.most[wide] or family >= min(UPGRADES, types_left - 1):
            continue
        for index in range(n_rows):
            target = node.active[index]
            if target < n_targets:
                row = (2 + family) * n_targets + target
                node.active[count], node.need[row] = row, 1
                count += 1
                for kind in range(len(node.most)):
                    for offset in range(graph.span):
                        word = kind * graph.span + offset
                        bits = (
                            graph.coverers[target, word] | graph.coverers[target, wide * graph.span + offset]
                        )
                        node.heads[row, word] = node.blockers[word, row] = bits & live[word]
        family += 1
    return count


@inlined
def extend(graph: BitGraph, reach: Bits, bit: int, direction: int) -> None:
    """Add the bit's possible parents, or its possible children: an end device has none."""
    links = graph.links[bit]
    if has(graph.relays, bit) and direction == DOWN:
        for word in range(len(reach)):
            reach[word] |= links[word]
    elif direction == UP:
        for word in range(len(reach)):
            reach[word] |= links[word] & graph.relays[word]


@inner
def absorb(graph: BitGraph, stack: Stack, node: Node, depth: int, reach: Bits, direction: int) -> None:
    """Loose sensors within `reach` become seen and extend it: passing through them takes no new sensor."""
    grown = True
    while grown:
        grown = False
        for index in range(depth):
            bit = stack.placed[index]
            if has(reach, bit) and has(node.loose, bit) and not has(node.seen, bit):
                put(node.seen, bit)
                grown = True
                extend(graph, reach, bit, direction)


@inner
def step_out(graph: BitGraph, stack: Stack, node: Node, depth: int, direction: int) -> None:
    """Extend the reach by one new sensor, from the current layer."""
    for word in range(len(node.layer)):
        bits = node.layer[word]
        while bits:
            extend(graph, node.reach, word * 64 + lowest(bits), direction)
            bits &= bits - ONE
    absorb(graph, stack, node, depth, node.reach, direction)


@inner
def sink_rings(graph: BitGraph, stack: Stack, node: Node, depth: int, count: int, sensors_left: int) -> int:
    """Layer j holds the bits j new sensors from the sink. While something lies beyond, a route enters it.

    A bit further away than the sensors left can have no route, and stops being live.
    """
    live, n_waiting = stack.live[depth], count
    for index in range(count):
        node.waiting[index] = node.active[index]
    for word in range(len(live)):
        node.seen[word], node.reach[word] = NONE, node.anchored[word]
    for ring in range(sensors_left):
        stranded = NONE
        for word in range(len(live)):
            node.layer[word] = node.reach[word] & live[word] & ~node.seen[word]
            stranded |= node.loose[word] & ~node.seen[word]
        if not meet(node.layer, node.layer):
            break
        if (n_waiting or stranded) and ring < SINK_RINGS and graph.rules.rings:
            row = TARGET_ROWS * len(graph.demand) + ring
            node.active[count], node.need[row] = row, 1
            count += 1
            for word in range(len(live)):
                node.heads[row, word], node.blockers[word, row] = node.layer[word], ~node.seen[word]
        for word in range(len(live)):
            node.seen[word] |= node.layer[word]
        still_waiting = 0
        for index in range(n_waiting):
            node.waiting[still_waiting] = node.waiting[index]
            still_waiting += not meet(node.heads[node.waiting[index]], node.layer)
        n_waiting = still_waiting
        step_out(graph, stack, node, depth, DOWN)
    for word in range(len(live)):
        live[word] &= node.seen[word]
        if n_waiting or node.loose[word] & ~node.seen[word]:
            return HOPELESS
    if not count:  # only routes are missing, and there are no rings: any live bit may help
        row = TARGET_ROWS * len(graph.demand)
        node.active[0], node.need[row] = row, 1
        for word in range(len(live)):
            node.heads[row, word], node.blockers[word, row] = live[word], NONE
        return 1
    return count


@inner
def sensor_rings(graph: BitGraph, stack: Stack, node: Node, depth: int, count: int) -> int:
    """The route to a loose component enters each layer around it from outside, up to one that is anchored."""
    live = stack.live[depth]
    for word in range(len(live)):
        node.done[word] = node.loose[word]
    for index in range(depth):
        if not has(node.done, stack.placed[index]):
            continue
        for word in range(len(live)):
            node.seen[word] = node.reach[word] = NONE
        put(node.reach, stack.placed[index])
        absorb(graph, stack, node, depth, node.reach, UP)
        for word in range(len(live)):
            node.done[word] &= ~node.seen[word]
        for ring in range(SENSOR_RINGS):
            row = TARGET_ROWS * len(graph.demand) + SINK_RINGS + SENSOR_RINGS * index + ring
            node.active[count], node.need[row] = row, 1
            count += 1
            for word in range(len(live)):
                node.layer[word] = node.reach[word] & live[word] & ~node.seen[word]
                node.seen[word] |= node.layer[word]
                node.heads[row, word], node.blockers[word, row] = node.layer[word], node.seen[word]
            if ring == SENSOR_RINGS - 1 or meet(node.layer, node.anchored):
                break
            step_out(graph, stack, node, depth, UP)
    return count


@inner
def list_rows(node: Node, live: Bits, count: int) -> bool:
    """List for each live bit the rows that it heads. False if some row has too few heads."""
    for word in range(len(live)):
        bits = live[word]
        while bits:
            node.n_rows[word * 64 + lowest(bits)] = 0
            bits &= bits - ONE
    for index in range(count):
        row, n_heads = node.active[index], 0
        for word in range(len(live)):
            bits = node.heads[row, word] & live[word]
            n_heads += popcount(bits)
            while bits:
                bit = word * 64 + lowest(bits)
                bits &= bits - ONE
                node.rows[bit, node.n_rows[bit]] = row
                node.n_rows[bit] += 1
        if n_heads < node.need[row]:
            return False
    return True


@inner
def drop_dominated(graph: BitGraph, node: Node, live: Bits) -> None:
    """A bit goes if a live one of its type could stand in for it. Valid only where sensors may stack."""
    for word in range(len(live)):
        bits = live[word]
        while bits:
            bit = word * 64 + lowest(bits)
            bits &= bits - ONE
            if has_stand_in(graph, node, live, bit):
                drop(live, bit)


@inner
def has_stand_in(graph: BitGraph, node: Node, live: Bits, bit: int) -> bool:
    """Whether a bit that is no dearer covers its open targets and makes each of its links that matter."""
    first = (bit >> 6) // graph.span * graph.span
    others, anchored, some = node.layer, has(node.anchored, bit), ONE
    for word in range(first, first + graph.span):
        others[word] = live[word] & node.anchored[word] if anchored else live[word]
    drop(others, bit)
    for index in range(node.n_rows[bit]):
        if node.rows[bit, index] < len(graph.demand):
            some = NONE
            for word in range(first, first + graph.span):
                others[word] &= graph.coverers[node.rows[bit, index], word]
                some |= others[word]
            if not some:
                return False
    for far in range(len(live)):
        # Two anchored bits both have a route without the link between them.
        linked = graph.links[bit, far] & (live[far] | node.loose[far])
        linked &= ~node.anchored[far] if anchored else linked
        while linked:
            neighbour = far * 64 + lowest(linked)
            linked &= linked - ONE
            itself = first <= far < first + graph.span and has(others, neighbour)
            some = NONE
            for word in range(first, first + graph.span):
                others[word] &= graph.links[neighbour, word]
                some |= others[word]
            if itself:
                put(others, neighbour)
            elif not some:
                return False
    for word in range(first, first + graph.span):
        while others[word]:
            if graph.surcharge[word * 64 + lowest(others[word])] <= graph.surcharge[bit]:
                return True
            others[word] &= others[word] - ONE
    return False
