"""Lays the placements out for the annealer's kernels."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import block_array, csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from pareto_wsn.heuristics.annealing.state import NOISES, FlatGraph
from pareto_wsn.problem.placements import Placements

NOWHERE = 1e9  # beyond every spot, and its square still fits in 32 bits


def target_ranks(placements: Placements) -> NDArray[np.int64]:
    """Each target's place in an order where a placement's fall into few words."""
    if placements.n_targets <= 256:
        return np.arange(placements.n_targets)
    both = block_array([[None, placements.covered_by], [placements.covers, None]], format="csr")
    order = reverse_cuthill_mckee(both, symmetric_mode=True)
    return np.argsort(order[order < placements.n_targets])


def flat_graph_of(placements: Placements, ranks: NDArray[np.int64]) -> FlatGraph:
    n_types = placements.n_types
    placement = np.repeat(np.arange(len(placements)), np.diff(placements.covers.indptr))
    target = ranks[placements.covers.indices]
    shape = (placements.n_targets * n_types, len(placements))
    coverers = csr_array(
        (placements.covers.data, (target * n_types + placement % n_types, placement)), shape=shape
    )
    words = -(-placements.n_targets // 64)
    # Entries of one word add up, which for distinct bits is their union.
    blocks = csr_array(
        (np.uint64(1) << (target % 64).astype(np.uint64), (placement, target // 64)),
        shape=(len(placements), words),
    )
    return FlatGraph(
        link_start=placements.links.indptr.astype(np.int32, copy=False),
        links=placements.links.indices.astype(np.int32, copy=False),
        coverer_start=coverers.indptr.astype(np.int32),
        coverers=coverers.indices.astype(np.int32),
        block_start=blocks.indptr.astype(np.int64),
        block_word=blocks.indices.astype(np.int64),
        block_bits=blocks.data,
        prices=np.array(placements.prices, dtype=np.int64),
        noise=np.random.default_rng(0).gumbel(size=NOISES).astype(np.float32),
        spots=_spots(placements),
    )


def _spots(placements: Placements) -> NDArray[np.float32]:
    positions, radios = placements.positions, placements.radios
    spots = np.column_stack([np.repeat(positions, len(radios), axis=0), np.tile(radios, len(positions))])
    unit = max(radios.min(), np.abs(positions).max() / NOWHERE) or 1.0
    return (spots.clip(max=NOWHERE * unit) / unit).astype(np.float32)
