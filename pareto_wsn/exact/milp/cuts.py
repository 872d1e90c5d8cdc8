"""Directed cuts, found by maximum flow.

Flow leaves the sink, enters a placement through one of its arcs (capacity x), and passes from a placement to
its site (capacity y), where the next arcs start. A deployment's tree carries one unit to each of its sensors,
and so to each target. Every cut of this network is therefore a valid row.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from pareto_wsn.exact.milp.arborescence import SINK, Arcs
from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.reach import row

UNIT = 100_000
VIOLATED = 0.97

Cut = tuple[int, ...]
"""Variables that add up to at least 1, numbered with each y first, then each x."""


class Separator:
    def __init__(self, placements: Placements, arcs: Arcs, targets: list[int]) -> None:
        self._placements, self._targets = placements, targets
        size = len(placements)
        self._source, self._drain = size + placements.n_sites, size + placements.n_sites + 1
        parents = np.where(arcs.parent == SINK, self._source, size + arcs.parent)
        self._tails = np.append(arcs.usable, parents)
        self._heads = np.append(size + arcs.usable // placements.n_types, arcs.child)

    def violated(self, values: NDArray[np.float64]) -> Iterator[Cut]:
        for target in self._targets:
            yield from self._cut_before(row(self._placements.covered_by, target), values)

    def _cut_before(self, goals: NDArray, values: NDArray[np.float64]) -> Iterator[Cut]:
        used = np.flatnonzero(values > 1 / UNIT)
        tails = np.append(self._tails[used], goals)
        heads = np.append(self._heads[used], np.full(len(goals), self._drain))
        capacity = np.append(values[used] * UNIT, np.full(len(goals), 2 * UNIT)).astype(np.int32)
        network = csr_array((capacity, (tails, heads)), shape=(self._drain + 1,) * 2)
        result = maximum_flow(network, self._source, self._drain)
        if result.flow_value >= VIOLATED * UNIT:
            return
        # The side that can still reach the goals is small, which keeps the row short.
        near = np.zeros(self._drain + 1, dtype=np.bool_)
        near[breadth_first_order((network - result.flow > 0).T, self._drain, return_predecessors=False)] = (
            True
        )
        # A site that holds nothing costs no capacity on either side; inside, its few y replace many x.
        idle = np.ones_like(near)
        idle[self._tails[used]] = idle[self._heads[used]] = idle[: len(self._placements)] = False
        idle[self._source] = False
        feeding = np.zeros_like(near)
        feeding[self._tails[near[self._heads]]] = True
        near |= idle & feeding
        yield tuple(np.flatnonzero(~near[self._tails] & near[self._heads]).tolist())
