"""What the gains say of a subproblem: which mixes they refute, and which arcs no deployment can use.

A deployment's arcs gain at least the heights in all. They gain at most the placed nodes' best gains, and the
greatest gains that a mix still allows of each type. Surcharges come off at the rate, and the budget is added.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.kernels.narrowing import OUT, Flags
from pareto_wsn.exact.flows.kernels.state import Supply
from pareto_wsn.exact.flows.tuning import MARGIN, Gains


class Verdict(NamedTuple):
    alive: Flags  # for each mix
    slack: float  # the roomiest mix's, as a share of what it gains
    least: NDArray[np.float64]  # node -> what its arc in must gain; OUT if none does
    worth: NDArray[np.float64]  # type -> its greatest gain

    @classmethod
    def of(cls, supply: Supply, gains: Gains, rate: float) -> Self:
        left, n_types = supply.mixes.astype(np.int64), supply.mixes.shape[1]
        tolls, placed, types = rate * supply.surcharge, supply.kind == n_types, np.arange(n_types)
        net, greatest = gains.of_nodes - tolls, np.zeros((n_types, left.max() + 2))
        for kind in types:
            falling = np.sort(net[supply.kind == kind])[::-1][: left.max() + 1]
            greatest[kind, 1 : len(falling) + 1] = falling.clip(0)
        values = greatest.cumsum(axis=1)[types, left].sum(axis=1) + rate * supply.budgets
        slacks = (values + net[placed].sum()) * (1 + MARGIN) - gains.height
        alive, most = slacks >= 0, slacks.max()
        # A node would take the place of its type's last counted gain, and may fall short of it by the slack.
        by_kind = np.where(alive[:, None] & (left > 0), greatest[types, left] - slacks[:, None], OUT).min(
            axis=0
        )
        least = np.where(placed, net - most, np.append(by_kind, OUT)[supply.kind] + tolls)
        least = np.where(gains.of_nodes < least, OUT, least / gains.excess - 1e-30)
        return cls(alive, most / (values.max() + 1e-12), least, greatest[:, 1])
