"""The directed graph in which a deployment is a tree from the sink to a coverer of each target."""

import itertools
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array, hstack
from scipy.sparse.csgraph import dijkstra

from pareto_wsn.problem.contraction import masked
from pareto_wsn.problem.placements import Mask, Placements
from pareto_wsn.problem.reach import hops_from_sink


class Graph(NamedTuple):
    """The nodes are placements, and last the sink. The arcs from `starts[v]` on lead into v, from `tails`."""

    placement: NDArray[np.int64]
    site: NDArray[np.int64]
    price: NDArray[np.int64]
    hops: NDArray[np.int64]
    covers: NDArray[np.bool_]  # node, target
    starts: NDArray[np.int64]
    tails: NDArray[np.int32]
    heads: NDArray[np.int32]

    @classmethod
    def of(cls, core: Placements, targets: list[int], *, every_mix: bool = False) -> Self:
        """It keeps a deployment for each point of the front, or one within `every_mix` that has any."""
        covers = core.covers[:, targets]
        useful = core.relays | (np.diff(covers.indptr) > 0)
        hops = hops_from_sink(core, useful & (core.usable if every_mix else _undominated(core, covers)))
        nodes = np.flatnonzero(hops)
        at_sink = core.at_sink[nodes]
        # What links the sink can always be hung from it.
        parents = masked(core.parents[nodes][:, nodes], ~at_sink, np.ones_like(at_sink))
        arcs = hstack([parents, csr_array(at_sink[:, None])], format="csr")
        return cls(
            placement=nodes,
            site=np.append(nodes // core.n_types, core.n_sites),
            price=np.append(core.placement_prices[nodes], 0),
            hops=np.append(hops[nodes], 0),
            covers=np.pad(covers[nodes].toarray(order="C"), ((0, 1), (0, 0))),
            starts=np.append(arcs.indptr, arcs.nnz).astype(np.int64),
            tails=arcs.indices.astype(np.int32),
            heads=np.repeat(np.arange(len(nodes), dtype=np.int32), np.diff(arcs.indptr)),
        )

    def among(self, nodes: NDArray[np.int64]) -> Self:
        """The part with only these nodes, in rising order and with the sink."""
        number = np.full(len(self.price), -1, dtype=np.int32)
        number[nodes] = np.arange(len(nodes))
        tails, heads = number[self.tails], number[self.heads]
        kept = (tails >= 0) & (heads >= 0)
        return type(self)(
            placement=self.placement[nodes[:-1]],
            site=self.site[nodes],
            price=self.price[nodes],
            hops=self.hops[nodes],
            covers=self.covers[nodes],
            starts=np.searchsorted(heads[kept], np.arange(len(nodes) + 1)),
            tails=tails[kept],
            heads=heads[kept],
        )

    def paths(self, lengths: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
        """Each node's distance from the sink along arcs of these lengths, and its parent on the way."""
        arcs = csc_array((lengths, self.tails, self.starts.astype(np.int32)), shape=(len(self.price),) * 2)
        return dijkstra(arcs, indices=len(self.price) - 1, return_predecessors=True)


def _undominated(core: Placements, covers: csr_array) -> Mask:
    """Without each placement for which a type that cannot run out does as much on its site, for no more."""
    n_types, kept = core.n_types, core.usable.reshape(-1, core.n_types).copy()
    prices = core.placement_prices.reshape(-1, n_types)
    duties = hstack(
        [covers, core.links, csr_array(np.column_stack([core.at_sink, core.relays]))], format="csr"
    )
    of_type = [duties[kind::n_types] for kind in range(n_types)]
    for better, worse in itertools.permutations(range(n_types), 2):
        rivals = kept[:, better] & kept[:, worse] & (prices[:, better] <= prices[:, worse])
        if core.stock[better] == core.n_sites and rivals.any():
            kept[:, worse] &= ~rivals | (np.diff((of_type[worse] > of_type[better]).indptr) > 0)
    return kept.ravel()
