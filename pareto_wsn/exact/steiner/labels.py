"""The kernel of Dreyfus and Wagner's recursion over sets of targets, with a staircase at each node.

A *label* is a tree that hangs below a node and covers a set of targets; its count and price leave the node
out. It joins two labels of that node, or extends one of a child.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.runtime.compiled import inlined, kernel

ABSENT = 1 << 61
NO_LABEL = -1
NODE, COUNT, LEFT, RIGHT, EARLIER = range(5)  # EARLIER: another label of the same node and set


class Outlook(NamedTuple):
    """What a label needs to be worth keeping. A *corner* is a count, and a price to beat with that many."""

    fees: NDArray[np.float64]  # for each line
    rest: NDArray[np.float64]  # node, line -> the bound, plus the reduced cost of reaching the node
    depths: NDArray[np.float64]  # node, target, line
    limits: NDArray[np.int64]  # for each corner, falling
    room: NDArray[np.float64]  # corner, line -> the most that price + fee * count may be


class Labels(NamedTuple):
    """The labels of set s are those from `spans[s]` up to `spans[s + 1]`. The rest is scratch space."""

    table: NDArray[np.int32]
    prices: NDArray[np.int64]
    spans: NDArray[np.int64]
    offers: NDArray[np.int64]  # count, node -> the least price offered
    origins: NDArray[np.int32]  # count, node -> the labels that made the offer
    waiting: NDArray[np.int32]  # count -> the nodes with an offer
    n_waiting: NDArray[np.int64]
    least: NDArray[np.int64]  # node -> its least price so far for this set
    latest: NDArray[np.int64]  # node -> its last label in some set
    seen: NDArray[np.int64]  # the nodes of this set
    rest: NDArray[np.float64]  # node, line -> what completing this set's label costs at least
    targets: NDArray[np.int64]  # of this set

    @classmethod
    def empty(cls, outlook: Outlook, most_count: int, most_labels: int, most_sets: int) -> Self:
        n_nodes, n_targets, _ = outlook.depths.shape
        grid = (most_count + 1, n_nodes)
        return cls(
            table=np.empty((most_labels, 5), dtype=np.int32),
            prices=np.empty(most_labels, dtype=np.int64),
            spans=np.zeros(most_sets + 1, dtype=np.int64),
            offers=np.full(grid, ABSENT),
            origins=np.empty((*grid, 2), dtype=np.int32),
            waiting=np.empty(grid, dtype=np.int32),
            n_waiting=np.zeros(most_count + 1, dtype=np.int64),
            least=np.full(n_nodes, ABSENT),
            latest=np.full(n_nodes, NO_LABEL),
            seen=np.empty(n_nodes, dtype=np.int64),
            rest=np.empty_like(outlook.rest),
            targets=np.empty(n_targets, dtype=np.int64),
        )


@kernel
def label_sets(
    graph: Graph,
    outlook: Outlook,
    labels: Labels,
    members: NDArray,
    starts: NDArray,
    splits: NDArray,
    first: int,
    work: int,
) -> tuple[int, int]:
    """Label set `first + i`, of the targets `members[i]`, by joining the pairs of sets `splits[starts[i]:]`.

    Gives how many sets were done, or -1 if the labels ran out; and the work left. It stops at none.
    """
    table, prices, spans, latest = labels.table, labels.prices, labels.spans, labels.latest
    none = np.int64(NO_LABEL)
    for index in range(len(members)):
        size = 0
        for target in range(members.shape[1]):
            if members[index, target]:
                labels.targets[size] = target
                size += 1
        for node in range(len(latest) if size == 1 else 0):
            if graph.covers[node, labels.targets[0]]:
                _offer(labels, node, np.int64(0), np.int64(0), none, none)
        for split in range(starts[index], starts[index + 1]):
            one, other = splits[split, 0], splits[split, 1]
            for left in range(spans[one], spans[one + 1]):
                latest[table[left, NODE]] = left
            work -= 10 + spans[one + 1] - spans[one] + spans[other + 1] - spans[other]
            for right in range(spans[other], spans[other + 1]):
                top = np.int64(table[right, NODE])
                mate = latest[top]
                while spans[one] <= mate < spans[one + 1]:
                    count = np.int64(table[mate, COUNT]) + table[right, COUNT]
                    _offer(labels, top, count, prices[mate] + prices[right], mate, right)
                    mate, work = np.int64(table[mate, EARLIER]), work - 2
        end, spent = _accept_offers(graph, outlook, labels, size, spans[first + index])
        if end < 0:
            return -1, work
        spans[first + index + 1], work = end, work - spent
        if work < 0:
            return index + 1, work
    return len(members), work


@inlined
def _offer(labels: Labels, node: int, count: int, price: int, left: int, right: int) -> None:
    if count < len(labels.offers) and price < labels.offers[count, node]:
        if labels.offers[count, node] == ABSENT:
            labels.waiting[count, labels.n_waiting[count]] = node
            labels.n_waiting[count] += 1
        labels.offers[count, node] = price
        labels.origins[count, node, 0], labels.origins[count, node, 1] = left, right


@inlined
def _accept_offers(graph: Graph, outlook: Outlook, labels: Labels, size: int, begin: int) -> tuple[int, int]:
    """In rising count, each offer cheaper than those before becomes a label, and goes to the parents."""
    table, least, rest, end, n_seen, work = labels.table, labels.least, labels.rest, begin, 0, 0
    for count in range(len(labels.offers)):
        for index in range(labels.n_waiting[count]):
            node = np.int64(labels.waiting[count, index])
            price, labels.offers[count, node] = labels.offers[count, node], ABSENT
            if price >= least[node]:
                continue
            if least[node] == ABSENT:
                labels.seen[n_seen], labels.latest[node] = node, NO_LABEL
                n_seen, work = n_seen + 1, work + 8 * size
                for line in range(rest.shape[1]):
                    total = outlook.rest[node, line]
                    for member in range(size):
                        total -= outlook.depths[node, labels.targets[member], line]
                    rest[node, line] = total
            least[node], work = price, work + 20 + 3 * len(outlook.limits)
            if not _promising(outlook, rest, node, count, price, count + graph.hops[node]):
                continue
            if end == len(table):
                return -1, work
            table[end, NODE], table[end, COUNT], table[end, EARLIER] = node, count, labels.latest[node]
            table[end, LEFT], table[end, RIGHT] = (
                labels.origins[count, node, 0],
                labels.origins[count, node, 1],
            )
            labels.prices[end], labels.latest[node] = price, end
            price += graph.price[node]
            for arc in range(graph.starts[node], graph.starts[node + 1]):
                if price < least[graph.tails[arc]]:
                    _offer(labels, np.int64(graph.tails[arc]), count + 1, price, end, np.int64(NO_LABEL))
            end, work = end + 1, work + 2 * (graph.starts[node + 1] - graph.starts[node])
        labels.n_waiting[count] = 0
    for index in range(n_seen):
        least[labels.seen[index]] = ABSENT
    return end, work + len(labels.offers)


@inlined
def _promising(outlook: Outlook, rest: NDArray, node: int, count: int, price: int, fewest: int) -> bool:
    """Whether at some corner no line rules out every completion."""
    n_lines = len(outlook.fees)
    for corner in range(len(outlook.limits)):
        if outlook.limits[corner] < fewest:
            return False
        line = 0
        while (
            line < n_lines
            and price + outlook.fees[line] * count + rest[node, line] <= outlook.room[corner, line]
        ):
            line += 1
        if line == n_lines:
            return True
    return False
