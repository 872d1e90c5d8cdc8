"""Lays placements out as bits, and runs one task of the search on them."""

import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import reverse_cuthill_mckee

from pareto_wsn.exact.search.state import BitGraph, Node, Rules, Stack, row_count
from pareto_wsn.exact.search.tree import FOUND, explore
from pareto_wsn.exact.symmetry import site_orbits
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.runtime.compiled import Bits, bitsets_of, pack

TASK_WORK = 10_000_000
MOST_BITS = 8192
MOST_TARGETS = 10_000  # rows are numbered in 16 bits


class Task(NamedTuple):
    """A subtree: its mixes by row, the bits placed, those that may follow, and the weights to start from."""

    mixes: NDArray[np.int64]
    placed: NDArray[np.int64]
    live: Bits
    dual: NDArray[np.float32]


def fits(placements: Placements) -> bool:
    return _span(placements) * 64 * placements.n_types <= MOST_BITS and placements.n_targets <= MOST_TARGETS


class Layout:
    """Of the core's placements. Safe to share between threads: each has its own scratch space."""

    def __init__(self, placements: Placements, rules: Rules) -> None:
        n_types, span = placements.n_types, _span(placements)
        offset = np.argsort(_neighbours_together(placements))
        bit = (offset[:, None] + np.arange(n_types) * span * 64).ravel()
        self._placement = np.full(n_types * span * 64, -1)
        self._placement[bit] = np.arange(len(placements))
        self._n_types, self._no_worse = n_types, placements.no_worse
        self._by_price = np.argsort(placements.prices, kind="stable")
        self._most_covered = int(np.diff(placements.covers.indptr).max())
        self._own = threading.local()

        words, twin = n_types * span, np.arange(len(self._placement))
        links = np.zeros((len(twin), words), dtype=np.uint64)
        links[bit] = bitsets_of(placements.links, words, bit)
        relays, self._usable = self._bits(placements.relays), self._bits(placements.usable)
        surcharge = np.zeros(len(twin), dtype=np.int64)
        least = np.tile(placements.prices, placements.n_sites)
        surcharge[bit] = (placements.placement_prices - least) * placements.usable
        targets = np.column_stack(
            [bitsets_of(placements.covered_by, words, bit), placements.demand.astype(np.uint64)]
        )
        targets = np.unique(targets[placements.demand > 0], axis=0)
        if rules.symmetry:
            twin[bit] = bit.reshape(-1, n_types)[_cycles(site_orbits(placements))].ravel()
        widest = np.argsort(
            -np.diff(placements.covers.indptr).reshape(-1, n_types).sum(axis=0), kind="stable"
        )
        self.graph = BitGraph(
            links=links,
            relays=relays,
            at_sink=self._bits(placements.at_sink),
            coverers=np.ascontiguousarray(targets[:, :-1]),
            demand=targets[:, -1].astype(np.int64),
            surcharge=surcharge,
            most_surcharge=int(surcharge.max()),
            twin=twin,
            widest=widest,
            span=span,
            rules=rules,
        )

    def root(self, n_mixes: int) -> Task:
        dual = np.full(row_count(self.graph, 0), 1 / len(self.graph.demand), dtype=np.float32)
        return Task(np.arange(n_mixes), np.empty(0, dtype=np.int64), self._usable, dual)

    def advance(
        self, mixes: NDArray[np.int64], task: Task, budgets: NDArray[np.int64] | None
    ) -> tuple[Deployment | None, list[Task]]:
        """Unlike mixes weaken each other's bound, so the root is bounded for all, and then parts them."""
        unlike = not len(task.placed) and self._parting_type(mixes[task.mixes]) is not None
        found, left = self.run(mixes, task, 0 if unlike else TASK_WORK, budgets)
        if found or not unlike or not left or (kind := self._parting_type(mixes[left[0].mixes])) is None:
            return found, left
        numbers = mixes[left[0].mixes, kind]
        few = numbers <= (numbers.min() + numbers.max()) // 2
        return None, [left[0]._replace(mixes=left[0].mixes[part]) for part in (few, ~few)]

    def run(
        self, mixes: NDArray[np.int64], task: Task, work: int, budgets: NDArray[np.int64] | None = None
    ) -> tuple[Deployment | None, list[Task]]:
        """As `advance`, for so much work and without parting mixes."""
        counts = mixes[task.mixes].sum(axis=1)
        ample = counts * self.graph.most_surcharge
        allowed = ample if budgets is None else np.minimum(budgets[task.mixes], ample)
        table = np.column_stack([mixes[task.mixes], allowed])
        stack, node = self._scratch(int(counts.max()) + 2)
        root, ranks = len(task.placed), self._stacking_ranks(mixes.max(axis=0))
        stack.placed[:root], stack.live[root], stack.dual[root, : len(task.dual)] = task[1:]
        stack.alive[root, : len(table)] = True
        outcome, depth = explore(self.graph, stack, node, table, ranks is not None, root, work)
        left = [
            Task(
                task.mixes[stack.alive[level, : len(table)]],
                stack.placed[:level].copy(),
                stack.live[level].copy(),
                stack.dual[level, : row_count(self.graph, level)].copy(),
            )
            for level in range(root, depth + 1)
        ]
        if outcome != FOUND:
            return None, left
        found = self._placement[stack.placed[:depth]]
        if ranks is not None:
            found = found[np.argsort(ranks[found % self._n_types])]
        strongest_on_site = {placement // self._n_types: placement for placement in found.tolist()}
        return tuple(sorted(strongest_on_site.values())), left

    def _parting_type(self, table: NDArray[np.int64]) -> int | None:
        """The dearest type in whose number the mixes differ, unless they differ in the two cheapest only."""
        kinds = self._by_price[2:]
        differing = kinds[np.ptp(table[:, kinds], axis=0) > 0]
        return int(differing[-1]) if len(differing) else None

    def _bits(self, mask: NDArray[np.bool_]) -> Bits:
        return pack(mask[self._placement] & (self._placement >= 0))

    def _stacking_ranks(self, most: NDArray[np.int64]) -> NDArray[np.int64] | None:
        """The types' strength, if keeping only each site's strongest sensor never spoils a deployment."""
        used = np.flatnonzero(most)
        ordered = (self._no_worse | self._no_worse.T)[np.ix_(used, used)].all()
        return self._no_worse.sum(axis=1) if ordered and self.graph.demand.max() == 1 else None

    def _scratch(self, depth: int) -> tuple[Stack, Node]:
        if getattr(self._own, "depth", 0) < depth:
            self._own.depth, stack = depth + 16, Stack.empty(self.graph, depth + 16)
            self._own.scratch = stack, Node.empty(self.graph, stack, self._most_covered)
        return self._own.scratch


def _span(placements: Placements) -> int:
    return -(-placements.n_sites // 64)


def _neighbours_together(placements: Placements) -> NDArray[np.int32]:
    """An order of the sites in which a bit's links fall into few words."""
    kind = int(np.diff(placements.links.indptr).reshape(-1, placements.n_types).sum(axis=0).argmin())
    links = placements.links[kind :: placements.n_types][:, kind :: placements.n_types]
    return reverse_cuthill_mckee(links.tocsr(), symmetric_mode=True)


def _cycles(labels: NDArray[np.int32]) -> NDArray[np.int64]:
    """For each item, the next with its label, round and round."""
    following = np.arange(len(labels))
    for label in np.flatnonzero(np.bincount(labels) > 1):
        members = np.flatnonzero(labels == label)
        following[members] = np.roll(members, 1)
    return following
