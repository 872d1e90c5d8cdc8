"""Bounds on price + fee * count from the flow relaxation. Each is a line under the whole front.

The arcs of a tree descend from the sink's depth to 0 for each target, so their gains add up to at least the
sink's depths. A node costs no less than its best arc gains, but for an excess; all excesses come off the
bound. This holds for any depths. Good ones come from Chambolle and Pock's primal-dual steps.
"""

from typing import Self

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.steiner.ascent import ascend
from pareto_wsn.exact.steiner.flows import Floats, arc_gains, move_depths, move_flows
from pareto_wsn.exact.steiner.graph import Graph
from pareto_wsn.exact.steiner.vectors import VECTOR_WIDTH

MOST_TURNS = 30
FIRST_PACE = 10.0  # of the flows against the depths, which must wait until the pool has the arcs that matter
LAST_PACE = 0.05
WARM_ROUNDS = 6
LEAVE = 0.98
MARGIN = 1e-9  # far above the rounding error of sums in double precision


class Line:
    """`bound` is the best so far, and `depths` gave it. `usage` says how much of each node the flows buy."""

    def __init__(self, graph: Graph, fee: float, like: Self | None = None) -> None:
        """It starts where the line that it is `like` stands, or else from the dual ascent."""
        self._graph, self.fee = graph, fee
        self.costs: NDArray[np.float64] = graph.price[:-1].astype(np.float64) + fee
        dearest = max(self.costs.max(), 1.0)
        self._unit = float(np.exp(np.log(self.costs.clip(dearest / 30)).mean()))
        padding = ((0, 0), (0, -graph.covers.shape[1] % VECTOR_WIDTH))
        self._free = np.pad(~graph.covers, padding).astype(np.float32)
        self.usage: NDArray
        self.depths: NDArray[np.float64]
        self._depth: Floats
        self._pool: NDArray[np.int64]
        self._flow: Floats
        if like is None:
            self._depth = np.pad(ascend(graph, self.costs) / self._unit, padding).astype(
                np.float32, order="C"
            )
            self._pool, self._flow = np.empty(0, dtype=np.int64), self._depth[:0]
            self._age, self.usage = 0, np.zeros(len(self.costs))
        else:
            scale = (like.usage @ self.costs + 1) / (like.value + 1) * like._unit / self._unit
            self._depth, self._pool, self._flow = like._depth * np.float32(scale), like._pool, like._flow
            self._age, self.usage = min(like._age, WARM_ROUNDS), like.usage
        self.bound, self.depths = 0.0, np.zeros(graph.covers.shape)
        self.bounds: list[float] = []  # after each round
        self._price_arcs(self._depth)

    @property
    def value(self) -> float:
        """What the flows cost. They are not quite conserved, so it only hints where the bound will end."""
        return float(self.usage @ self.costs)

    def floors(self, most: int) -> NDArray[np.int64]:
        floors = self.bound * (1 - MARGIN) - self.fee * (1 + MARGIN) * np.arange(most + 1)
        return np.ceil(floors.clip(0, 2.0**62)).astype(np.int64)

    def improve(self) -> None:
        """One round of steps on the pool of arcs."""
        self._age += 1
        pace, turns = LAST_PACE + FIRST_PACE / self._age, min(3 + self._age // 2, MOST_TURNS)
        ends = np.column_stack([self._graph.tails[self._pool], self._graph.heads[self._pool]])
        degrees = np.bincount(ends.ravel(), minlength=len(self._depth)).clip(1).astype(np.float32)
        rates = self._free / (pace * degrees[:, None])
        costs, level = (self.costs[ends[:, 1]] / self._unit).astype(np.float32), self._flow.max(axis=1)
        excess, total = np.zeros_like(self._depth), np.zeros_like(self._depth)
        for _ in range(turns):
            move_flows(ends, costs, self._flow, level, self._depth, excess, pace / 2)
            move_depths(self._depth, rates, excess, total)
        self.usage = np.bincount(ends[:, 1], level, minlength=len(self.costs))
        self._price_arcs(total / np.float32(turns), level > 0)

    def reduced_costs(self) -> NDArray[np.float64]:
        """What each arc's head costs above the arc's gain, if anything."""
        depth = np.zeros_like(self._depth)
        depth[:, : self.depths.shape[1]] = self.depths
        # Rounding the depths to single precision moves a gain by less than this.
        blur = self.depths.max(axis=0).sum() * 2.0**-22
        return (self.costs[self._graph.heads] - self._at_least(self._gains(depth)[0]) - blur).clip(0)

    def _gains(self, depth: Floats) -> tuple[Floats, NDArray[np.int64]]:
        gains, best = np.empty(len(self._graph.tails), np.float32), np.zeros(len(self.costs), np.int64)
        arc_gains(self._graph.starts, self._graph.tails, depth, gains, best)
        return gains, best

    def _at_least(self, gains: Floats) -> NDArray[np.float64]:
        """The gains, raised by more than their rounding error."""
        return gains.astype(np.float64) * (1 + (self._depth.shape[1] + 4) * 2.0**-23) + 1e-20

    def _price_arcs(self, depth: Floats, in_use: NDArray[np.bool_] | bool = True) -> None:
        """Take the bound from all arcs. The pool keeps those in use or nearly so, and gets the next best."""
        gains, best = self._gains(depth)
        self._record(depth, self._at_least(gains[best]))
        costs = self.costs / self._unit
        stay = in_use | (gains[self._pool] > LEAVE * costs[self._graph.heads[self._pool]])
        wanted = np.zeros(len(gains), dtype=np.bool_)
        wanted[self._pool[stay]] = wanted[best[gains[best] > LEAVE * costs]] = True
        pool = np.flatnonzero(wanted)
        flow = np.zeros((len(pool), depth.shape[1]), dtype=np.float32)
        flow[np.searchsorted(pool, self._pool[stay])] = self._flow[stay]
        self._pool, self._flow = pool, flow

    def _record(self, depth: Floats, gains: NDArray[np.float64]) -> None:
        """The depths are scaled for the greatest bound."""
        height, order = depth[-1].sum(dtype=np.float64), np.argsort(self.costs / gains)
        useful = gains[order].cumsum()
        last = order[int(np.searchsorted(useful, min(height, useful[-1] * (1 - 1e-6))))]
        scale = self.costs[last] / gains[last]
        bound = scale * height * (1 - MARGIN) - np.maximum(scale * gains - self.costs, 0).sum()
        if bound > self.bound:
            self.bound, self.depths = bound, depth[:, : self.depths.shape[1]].astype(np.float64) * scale
        self.bounds.append(self.bound)
