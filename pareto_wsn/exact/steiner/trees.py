"""Runs the recursion over targets against the ledger, and proves floors with it."""

import contextlib
from collections.abc import Generator, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.flows.lines import Line
from pareto_wsn.exact.steiner.outlook import Completions
from pareto_wsn.exact.steiner.subsets import Recursion, TooManyError, Tree
from pareto_wsn.exact.stepwise import overdrawn_types
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.problem.placements import Mask

FIRST_RISE = 0.005
LAST_RISE = 0.5

Prices = NDArray[np.int64]  # for each count


class Trees:
    """A tree may overdraw the stock, or hold two types on one site. Then it only bounds the front."""

    def __init__(self, ledger: Ledger, graph: Graph) -> None:
        self._ledger, self._graph, self._core = ledger, graph, ledger.placements.core
        self._rise = FIRST_RISE
        self.exhausted = False  # whether the proof has gone as far as it can

    def prune_by(self, lines: Sequence[Line]) -> None:
        self._completions = Completions.of(self._graph, lines)

    def ceilings(self) -> Prices:
        """Where no deployment is known, more than any could cost."""
        return np.minimum(self._ledger.ceilings(), self._ledger.most * self._core.dearest + 1)

    def prove(self, work: float) -> Iterator[None]:
        """Raise all floors by a share, which doubles for as long as the work lasts."""
        with contextlib.suppress(TooManyError):
            while not self.exhausted:
                wanted, floors = self.ceilings(), self._ledger.staircases.floors
                reached = np.minimum(floors, wanted)
                raised = reached + (reached * min(self._rise, LAST_RISE)).astype(np.int64) + 1
                complete = self._rise > LAST_RISE or bool((raised >= wanted).all())
                wanted = wanted if complete else np.minimum(wanted, raised)
                branches = [np.ones(len(self._graph.placement), dtype=np.bool_)]
                while branches:
                    allowed, wanted = branches.pop(), np.minimum(wanted, self.ceilings())
                    trees, work = yield from self.cheapest(allowed, floors, wanted, work)
                    branches += (parts := self.parted(allowed, trees))
                    for tree in () if parts else trees:
                        wanted[tree.size :] = np.minimum(wanted[tree.size :], tree.price)
                self._ledger.raise_floors(np.minimum(wanted, self.ceilings()))
                self._rise, self.exhausted = 2 * self._rise, complete

    def cheapest(
        self, allowed: Mask, floors: Prices, wanted: Prices, work: float, family: NDArray | None = None
    ) -> Generator[None, None, tuple[list[Tree], float]]:
        """The staircase of trees under what is wanted, each offered to the ledger; and the work left."""
        nodes = np.flatnonzero(np.append(allowed, True))
        outlook = self._completions.outlook(nodes, floors, wanted)
        if not len(outlook.limits):
            return [], work
        most_count = min(int(outlook.limits[0]), len(nodes))
        if least := int(self._graph.price[:-1].min()):
            most_count = min(most_count, int(wanted[outlook.limits[-1]]) // least)
        recursion = Recursion(self._graph.among(nodes), outlook, most_count, work)
        found = yield from recursion.trees(family)
        trees = [t._replace(nodes=nodes[t.nodes].tolist()) for t in found if t.price < wanted[t.size]]
        for tree in trees:
            deployment = tuple(self._graph.placement[tree.nodes].tolist())
            if self._crowded_node(tree) is None and not overdrawn_types(self._core, deployment):
                self._ledger.offer(deployment)
            yield
        return trees, recursion.work_left

    def _crowded_node(self, tree: Tree) -> int | None:
        shared = np.flatnonzero(np.diff(self._graph.site[tree.nodes]) == 0)
        return tree.nodes[shared[0]] if len(shared) else None

    def parted(self, allowed: Mask, trees: list[Tree]) -> list[Mask]:
        """If a tree has two nodes on one site, a deployment does without one, or without all but that one."""
        for tree in trees:
            if (node := self._crowded_node(tree)) is not None:
                itself, site = np.arange(len(allowed)) == node, self._graph.site[:-1]
                return [allowed & ~itself, allowed & (itself | (site != site[node]))]
        return []
