"""The rows of a node: targets still to cover, and rings that every route must cross."""

from pareto_wsn.exact.search.state import SENSOR_RINGS, SINK_RINGS, TARGET_ROWS, UPGRADES, Board, Node, Stack
from pareto_wsn.runtime.compiled import NONE, ONE, Bits, drop, has, inner, lowest, meet, popcount, put

HOPELESS = -1


@inner
def open_rows(board: Board, stack: Stack, node: Node, depth: int, sensors_left: int) -> int:
    """Fill in the node's rows and count them: 0 if it is a deployment, HOPELESS if it cannot become one."""
    for word in range(len(node.loose)):
        node.loose[word] = node.seen[word] = NONE
        node.anchored[word] = board.at_sink[word]
    for index in range(depth):
        put(node.loose, stack.placed[index])
    count = target_rows(board, node)
    absorb(board, stack, node, depth, node.anchored)
    for word in range(len(node.loose)):
        node.loose[word] &= ~node.seen[word]
    if count or meet(node.loose, node.loose):
        count = sink_rings(board, stack, node, depth, count, sensors_left)
    if count > 0 and board.rules.upgrades:
        count = upgraded_rows(board, stack, node, depth, count)
    if count > 0 and board.rules.rings:
        count = sensor_rings(board, stack, node, depth, count)
    return count


@inner
def target_rows(board: Board, node: Node) -> int:
    """The first sensor from the sink to cover a target has a parent that does not. A later one need not."""
    n_targets, count = len(board.demand), 0
    for target in range(n_targets):
        covered = 0
        for word in range(len(node.loose)):
            covered += popcount(board.coverers[target, word] & node.loose[word])
        if not covered:
            node.active[count], node.need[target] = target, 1
            count += 1
        if board.demand[target] > max(covered, 1):
            node.active[count], node.need[n_targets + target] = (
                n_targets + target,
                board.demand[target] - covered,
            )
            count += 1
    return count


@inner
def upgraded_rows(board: Board, stack: Stack, node: Node, depth: int, count: int) -> int:
    """Rows for the open targets again, as if each new sensor covered as much as a wider type on its site.

    Without them a small parent, which overlaps little, would let a wide child gain nearly all that it covers.
    """
    n_targets, live, n_rows, family, types_left = len(board.demand), stack.live[depth], count, 0, 0
    for kind in range(len(node.most)):
        types_left += node.most[kind] > 0
    for wide in board.widest:
        if not node.most[wide] or family >= min(UPGRADES, types_left - 1):
            continue
        for index in range(n_rows):
            target = node.active[index]
            if target < n_targets:
                row = (2 + family) * n_targets + target
                node.active[count], node.need[row] = row, 1
                count += 1
                for kind in range(len(node.most)):
                    for offset in range(board.span):
                        word = kind * board.span + offset
                        lanes = (
                            board.coverers[target, word] | board.coverers[target, wide * board.span + offset]
                        )
                        node.heads[row, word] = node.blockers[word, row] = lanes & live[word]
        family += 1
    return count


@inner
def absorb(board: Board, stack: Stack, node: Node, depth: int, reach: Bits) -> None:
    """Loose sensors within `reach` become seen and extend it: passing through them takes no new sensor."""
    grown = True
    while grown:
        grown = False
        for index in range(depth):
            lane = stack.placed[index]
            if has(reach, lane) and has(node.loose, lane) and not has(node.seen, lane):
                put(node.seen, lane)
                grown = True
                for word in range(len(reach)):
                    reach[word] |= board.links[lane, word]


@inner
def step_out(board: Board, stack: Stack, node: Node, depth: int) -> None:
    """Extend the reach by one new sensor, from the current layer."""
    for word in range(len(node.layer)):
        lanes = node.layer[word]
        while lanes:
            links = board.links[word * 64 + lowest(lanes)]
            lanes &= lanes - ONE
            for other in range(len(links)):
                node.reach[other] |= links[other]
    absorb(board, stack, node, depth, node.reach)


