"""A node of the flow search: the placements, arcs and terminals that are left, and the latest weights."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.flows.kernels.narrowing import Arcs, Flags, add_columns, find_implied
from pareto_wsn.exact.flows.kernels.state import Floats, Network, Weights
from pareto_wsn.exact.flows.kernels.vectors import VECTOR_WIDTH


class Subproblem(NamedTuple):
    """It holds the deployments of these nodes that have a member of each terminal, and need no other arcs.

    A node that is a terminal's only member is *placed*. Every node has a slot for every block.
    """

    placement: NDArray[np.int64]  # node -> placement, rising
    arcs: Arcs
    members: Flags  # node, terminal
    progress: Floats  # node or sink, terminal; padded to whole blocks
    heights: Floats  # padded likewise
    rate: float
    bias: NDArray[np.float64]

    @classmethod
    def of(cls, graph: Graph) -> Self:
        n_nodes, n_targets = len(graph.placement), graph.covers.shape[1]
        heights = np.zeros(_padded(n_targets), dtype=np.float32)
        heights[:n_targets] = 1 / n_targets
        progress = np.zeros((n_nodes + 1, len(heights)), dtype=np.float32)
        progress[:, :n_targets] = graph.covers * heights[:n_targets]
        arcs = (graph.starts[:-1].astype(np.uint32), graph.tails.astype(np.uint32))
        return cls(graph.placement, arcs, graph.covers[:-1], progress, heights, 0.0, np.zeros(n_nodes))

    def network(self) -> Network:
        n_nodes, n_blocks = len(self.placement), len(self.heights) // VECTOR_WIDTH
        slot = np.arange((n_nodes + 1) * n_blocks, dtype=np.uint32).reshape(-1, n_blocks)
        members = np.packbits(self.members, axis=1, bitorder="little").ravel()
        return Network(*self.arcs, slot[:, 0].copy(), np.tile(slot[0], n_nodes), slot, members)

    def weights(self) -> Weights:
        return Weights(
            self.progress.reshape(-1, VECTOR_WIDTH),
            self.heights.reshape(-1, VECTOR_WIDTH),
            np.array([self.rate]),
        )

    def with_weights(self, weights: Weights, bias: NDArray[np.float64]) -> Self:
        progress = weights.progress.reshape(self.progress.shape)
        return self._replace(
            progress=progress, heights=weights.heights.ravel(), rate=weights.rate[0], bias=bias
        )

    def among(self, kept: Flags, arcs: Arcs, members: Flags, new_height: float) -> Self:
        """With these nodes and arcs. `members` are theirs, perhaps with one more terminal.

        A terminal that holds all the members of another is merged into it. Their weights add up, which makes
        no arc gain more.
        """
        n_old, n_terminals = self.members.shape[1], members.shape[1]
        implies = np.ones((n_terminals, n_terminals), dtype=np.bool_)
        find_implied(members, implies)
        smallest_first = np.argsort(-implies.sum(axis=1), kind="stable")
        stay, into = np.unique(smallest_first[implies[smallest_first].argmax(axis=0)], return_inverse=True)
        heights = np.append(self.heights[:n_old], [new_height] * (n_terminals - n_old))
        progress = np.zeros((len(members) + 1, _padded(len(stay))), dtype=np.float32)
        add_columns(self.progress, np.flatnonzero(kept), into[:n_old].astype(np.uint32), progress)
        progress[:-1, into[-1]] += members[:, -1] * np.float32(new_height * (n_terminals > n_old))
        merged = np.bincount(into, heights, progress.shape[1]).astype(np.float32)
        return type(self)(
            self.placement[kept],
            arcs,
            members.take(stay, axis=1),
            progress,
            merged,
            self.rate,
            self.bias[kept],
        )


def _padded(n_terminals: int) -> int:
    return n_terminals + -n_terminals % VECTOR_WIDTH
