"""The node's bound.

Give each row a weight. A bit's *gain* is the weight of the rows that it would serve under its best parent.
Any completion serves every row, so the gains of its sensors add up to at least the weighted needs; and they
add up to at most the greatest gains that the mix allows. If that is less, there is no completion.

Surcharges have a weight too, the *rate*. It comes off each gain, and the mix's budget is added back.

This holds for any weights. They are tuned in floating point, but are whole numbers whenever they prune.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.search.state import BitGraph, Node
from pareto_wsn.runtime.compiled import NONE, ONE, Bits, drop, has, inner, lightest_bit, lowest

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
LEAST_TOLL = 50  # the weight of the greatest surcharge


@inner
def survives(graph: BitGraph, node: Node, live: Bits, alive: NDArray, dual: NDArray, n_rows: int) -> bool:
    """Tune the weights to refute the node, and drop the bits and the mixes that they rule out on the way."""
    n_bits: Any = np.int64(0)  # Numba would compile each callee once more for a plain constant
    for word in range(len(live)):
        bits = live[word]
        while bits:
            bit = word * 64 + lowest(bits)
            bits &= bits - ONE
            node.bits[n_bits], node.usage[bit] = bit, 0
            n_bits += 1
    for index in range(n_rows):
        node.momentum[node.active[index]] = 0
    best = earlier = 1e9
    deadline = node.effort[1] + MOST_WORK
    for turn in range(ROUNDS):
        needed = whole_weights(node, dual, n_rows)
        # Between checks each bit looks only near its last parent: far cheaper, but too low to prune by.
        exact = turn % CHECK_EVERY == 0
        find_gains(graph, node, live, n_bits, exact)
        mix, slack = roomiest_mix(node, alive, needed)
        if slack < 0 and not exact:
            exact = not exact  # a literal True would make Numba compile find_gains a second time
            find_gains(graph, node, live, n_bits, exact)
            mix, slack = roomiest_mix(node, alive, needed)
        if slack < 0:
            return False
        if exact:
            keep_possible_mixes(node, alive, needed)
            n_bits = keep_affordable_bits(graph, node, live, n_bits, slack)
            best = min(best, slack / needed)
        spread_mix(graph, node, node.left[mix], n_bits, n_rows)
        if turn % CHECK_EVERY == 0:
            if (earlier - best) * PATIENCE < best or node.effort[1] > deadline:
                break
            earlier = best
        move_weights(node, dual, n_rows, 1 + slack / needed)
        if graph.most_surcharge:
            move_rate(graph, node, n_bits, node.budget[mix])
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
def find_gains(graph: BitGraph, node: Node, live: Bits, n_bits: int, exact: bool) -> None:
    """Each bit's gain, and each type's greatest. A bit with no parent at all loses NO_PARENT."""
    for kind in range(len(node.most)):
        for rank in range(node.most[kind] + 1):
            node.top[kind, rank] = 0
    work, kind, rate = 0, 0, node.rate[0]
    for index in range(n_bits):
        bit = node.bits[index]
        while bit >= (kind + 1) * graph.span * 64:
            kind += 1
        rows, n_rows, gain = node.rows[bit], node.n_rows[bit], 0
        if rate:
            gain -= int(rate * graph.surcharge[bit])
        for entry in range(n_rows):
            gain += node.weight[rows[entry]]
        work += 2 * n_rows + 25
        parent = -1
        if graph.rules.parents and not has(node.anchored, bit):  # an anchored parent blocks nothing
            lost, near = NO_PARENT, node.parent[bit] >> 6
            for word in range(0 if exact else max(near, 0), len(live) if exact else near + 1):
                # The last sensor of a type cannot hang from another new one of that type.
                alone = node.most[kind] == 1 and kind * graph.span <= word < (kind + 1) * graph.span
                present = node.loose[word] | (NONE if alone else live[word])
                parents = graph.links[bit, word] & graph.relays[word] & present
                if parents:
                    found = lightest_bit(rows, n_rows, node.weight, node.blockers[word], parents)
                    work += n_rows + 12
                    if found >> 6 < lost:
                        lost, parent = found >> 6, word * 64 + (found & 63)
            gain -= lost
        node.gain[bit], node.parent[bit] = gain, parent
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
    if node.budget[mix]:
        slack += int(node.rate[0] * node.budget[mix]) + 1  # rounded up, as the bits' are rounded down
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
    """A bit would take the place of its type's last counted gain, and may fall short of it by the slack."""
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
def keep_affordable_bits(graph: BitGraph, node: Node, live: Bits, n_bits: int, slack: int) -> int:
    kept = kind = 0
    for index in range(n_bits):
        bit = node.bits[index]
        while bit >= (kind + 1) * graph.span * 64:
            kind += 1
        spare = node.gain[bit] - node.least_gain[kind]
        if node.gain[bit] < -NO_PARENT // 2 or not node.most[kind] or (spare < 0 and graph.rules.fixing):
            drop(live, bit)
        else:
            node.bits[kept], node.room[bit] = bit, min(1.0, (max(spare, 0) + 1) / (slack + 1))
            kept += 1
    return kept


@inner
def spread_mix(graph: BitGraph, node: Node, left: NDArray, n_bits: int, n_rows: int) -> None:
    """Share each type's sensors among its bits by a soft maximum of gain, and see how each row is served."""
    for index in range(n_rows):
        node.served[node.active[index]] = 0
    first = 0
    for kind in range(len(node.most)):
        last, total, top = first, np.float32(1e-9), node.top[kind, 0]
        sharpness = np.float32(1 / (8 * (SOFTNESS * top + 1)))
        while last < n_bits and node.bits[last] < (kind + 1) * graph.span * 64:
            share = max(
                np.float32(0), np.float32(1) + np.float32(node.gain[node.bits[last]] - top) * sharpness
            )
            share *= share
            share *= share
            node.share[last] = share * share  # (1 + x/8)^8 stands in for exp(x)
            total += node.share[last]
            last += 1
        scale = np.float32(left[kind]) / total
        for index in range(first, last):
            node.share[index] *= scale
            bit, share = node.bits[index], node.share[index]
            node.usage[bit] = np.float32(0.7) * node.usage[bit] + share
            if share > NEGLIGIBLE:
                rows, parent = node.rows[bit], max(node.parent[bit], 0)
                blockers = node.blockers[parent >> 6]
                blocking = NONE if node.parent[bit] < 0 else ONE << np.uint64(parent & 63)
                for entry in range(node.n_rows[bit]):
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


@inner
def move_rate(graph: BitGraph, node: Node, n_bits: int, budget: int) -> None:
    """The rate rises while the sensors, as they were last shared out, overspend the budget."""
    spent = 1e-9
    for index in range(n_bits):
        spent += node.share[index] * graph.surcharge[node.bits[index]]
    toll = node.rate[0] * graph.most_surcharge * (1 + 4 * STEP * (spent - budget) / (spent + budget))
    node.rate[0] = min(max(toll, LEAST_TOLL), TOTAL_WEIGHT) / graph.most_surcharge