@inner
def sink_rings(board: Board, stack: Stack, node: Node, depth: int, count: int, sensors_left: int) -> int:
    """Layer j holds the lanes j new sensors from the sink. While something lies beyond, a route enters it.

    A lane further away than the sensors left can have no route, and stops being live.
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
        if (n_waiting or stranded) and ring < SINK_RINGS and board.rules.rings:
            row = TARGET_ROWS * len(board.demand) + ring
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
        step_out(board, stack, node, depth)
    for word in range(len(live)):
        live[word] &= node.seen[word]
        if n_waiting or node.loose[word] & ~node.seen[word]:
            return HOPELESS
    if not count:  # only routes are missing, and there are no rings: any live lane may help
        row = TARGET_ROWS * len(board.demand)
        node.active[0], node.need[row] = row, 1
        for word in range(len(live)):
            node.heads[row, word], node.blockers[word, row] = live[word], NONE
        return 1
    return count


@inner
def sensor_rings(board: Board, stack: Stack, node: Node, depth: int, count: int) -> int:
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
        absorb(board, stack, node, depth, node.reach)
        for word in range(len(live)):
            node.done[word] &= ~node.seen[word]
        for ring in range(SENSOR_RINGS):
            row = TARGET_ROWS * len(board.demand) + SINK_RINGS + SENSOR_RINGS * index + ring
            node.active[count], node.need[row] = row, 1
            count += 1
            for word in range(len(live)):
                node.layer[word] = node.reach[word] & live[word] & ~node.seen[word]
                node.seen[word] |= node.layer[word]
                node.heads[row, word], node.blockers[word, row] = node.layer[word], node.seen[word]
            if ring == SENSOR_RINGS - 1 or meet(node.layer, node.anchored):
                break
            step_out(board, stack, node, depth)
    return count


@inner
def list_rows(node: Node, live: Bits, count: int) -> bool:
    """List for each live lane the rows that it heads. False if some row has too few heads."""
    for word in range(len(live)):
        lanes = live[word]
        while lanes:
            node.n_rows[word * 64 + lowest(lanes)] = 0
            lanes &= lanes - ONE
    for index in range(count):
        row, n_heads = node.active[index], 0
        for word in range(len(live)):
            lanes = node.heads[row, word] & live[word]
            n_heads += popcount(lanes)
            while lanes:
                lane = word * 64 + lowest(lanes)
                lanes &= lanes - ONE
                node.rows[lane, node.n_rows[lane]] = row
                node.n_rows[lane] += 1
        if n_heads < node.need[row]:
            return False
    return True


@inner
def drop_dominated(board: Board, node: Node, live: Bits) -> None:
    """A lane goes if a live one of its type could stand in for it. Valid only where sensors may stack."""
    for word in range(len(live)):
        lanes = live[word]
        while lanes:
            lane = word * 64 + lowest(lanes)
            lanes &= lanes - ONE
            if has_stand_in(board, node, live, lane):
                drop(live, lane)


@inner
def has_stand_in(board: Board, node: Node, live: Bits, lane: int) -> bool:
    """Whether another lane covers the lane's open targets and makes every link of it that could matter."""
    first = (lane >> 6) // board.span * board.span
    others, anchored, some = node.layer, has(node.anchored, lane), ONE
    for word in range(first, first + board.span):
        others[word] = live[word] & node.anchored[word] if anchored else live[word]
    drop(others, lane)
    for index in range(node.n_rows[lane]):
        if node.rows[lane, index] < len(board.demand):
            some = NONE
            for word in range(first, first + board.span):
                others[word] &= board.coverers[node.rows[lane, index], word]
                some |= others[word]
            if not some:
                return False
    for far in range(len(live)):
        # Two anchored lanes both have a route without the link between them.
        linked = board.links[lane, far] & (live[far] | node.loose[far])
        linked &= ~node.anchored[far] if anchored else linked
        while linked:
            neighbour = far * 64 + lowest(linked)
            linked &= linked - ONE
            itself = first <= far < first + board.span and has(others, neighbour)
            some = NONE
            for word in range(first, first + board.span):
                others[word] &= board.links[neighbour, word]
                some |= others[word]
            if itself:
                put(others, neighbour)
            elif not some:
                return False
    some = NONE
    for word in range(first, first + board.span):
        some |= others[word]
    return bool(some)
