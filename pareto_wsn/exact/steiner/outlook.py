"""What the lines say of partial trees, by their reduced costs."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.flows.lines import Line
from pareto_wsn.exact.flows.tuning import MARGIN
from pareto_wsn.exact.steiner.labels import Outlook


class Completions(NamedTuple):
    """Lower bounds, for each line, on what it costs to complete a label.

    A node's *depth* is the progress still to make from it. The rest of the tree descends from the sink's
    depths to the label's node for the label's targets, and to 0 for the others. So it costs the line's bound,
    less those depths of the node, plus its own reduced costs.
    """

    fees: NDArray[np.float64]
    rest: NDArray[np.float64]
    depths: NDArray[np.float64]

    @classmethod
    def of(cls, graph: Graph, lines: Sequence[Line]) -> Self:
        return cls(
            fees=np.array([line.fee for line in lines], dtype=np.float64),
            rest=np.column_stack([line.bound + graph.paths(line.reduced_costs())[0] for line in lines]),
            depths=np.stack([line.depths() for line in lines], axis=-1),
        )

    def outlook(
        self, nodes: NDArray[np.int64], floors: NDArray[np.int64], wanted: NDArray[np.int64]
    ) -> Outlook:
        """For trees of these nodes that cost less than is `wanted` at their count."""
        corners = (wanted > np.append(wanted[1:], 0)) & (floors < wanted)
        limits = np.flatnonzero(corners)[::-1].copy()
        room = (wanted[limits, None] - 1 + self.fees * limits[:, None]) * (1 + MARGIN)
        blur = self.depths.max(axis=0).sum(axis=0) * MARGIN
        return Outlook(self.fees, self.rest[nodes] * (1 - MARGIN) - blur, self.depths[nodes], limits, room)
