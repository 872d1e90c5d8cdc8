"""Lays the placements out for the kernels, and starts a walk on them."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import block_array, csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from pareto_wsn.heuristics.annealing.state import EMPTY, NOISES, SLOTS, FlatGraph, Walk
from pareto_wsn.problem.contraction import masked
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.compiled import pack

NOWHERE = 1e9  # beyond every spot, and its square still fits in 32 bits
NO_PRICE = np.iinfo(np.int64).max


def target_ranks(placements: Placements) -> NDArray[np.int64]:
    """Each target's place in an order where a placement's fall into few words."""
    if placements.n_targets <= 256:
        return np.arange(placements.n_targets)
    both = block_array([[None, placements.covered_by], [placements.covers, None]], format="csr")
    order = reverse_cuthill_mckee(both, symmetric_mode=True)
    return np.argsort(order[order < placements.n_targets])


def flat_graph_of(placements: Placements, ranks: NDArray[np.int64]) -> FlatGraph:
    n_types, covers = placements.n_types, placements.covers
    placement, target = np.repeat(np.arange(len(placements)), np.diff(covers.indptr)), ranks[covers.indices]
    shape = (placements.n_targets * n_types, len(placements))
    coverers = csr_array((covers.data, (target * n_types + placement % n_types, placement)), shape=shape)
    coverers = masked(coverers, np.ones(shape[0], dtype=np.bool_), placements.usable)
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
        prices=placements.placement_prices,
        relays=placements.relays,
        n_covered=np.diff(covers.indptr).astype(np.int32),
        noise=np.random.default_rng(0).gumbel(size=NOISES).astype(np.float32),
        spots=_spots(placements),
    )


def empty_walk(
    placements: Placements, ranks: NDArray[np.int64], far: NDArray[np.int64], random: np.random.Generator
) -> Walk:
    """No slot is filled. The `far` sensors take their sites and their stock, and cover their targets."""
    n_types, taken = placements.n_types, np.zeros(placements.n_sites, dtype=np.bool_)
    taken[far // n_types] = True
    spare = np.ones(-(-len(ranks) // 64) * 64, dtype=np.int64)
    spare[ranks] = coverage(placements, far) - placements.demand
    spots = np.full((SLOTS, 3), NOWHERE, dtype=np.float32)
    spots[:, 2], spots[0] = 0, (0, 0, NOWHERE)
    return Walk(
        placed=np.full(SLOTS, EMPTY),
        adjacent=np.zeros(SLOTS, dtype=np.uint64),
        near=np.zeros(len(placements), dtype=np.uint64),
        end_devices=np.zeros(1, dtype=np.uint64),
        taken=taken,
        stock=np.array(placements.stock) - np.bincount(far % n_types, minlength=n_types),
        spare=spare,
        short=pack(spare < 0),
        tight=pack(spare == 0),
        wanted=pack(spare < 0),
        weight=np.ones(len(spare), dtype=np.float32),
        spots=spots,
        groups=np.zeros(SLOTS, dtype=np.uint64),
        joins=np.zeros(SLOTS, dtype=np.float32),
        random=random.integers(1, 2**63, size=1, dtype=np.uint64),
        best_price=np.full(SLOTS, NO_PRICE),
        best=np.empty((SLOTS, SLOTS), dtype=np.int64),
        closest=np.empty(SLOTS, dtype=np.int64),
    )


def coverage(placements: Placements, sensors: NDArray[np.int64]) -> NDArray[np.int64]:
    """How many of the sensors cover each target."""
    return np.bincount(columns_of(placements.covers, sensors), minlength=placements.n_targets)


def columns_of(matrix: csr_array, rows: NDArray[np.int64]) -> NDArray[np.int32]:
    """`matrix[rows].indices`, without the time that SciPy takes to make and check a matrix."""
    ends = matrix.indptr[rows + 1]
    lengths = ends - matrix.indptr[rows]
    return matrix.indices[np.repeat(ends - lengths.cumsum(), lengths) + np.arange(lengths.sum())]


def _spots(placements: Placements) -> NDArray[np.float32]:
    positions, radios = placements.positions, placements.radios
    spots = np.column_stack([np.repeat(positions, len(radios), axis=0), np.tile(radios, len(positions))])
    unit = max(radios.min(), np.abs(positions).max() / NOWHERE) or 1.0
    return (spots.clip(max=NOWHERE * unit) / unit).astype(np.float32)
