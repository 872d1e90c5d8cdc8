"""Puts the recursion over targets to work: on runs to find deployments, and on all sets to prove them."""

import contextlib
from collections.abc import Generator, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.steiner.graph import Graph
from pareto_wsn.exact.steiner.lines import Line
from pareto_wsn.exact.steiner.outlook import Completions
from pareto_wsn.exact.steiner.subsets import MOST_TARGETS, Recursion, TooManyError, Tree
from pareto_wsn.exact.steiner.tours import tour
from pareto_wsn.exact.stepwise import overdrawn_types
from pareto_wsn.ledger.ledger import NEVER, Ledger
from pareto_wsn.problem.placements import Mask

TOUR_WORK = 5e8
FIRST_DEPTH = 0.005
LAST_DEPTH = 0.5


class Trees:
    """A tree may overdraw the stock, or hold two types on one site. Then it only bounds the front."""

    def __init__(self, ledger: Ledger, graph: Graph) -> None:
        self._ledger, self._graph, self._core = ledger, graph, ledger.placements.core
        self._random, self._depth, self._breadth = np.random.default_rng(0), FIRST_DEPTH, 200.0
        self._places = np.append(self._core.positions[graph.site[:-1], :2] @ [1, 1j], 0)
        self.exhausted = False  # whether the proof has gone as far as it can

    def learn(self, lines: Sequence[Line]) -> None:
        self._usages = np.array([line.usage for line in lines])
        self._completions = Completions.of(self._graph, lines)

    def improve(self, patience: int, work: float) -> Iterator[None]:
        """Try tours, among the nodes that the flows or the incumbents use, until so many in a row fail."""
        idle = 0
        while idle < patience and work > 0 and self._ledger.staircases.steps():
            before, idle = self._ledger.staircases.incumbents, idle + 1
            guide, allowed = self._neighbourhood()
            order = tour(self._graph, guide, self._places, self._random)
            work_left = 0.0
            try:
                _, work_left = yield from self._cheapest(allowed, self._wanted(np.inf), TOUR_WORK, order)
                self._breadth = min(self._breadth * (1.2 if work_left > 0.7 * TOUR_WORK else 0.9), len(guide))
            except TooManyError:
                self._breadth *= 0.6
            work -= TOUR_WORK - work_left
            if self._ledger.staircases.incumbents != before:
                idle = 0

    def prove(self, work: float) -> Iterator[None]:
        """Rule out all that is cheaper than the floors raised by a share, and double that while work is left."""
        with contextlib.suppress(TooManyError):
            while self._graph.covers.shape[1] <= MOST_TARGETS and not self.exhausted:
                wanted = self._wanted(self._depth)
                complete = np.array_equal(wanted, self._wanted(np.inf))
                branches, floors = [np.ones(len(self._graph.placement), dtype=np.bool_)], wanted.copy()
                while branches:
                    allowed, wanted = branches.pop(), np.minimum(wanted, self._ledger.ceilings())
                    trees, work = yield from self._cheapest(allowed, wanted, work)
                    if parts := self._parted(allowed, trees):
                        branches += parts
                        continue
                    for tree in trees:
                        floors[tree.size :] = np.minimum(floors[tree.size :], tree.price)
                    wanted = np.minimum(wanted, floors)
                self._ledger.raise_floors(np.minimum(floors, self._ledger.ceilings()))
                self._depth, self.exhausted = 2 * self._depth, complete

    def _wanted(self, depth: float) -> NDArray[np.int64]:
        """At each count, the price to beat."""
        ledger = self._ledger
        wanted = np.minimum(ledger.ceilings(), ledger.most * self._core.dearest + 1)
        if depth > LAST_DEPTH:
            return wanted
        floors = np.minimum(ledger.staircases.floors, wanted)
        return np.minimum(wanted, floors + (floors * depth).astype(np.int64) + 1)

    def _neighbourhood(self) -> tuple[NDArray[np.float64], Mask]:
        """How much each node is used by one line or incumbent, and the nodes that the next tour may use."""
        random, incumbents = self._random, self._ledger.staircases.incumbents
        guide = self._usages[random.integers(len(self._usages))]
        appeal = self._usages.max(axis=0) + 2 * guide
        for index, chosen in enumerate(random.permutation(len(incumbents))[:4]):
            held = np.isin(self._graph.placement, incumbents[chosen].deployment)
            appeal += held * (0.3 if index else 10)
            if not index and random.random() < 0.6:
                guide = held.astype(np.float64)
        appeal = (appeal + 0.003) * random.exponential(size=len(appeal))
        allowed = guide == 1
        allowed[np.argsort(-appeal)[: int(self._breadth) + 1]] = True
        return guide, allowed

    def _cheapest(
        self, allowed: Mask, wanted: NDArray[np.int64], work: float, order: Sequence[int] = ()
    ) -> Generator[None, None, tuple[list[Tree], float]]:
        """The staircase of trees that cost less than is wanted, each offered to the ledger; and the work left."""
        nodes = np.flatnonzero(np.append(allowed, True))
        outlook = self._completions.outlook(nodes, self._ledger.staircases.floors, wanted)
        if not len(outlook.limits):
            return [], work
        most_count = min(int(outlook.limits[0]), len(nodes))
        if cheapest := int(self._graph.price[:-1].min()):
            most_count = min(most_count, int(wanted[outlook.limits[-1]]) // cheapest)
        recursion = Recursion(self._graph.among(nodes), outlook, most_count, work)
        found = yield from (recursion.over_runs(order) if order else recursion.over_all_sets())
        trees = [tree._replace(nodes=nodes[tree.nodes].tolist()) for tree in found if tree.price < wanted[tree.size]]
        for tree in trees:
            deployment = tuple(self._graph.placement[tree.nodes].tolist())
            if self._crowded_node(tree) is None and not overdrawn_types(self._core, deployment):
                self._ledger.offer(deployment)
            yield
        return trees, recursion.work_left

    def _crowded_node(self, tree: Tree) -> int | None:
        shared = np.flatnonzero(np.diff(self._graph.site[tree.nodes]) == 0)
        return tree.nodes[shared[0]] if len(shared) else None

    def _parted(self, allowed: Mask, trees: list[Tree]) -> list[Mask]:
        """If a node of some tree shares its site, a deployment does without that node, or without the others."""
        for tree in trees:
            if (node := self._crowded_node(tree)) is not None:
                itself = np.arange(len(allowed)) == node
                return [allowed & ~itself, allowed & (itself | (self._graph.site[:-1] != self._graph.site[node]))]
        return []
