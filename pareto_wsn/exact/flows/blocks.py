"""Lays targets out in blocks of neighbours, so that a node need have progress only towards those near it."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.flows.kernels.state import Network, Weights
from pareto_wsn.exact.flows.kernels.vectors import VECTOR_WIDTH
from pareto_wsn.exact.reductions.dominance import essential_targets
from pareto_wsn.problem.placements import Placements

FEW_TARGETS = 48  # every node is near so many; the Steiner engine holds their sets in one word
NEAR = 1.2  # times as many targets as any node covers


def targets_in_blocks(core: Placements) -> list[int]:
    """The essential targets, halved again and again across their longer side."""
    targets = np.array(essential_targets(core), dtype=np.int64)
    centres = _centres(core, targets)

    def ordered(rows: NDArray[np.int64]) -> list[int]:
        if len(rows) <= VECTOR_WIDTH:
            return targets[rows].tolist()
        rows = rows[np.argsort(centres[rows, np.ptp(centres[rows], axis=0).argmax()], kind="stable")]
        half = -(-len(rows) // (2 * VECTOR_WIDTH)) * VECTOR_WIDTH
        return ordered(rows[:half]) + ordered(rows[half:])

    return ordered(np.arange(len(targets)))


def network_of(core: Placements, graph: Graph, targets: list[int]) -> Network:
    """Positions only steer: a bound holds whichever blocks a node is near."""
    members = np.packbits(graph.covers[:-1], axis=1, bitorder="little")
    how_many = min(max(int(NEAR * graph.covers.sum(axis=1).max()), FEW_TARGETS), len(targets))
    _, nearest = KDTree(_centres(core, np.array(targets))).query(core.positions, range(1, how_many + 1))
    near = np.zeros((core.n_sites, members.shape[1]), dtype=np.bool_)
    near[np.arange(core.n_sites)[:, None], nearest // VECTOR_WIDTH] = True
    return Network.of(graph.starts[:-1], graph.tails, members, near[graph.site[:-1]])


def even_weights(network: Network, n_targets: int) -> Weights:
    """Equal heights, and no progress but that of members."""
    heights = np.zeros((network.slot.shape[1], VECTOR_WIDTH), dtype=np.float32)
    heights.ravel()[:n_targets] = 1 / n_targets
    progress = np.zeros((len(network.block) + 1, VECTOR_WIDTH), dtype=np.float32)
    progress[:-1] = (
        np.unpackbits(network.members[:, None], axis=1, bitorder="little") * heights[network.block]
    )
    return Weights(progress, heights, np.zeros(1))


def _centres(core: Placements, targets: NDArray[np.int64]) -> NDArray[np.float64]:
    coverers = core.covered_by[targets]
    return (
        coverers @ np.repeat(core.positions, core.n_types, axis=0) / np.diff(coverers.indptr).clip(1)[:, None]
    )
