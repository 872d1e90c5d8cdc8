"""Runs the descent from bold steps to fine ones, and takes from its weights the gains that bounds rest on."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.kernels.descent import descend
from pareto_wsn.exact.flows.kernels.gains import arc_gains
from pareto_wsn.exact.flows.kernels.state import Descent, Floats, Network, Pace, Supply, Weights

BOLDEST = Pace(progress_step=0.008, height_step=0.08, softness=0.06, ramp=0.015)
FINEST = Pace(progress_step=0.00064, height_step=0.02, softness=0.01, ramp=0.001)
MARGIN = 1e-9  # far above the rounding error of sums in double precision


class Cooling(NamedTuple):
    """So many steps, at a pace that goes from `start` to `end`. 0 is the boldest, and 1 the finest."""

    start: float
    end: float
    steps: int

    def run(
        self, network: Network, supply: Supply, descent: Descent, done: int = 0, most: int | None = None
    ) -> float:
        """The steps after those `done`, or at `most` so many. Gives about the ratio of gains to heights."""
        last = self.steps if most is None else min(done + most, self.steps)
        return descend(network, supply, descent, self._pace(done), self._pace(last), done, last - done)

    def _pace(self, step: int) -> Pace:
        late = self.start + (self.end - self.start) * step / self.steps
        return Pace(*(bold * (fine / bold) ** late for bold, fine in zip(BOLDEST, FINEST, strict=True)))


class Gains(NamedTuple):
    """A tree's arcs gain at least the `height` in all. An arc gains at most `excess` times what is listed."""

    of_arcs: Floats
    of_nodes: NDArray[np.float64]  # no less than any of its arcs in gains
    height: float
    excess: float

    @classmethod
    def of(cls, network: Network, weights: Weights) -> Self:
        gains, best = np.empty(len(network.tails), np.float32), np.empty(len(network.starts) - 1, np.float32)
        arc_gains(network, weights, np.empty(len(weights.heights), np.uint32), gains, best)
        height, excess = weights.heights.sum(dtype=np.float64), 1 + (weights.heights.size + 8) * 2.0**-23
        of_nodes = best.astype(np.float64) * excess + 1e-30
        if not np.isfinite(height + of_nodes.sum() + weights.rate[0]):
            raise FloatingPointError("the weights of the flow relaxation are not finite")
        return cls(gains, of_nodes, height * (1 - MARGIN), excess)
