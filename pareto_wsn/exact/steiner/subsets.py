"""The cheapest trees of each count, by the recursion over sets of targets (held as bits)."""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.steiner.labels import COUNT, LEFT, NO_LABEL, NODE, RIGHT, Labels, Outlook, label_sets

MOST_LABELS = 8_000_000
MOST_SETS = 1 << 20
MOST_SPLITS = 6_000_000  # for the sets of one size
MOST_OFFERS = 4_000_000
SLICE_WORK = 20_000_000  # a unit of work takes a nanosecond or two
BLOCK = 4_000_000

Table = NDArray[np.int64]


class TooManyError(Exception):
    """The work allowed is spent, or the labels have outgrown the limits."""


class Tree(NamedTuple):
    """A node that two branches share is paid for twice, and listed once."""

    size: int
    price: int
    nodes: list[int]


class Recursion:
    """Sets are numbered as they are labelled, in rising size. It gives every tree that the outlook admits."""

    def __init__(self, graph: Graph, outlook: Outlook, most_count: int, work: float) -> None:
        if most_count * len(graph.price) > MOST_OFFERS:
            raise TooManyError
        self._graph, self._outlook, self.work_left = graph, outlook, work
        self._labels, self._n_sets = Labels.empty(outlook, most_count, MOST_LABELS, MOST_SETS), 0

    def trees(self, family: Table | None = None) -> Generator[None, None, list[Tree]]:
        """With a `family` of sets, in rising order, only the trees whose branches each cover one of them."""
        bits = 1 << np.arange(self._graph.covers.shape[1])
        live, masks, starts = list[Table](), bits, np.zeros(len(bits) + 1, dtype=np.int64)
        splits = np.empty((0, 2), dtype=np.int64)
        while True:
            first = self._n_sets
            yield from self._label(masks[:, None] & bits > 0, starts, splits)
            kept = np.flatnonzero(np.diff(self._labels.spans[first : self._n_sets + 1]))
            live.append(np.stack([masks[kept], first + kept]))
            if len(live) == len(bits):
                return self._sinks_trees() if len(masks) else []
            joins = yield from self._disjoint_pairs(live)
            if family is not None:
                joins = joins[family[np.searchsorted(family, joins[:, 0])] == joins[:, 0]]
            joins = joins[np.argsort(joins[:, 0])]
            starts = np.append(np.flatnonzero(np.diff(joins[:, 0], prepend=0)), len(joins))
            masks, splits = joins[starts[:-1], 0], np.ascontiguousarray(joins[:, 1:])

    def _disjoint_pairs(self, live: list[Table]) -> Generator[None, None, Table]:
        """The union and the two numbers of each pair of sets that make one of the next size."""
        joins, n_joins = [np.empty((0, 3), dtype=np.int64)], 0
        for small, large in zip(live[: (len(live) + 1) // 2], reversed(live), strict=False):
            step = BLOCK // max(large.shape[1], 1) + 1
            for block in (small[:, first : first + step] for first in range(0, small.shape[1], step)):
                a, b = np.nonzero(block[0, :, None] & large[0] == 0)
                pairs = np.column_stack([block[0, a] | large[0, b], block[1, a], large[1, b]])
                joins.append(pairs[pairs[:, 1] < pairs[:, 2]])
                self._spend(2 * block.shape[1] * large.shape[1] + 100 * len(pairs))
                if (n_joins := n_joins + len(joins[-1])) > MOST_SPLITS:
                    raise TooManyError
                yield
        return np.concatenate(joins)

    def _label(self, members: NDArray[np.bool_], starts: Table, splits: Table) -> Iterator[None]:
        if self._n_sets + len(members) > MOST_SETS:
            raise TooManyError
        while len(members):
            done, left = label_sets(
                self._graph, self._outlook, self._labels, members, starts, splits, self._n_sets, SLICE_WORK
            )
            if done < 0:
                raise TooManyError
            self._spend(SLICE_WORK - left)
            members, starts, self._n_sets = members[done:], starts[done:], self._n_sets + done
            yield

    def _spend(self, work: int) -> None:
        self.work_left -= work
        if self.work_left < 0:
            raise TooManyError

    def _sinks_trees(self) -> list[Tree]:
        """The sink's labels for the last set."""
        table, sink, trees = self._labels.table, len(self._graph.price) - 1, []
        begin, end = self._labels.spans[self._n_sets - 1 : self._n_sets + 1]
        for root in begin + np.flatnonzero(table[begin:end, NODE] == sink):
            waiting, nodes = [root], set()
            while waiting:
                if (label := waiting.pop()) != NO_LABEL:
                    nodes.add(int(table[label, NODE]))
                    waiting += [table[label, LEFT], table[label, RIGHT]]
            trees.append(
                Tree(int(table[root, COUNT]), int(self._labels.prices[root]), sorted(nodes - {sink}))
            )
        return trees
