"""Cuts from the flow relaxation: whatever its weights, a deployment's best gains add up to their height."""

import threading
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.blocks import even_weights, network_of, targets_in_blocks
from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.flows.kernels.state import Descent, Supply
from pareto_wsn.exact.flows.search import fits
from pareto_wsn.exact.flows.tuning import Cooling, Gains
from pareto_wsn.exact.milp.separation.separator import Cut
from pareto_wsn.problem.placements import Placements

COOLING = Cooling(0.3, 0.9, 80)
LEAST_FACTOR = 1e-4  # HiGHS would drop a far smaller one, which would make the row too strong
SCALE = 10.0
LEAST_VIOLATION = 0.005
TRIES_FOR_A_CUT = 8


class FlowCuts:
    """Each thread goes on from its own last weights."""

    def __init__(self, core: Placements, graph: Graph, targets: list[int]) -> None:
        self._placement, self._n_types = graph.placement, core.n_types
        self._network, self._n_targets = network_of(core, graph, targets), len(targets)
        self._own, self._credit = threading.local(), 3.0 * TRIES_FOR_A_CUT

    @classmethod
    def of(cls, core: Placements) -> Self | None:
        """None where the flows would take too long, or have nothing to say."""
        if not (targets := targets_in_blocks(core)) or not fits(core, targets):
            return None
        graph = Graph.of(core, targets, every_mix=True)
        return cls(core, graph, targets) if graph.covers.any(axis=0).all() else None

    def cut(self, values: NDArray[np.float64], lower: NDArray, upper: NDArray) -> Cut | None:
        """One that the values break, and perhaps all within these bounds that have as many of each type.

        Where that keeps failing, it is seldom tried.
        """
        self._credit -= 1 if self._credit >= 1 else -0.05
        if self._credit < 1:
            return None
        nodes, n_types = self._placement, self._n_types
        kinds = np.where(lower[nodes] > 0, n_types + 1, np.where(upper[nodes] > 0, nodes % n_types, n_types))
        mix = np.bincount(kinds, values[nodes].clip(0), n_types + 2)[None, :-1].astype(np.float64) + 1e-6
        supply = Supply(kinds.astype(np.uint32), np.ones(len(nodes)), np.zeros(len(nodes)), mix, np.zeros(1))
        start = getattr(self._own, "weights", None) or even_weights(self._network, self._n_targets)
        COOLING.run(self._network, supply, descent := Descent.of(start, supply))
        self._own.weights, gains = descent.mean, Gains.of(self._network, descent.mean)
        factors = (gains.of_nodes / gains.height).clip(LEAST_FACTOR, 1)
        if (factors * values[nodes]).sum() > 1 - LEAST_VIOLATION:
            return None
        self._credit = min(self._credit + TRIES_FOR_A_CUT, 10.0 * TRIES_FOR_A_CUT)
        return Cut(nodes, factors * SCALE, SCALE, None)
