"""The node's bound.

Give each row a weight. A lane's *gain* is the weight of the rows that it would serve under its best parent.
Any completion serves every row, so the gains of its sensors add up to at least the weighted needs; and they
add up to at most the greatest gains that the mix allows. If that is less, there is no completion.

This holds for any weights. They are tuned in floating point, but are whole numbers whenever they prune.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.search.state import Board, Node
from pareto_wsn.runtime.compiled import NONE, ONE, Bits, drop, has, inner, lightest_lane, lowest

TOTAL_WEIGHT = 65_000  # so that any sum of weights fits in 16 bits
NO_PARENT = 1 << 40
LEAST_WEIGHT = 0.02  # of the mean: a weight of zero could never grow
SOFTNESS = 0.035
STEP = 0.1
MOMENTUM = 0.7
NEGLIGIBLE = 0.01
ROUNDS = 41
CHECK_EVERY = 4
PATIENCE = 6.0
MOST_WORK = 300_000_000


@inner
def survives(board: Board, node: Node, live: Bits, alive: NDArray, dual: NDArray, n_rows: int) -> bool:
    """Tune the weights to refute the node, and drop the lanes and the mixes that they rule out on the way."""
    n_lanes: Any = np.int64(0)  # Numba would compile each callee once more for a plain constant
    for word in range(len(live)):
        lanes = live[word]
        while lanes:
            lane = word * 64 + lowest(lanes)
            lanes &= lanes - ONE
            node.lanes[n_lanes], node.usage[lane] = lane, 0
            n_lanes += 1
    for index in range(n_rows):
        node.momentum[node.active[index]] = 0
    best = earlier = 1e9
    deadline = node.effort[1] + MOST_WORK
    for turn in range(ROUNDS):
        needed = whole_weights(node, dual, n_rows)
        # Between checks each lane looks only near its last parent: far cheaper, but too low to prune by.
        exact = turn % CHECK_EVERY == 0
        find_gains(board, node, live, n_lanes, exact)
        mix, slack = roomiest_mix(node, alive, needed)
        if slack < 0 and not exact:
            exact = not exact  # a literal True would make Numba compile find_gains a second time
            find_gains(board, node, live, n_lanes, exact)
            mix, slack = roomiest_mix(node, alive, needed)
        if slack < 0:
            return False
        if exact:
            keep_possible_mixes(node, alive, needed)
            n_lanes = keep_affordable_lanes(board, node, live, n_lanes, slack)
            best = min(best, slack / needed)
        spread_mix(board, node, node.left[mix], n_lanes, n_rows)
        if turn % CHECK_EVERY == 0:
            if (earlier - best) * PATIENCE < best or node.effort[1] > deadline:
                break
            earlier = best
        move_weights(node, dual, n_rows, 1 + slack / needed)
    return True


@inner
def whole_weights(node: Node, dual: NDArray, n_rows: int) -> int:
    """Scale the dual to add up to 1, round it to whole weights, and give the weighted needs."""
    total = 1e-30
    for index in range(n_rows):
        total += dual[node.active[index]]
    scale, total = 1 / total, 0.0
    for index in range(n_rows):
        row = node.active[index]
        dual[row] = max(dual[row] * scale, LEAST_WEIGHT / n_rows)
        total += dual[row]
    scale, needed = TOTAL_WEIGHT / total, 0
    for index in range(n_rows):
        row = node.active[index]
        node.weight[row] = int(dual[row] * scale)
        needed += node.weight[row] * node.need[row]
    return needed


@inner
def find_gains(board: Board, node: Node, live: Bits, n_lanes: int, exact: bool) -> None:
    """Each lane's gain, and each type's greatest. A lane with no parent at all gets a negative gain."""
    for kind in range(len(node.most)):
        for rank in range(node.most[kind] + 1):
            node.top[kind, rank] = 0
    work = kind = 0
    for index in range(n_lanes):
        lane = node.lanes[index]
        while lane >= (kind + 1) * board.span * 64:
            kind += 1
        rows, n_rows, gain = node.rows[lane], node.n_rows[lane], 0
        for entry in range(n_rows):
            gain += node.weight[rows[entry]]
        work += 2 * n_rows + 25
        parent = -1
        if board.rules.parents and not has(node.anchored, lane):  # an anchored parent blocks nothing
            lost, near = NO_PARENT, node.parent[lane] >> 6
            for word in range(0 if exact else max(near, 0), len(live) if exact else near + 1):
                # The last sensor of a type cannot hang from another new one of that type.
                alone = node.most[kind] == 1 and kind * board.span <= word < (kind + 1) * board.span
                parents = board.links[lane, word] & (node.loose[word] | (NONE if alone else live[word]))
                if parents:
                    found = lightest_lane(rows, n_rows, node.weight, node.blockers[word], parents)
                    work += n_rows + 12
                    if found >> 6 < lost:
                        lost, parent = found >> 6, word * 64 + (found & 63)
            gain -= lost
        node.gain[lane], node.parent[lane] = gain, parent
        rank = node.most[kind] - 1
        if gain > node.top[kind, rank]:
            while rank and node.top[kind, rank - 1] < gain:
                node.top[kind, rank] = node.top[kind, rank - 1]
                rank -= 1
            node.top[kind, rank] = gain
    node.effort[1] += work
    for kind in range(len(node.most)):
        for rank in range(node.most[kind]):
            node.totals[kind, rank + 1] = node.totals[kind, rank] + node.top[kind, rank]


@inner
def slack_of(node: Node, mix: int, needed: int) -> int:
    slack = -needed
    for kind in range(len(node.most)):
        slack += node.totals[kind, node.left[mix, kind]]
    return slack


@inner
def roomiest_mix(node: Node, alive: NDArray, needed: int) -> tuple[int, int]:
    roomiest, most = 0, -1
    for mix in range(len(alive)):
        if alive[mix]:
            slack = slack_of(node, mix, needed)
            if slack > most:
                roomiest, most = mix, slack
    return roomiest, most


@inner
def keep_possible_mixes(node: Node, alive: NDArray, needed: int) -> None:
    """A lane would take the place of its type's last counted gain, and may fall short of it by the slack."""
    for kind in range(len(node.most)):
        node.least_gain[kind], node.most[kind] = NO_PARENT, 0
    for mix in range(len(alive)):
        slack = slack_of(node, mix, needed) if alive[mix] else -1
        alive[mix] = slack >= 0
        for kind in range(len(node.most) * (slack >= 0)):
            if node.left[mix, kind]:
                node.least_gain[kind] = min(
                    node.least_gain[kind], node.top[kind, node.left[mix, kind] - 1] - slack
                )
                node.most[kind] = max(node.most[kind], node.left[mix, kind])


