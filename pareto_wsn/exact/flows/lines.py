"""Bounds on price + fee * count from the flow relaxation. Each is a line under the whole front.

The arcs of a tree gain at least the heights in all. A node costs no less than its best arc gains, but for an
excess; all excesses come off the bound. This holds for any weights, and at any scale of them.
"""

from collections.abc import Generator, Iterator
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.blocks import FEW_TARGETS, even_weights
from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.flows.kernels.ascent import ascend
from pareto_wsn.exact.flows.kernels.state import Descent, Network, Supply, Weights
from pareto_wsn.exact.flows.tuning import MARGIN, Cooling, Gains

SLICE_SLOTS = 1_000_000  # times steps, between pauses
WARM = 0.15
DIVE, DIVE_STEPS = Cooling(0.3, 0.6, 240), 8
REINFORCEMENT = 1.2
PLACED = 0.85
LEAST_SIZE = 0.01  # of the greatest: what is free still has to be shared out


class Line:
    """`bound` is the best so far. `usage` says about how much of each node the relaxation buys."""

    def __init__(self, graph: Graph, network: Network, fee: float, like: Self | None = None) -> None:
        """It starts where the line that it is `like` stands."""
        self._graph, self._network, self.fee = graph, network, fee
        self.costs: NDArray[np.float64] = graph.price[:-1].astype(np.float64) + fee
        self.usage: NDArray[np.float64] = np.zeros(len(self.costs)) if like is None else like.usage
        self._latest: Weights = self._first_weights() if like is None else like._latest
        self._is_warm, self.bound = like is not None, -1.0
        self._record(self._latest)

    def improve(self, steps: int) -> Iterator[None]:
        supply = _supply(self.costs)
        descent, cooling = Descent.of(self._latest, supply), Cooling(WARM * self._is_warm, 1, steps)
        at_a_time = max(SLICE_SLOTS // len(self._latest.progress), 8)
        for done in range(0, steps, at_a_time):
            cooling.run(self._network, supply, descent, done, at_a_time)
            yield
        self._latest, self.usage, self._is_warm = descent.mean, descent.mean_usage, True
        self._record(self._latest)

    def dive(self, costs: NDArray[np.float64]) -> Generator[None, None, NDArray[np.float64]]:
        """Usage at other costs that is nearly whole: what is in use grows cheaper, until it is placed."""
        supply = _supply(costs)
        descent = Descent.of(self._latest, supply)
        for done in range(0, DIVE.steps, DIVE_STEPS):
            DIVE.run(self._network, supply, descent, done, DIVE_STEPS)
            usage = descent.mean_usage.clip(0, 1)
            supply.size[:] *= np.exp(-REINFORCEMENT * DIVE_STEPS / DIVE.steps * usage)
            supply.kind[usage > PLACED] = 1
            if usage[supply.kind == 0].sum() < 0.3:
                break
            yield
        return descent.mean_usage

    def depths(self) -> NDArray[np.float64]:
        """For each node, the sink too, and each target: the progress still to make, in prices."""
        progress = self._best.progress[self._network.slot].reshape(len(self._network.slot), -1)
        depths = (self._best.heights.ravel().astype(np.float64) - progress) * self._scale
        return depths[:, : self._graph.covers.shape[1]]

    def reduced_costs(self) -> NDArray[np.float64]:
        """What each arc's head costs above the arc's gain, if anything."""
        gains = Gains.of(self._network, self._best)
        most = gains.of_arcs.astype(np.float64) * (gains.excess * self._scale)
        return (self.costs[self._graph.heads] - most).clip(0)

    def _first_weights(self) -> Weights:
        """Few targets mean long routes, which the dual ascent climbs far sooner than the descent's steps."""
        n_targets = self._graph.covers.shape[1]
        weights = even_weights(self._network, n_targets)
        if n_targets <= FEW_TARGETS and (depths := ascend(self._graph, self.costs))[-1].any():
            depths /= depths[-1].sum()
            weights.heights.ravel()[:n_targets] = depths[-1].clip(0.05 / n_targets)
            weights.progress[:-1].reshape(len(self.costs), -1)[:, :n_targets] = depths[-1] - depths[:-1]
        return weights

    def _record(self, weights: Weights) -> None:
        gains = Gains.of(self._network, weights)
        bound, scale = lagrangian_bound(gains.height, gains.of_nodes, self.costs)
        if bound > self.bound:
            self.bound, self._best, self._scale = bound, weights, scale


def _supply(costs: NDArray[np.float64]) -> Supply:
    """One kind, of which there is too little: the descent scales it up to what the heights ask."""
    sizes, kinds = (costs / max(costs.max(), 1)).clip(LEAST_SIZE), np.zeros(len(costs), dtype=np.uint32)
    return Supply(kinds, sizes, np.zeros(len(costs)), np.array([[LEAST_SIZE]]), np.zeros(1))


def floors_of(bound: float, fee: float, most: int) -> NDArray[np.int64]:
    """What a bound on price + fee * count says of each count up to `most`."""
    floors = bound * (1 - MARGIN) - fee * (1 + MARGIN) * np.arange(most + 1)
    return np.ceil(floors.clip(0, 2.0**62)).astype(np.int64)


def lagrangian_bound(needed: float, gains: NDArray, costs: NDArray[np.float64]) -> tuple[float, float]:
    """The greatest s * needed - sum(max(0, s * gains - costs)) over the weights' scale s, and that s."""
    useful = np.flatnonzero(gains > 1e-12 * needed)
    order = useful[np.argsort(costs[useful] / gains[useful])]
    if not len(order):
        return 0.0, 0.0
    last = order[min(int(np.searchsorted(gains[order].cumsum(), needed)), len(order) - 1)]
    scale = costs[last] / gains[last]
    return max(scale * needed - np.maximum(scale * gains - costs, 0).sum(), 0.0), scale
