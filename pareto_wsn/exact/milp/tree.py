"""The open nodes of a branch-and-cut tree, which several workers may share."""

import heapq
import itertools
import math
import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.milp.branching import Split
from pareto_wsn.exact.milp.relaxation_lp import Branch

PLUNGE = 0.3  # the share of the gap by which a child may trail the best node and still go next


class Node(NamedTuple):
    bound: float
    branches: tuple[Branch, ...]
    banned: NDArray[np.uint8]  # columns, packed
    origin: tuple[Split, int, float] | None = None  # the split, which side, and the bound before it
    rounds: tuple[float, ...] = ()  # the bound after each round of cuts so far


class Tree:
    """The open nodes of one question: the least price with at most `limit` sensors, or the fewest sensors."""

    def __init__(self, limit: int | None, n_columns: int) -> None:
        self.limit = limit
        self._numbers, self._lock = itertools.count(), threading.Lock()
        self._waiting = [(0.0, 0, Node(0.0, (), np.packbits(np.zeros(n_columns, dtype=np.bool_))))]
        self._taken: dict[int, float] = {}  # thread -> the bound of its node

    def exchange(self, children: list[Node], cutoff: float, wanted: bool) -> Node | None:
        """Hand in what became of this thread's node, and take another: a child if it is nearly the best."""
        with self._lock:
            self._taken.pop(threading.get_ident(), None)
            children.sort(key=lambda node: -node.bound)
            least = self._waiting[0][0] if self._waiting else math.inf
            near = wanted and children and children[-1].bound <= least + PLUNGE * max(cutoff - least, 0)
            node = children.pop() if near else None
            for child in children:
                heapq.heappush(self._waiting, (child.bound, -next(self._numbers) - 1, child))
            if wanted and node is None and self._waiting:
                node = heapq.heappop(self._waiting)[2]
            if node is not None:
                self._taken[threading.get_ident()] = node.bound
            return node

    def bound(self) -> float:
        """Of all that could beat the cutoffs so far."""
        with self._lock:
            return min([*self._taken.values(), *(bound for bound, *_ in self._waiting[:1])], default=math.inf)