@inner
def keep_affordable_lanes(board: Board, node: Node, live: Bits, n_lanes: int, slack: int) -> int:
    kept = kind = 0
    for index in range(n_lanes):
        lane = node.lanes[index]
        while lane >= (kind + 1) * board.span * 64:
            kind += 1
        spare = node.gain[lane] - node.least_gain[kind]
        if node.gain[lane] < 0 or not node.most[kind] or (spare < 0 and board.rules.fixing):
            drop(live, lane)
        else:
            node.lanes[kept], node.room[lane] = lane, min(1.0, (max(spare, 0) + 1) / (slack + 1))
            kept += 1
    return kept


@inner
def spread_mix(board: Board, node: Node, left: NDArray, n_lanes: int, n_rows: int) -> None:
    """Share each type's sensors among its lanes by a soft maximum of gain, and see how each row is served."""
    for index in range(n_rows):
        node.served[node.active[index]] = 0
    first = 0
    for kind in range(len(node.most)):
        last, total, top = first, np.float32(1e-9), node.top[kind, 0]
        sharpness = np.float32(1 / (8 * (SOFTNESS * top + 1)))
        while last < n_lanes and node.lanes[last] < (kind + 1) * board.span * 64:
            share = max(
                np.float32(0), np.float32(1) + np.float32(node.gain[node.lanes[last]] - top) * sharpness
            )
            share *= share
            share *= share
            node.share[last] = share * share  # (1 + x/8)^8 stands in for exp(x)
            total += node.share[last]
            last += 1
        scale = np.float32(left[kind]) / total
        for index in range(first, last):
            lane, share = node.lanes[index], node.share[index] * scale
            node.usage[lane] = np.float32(0.7) * node.usage[lane] + share
            if share > NEGLIGIBLE:
                rows, parent = node.rows[lane], max(node.parent[lane], 0)
                blockers = node.blockers[parent >> 6]
                blocking = NONE if node.parent[lane] < 0 else ONE << np.uint64(parent & 63)
                for entry in range(node.n_rows[lane]):
                    node.served[rows[entry]] += share * np.float32(blockers[rows[entry]] & blocking == NONE)
        first = last


@inner
def move_weights(node: Node, dual: NDArray, n_rows: int, mean_service: float) -> None:
    """Rows served less than the mean gain weight, by a factor and with momentum."""
    for index in range(n_rows):
        row = node.active[index]
        fair = node.need[row] * mean_service
        change = MOMENTUM * node.momentum[row] + 2 * STEP * (fair - node.served[row]) / (
            fair + node.served[row]
        )
        node.momentum[row] = change
        dual[row] *= 1 + change if change > 0 else 1 / (1 - change)
