"""Turns vertex cuts into rows. docs/models.md argues each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pareto_wsn.exact.milp.separation.min_cuts import Flow, Graph, Support, find_cuts
from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.reach import least_hops
from pareto_wsn.runtime.compiled import Bits, bitsets_of, pack

MOST_PLACEMENTS = 32_768  # the links of so many take 134 MB as bitsets
USED = 1e-6


class Cut(NamedTuple):
    """The `factors` times the `placements` add up to at least `least`, if the cover `row` (if any) holds."""

    placements: NDArray[np.int64]
    factors: NDArray[np.float64]
    least: float
    row: int | None


class Separator:
    """Safe to share between threads."""

    def __init__(
        self, placements: Placements, possible: NDArray[np.bool_], coverers: list[NDArray[np.int32]]
    ) -> None:
        """`possible` are the placements that a deployment may hold, installed ones included."""
        self._placements = placements
        self._words = -(-len(placements) // 64)
        self._coverers = np.zeros((len(coverers), self._words), dtype=np.uint64)
        for bitset, members in zip(self._coverers, coverers, strict=True):
            np.bitwise_or.at(bitset, members // 64, np.uint64(1) << (members % 64).astype(np.uint64))
        self._possible, self._hops = possible, least_hops(placements, possible)
        parents = self._bitsets(placements.parents)
        children = parents if placements.relays.all() else self._bitsets(placements.children)
        plain = Graph(
            parents, children, self._packed(placements.rooted[None]), self._packed(possible[None]), 0
        )
        wanted = placements.requirements
        self._families = [(plain, wanted.routes)]
        if wanted.max_hops is not None and wanted.max_hops < placements.n_sites:
            layers = np.arange(wanted.max_hops + 1)[:, None]
            ends = placements.gateway | (placements.at_sink & (layers > 0))
            viable = possible & (self._hops <= layers)
            self._families.append(
                (plain._replace(ends=self._packed(ends), viable=self._packed(viable), step=1), 1)
            )

    def target_cuts(
        self, values: NDArray[np.float64], covered: NDArray[np.float64], margin: float
    ) -> list[Cut]:
        """Between the coverers of a target and the sinks. `covered` says how far each target must be."""
        return [
            Cut(members, np.where(is_source, float(paths), 1.0), paths, row)
            for row, paths, members, is_source in self._cuts(values, self._coverers, covered, margin)
        ]

    def site_cuts(self, values: NDArray[np.float64], sites: NDArray[np.int64], margin: float) -> list[Cut]:
        """Between whatever stands on a site and the sinks."""
        n_types = self._placements.n_types
        on_site = sites[:, None] * n_types + np.arange(n_types)
        starts = np.arange(len(sites) + 1) * n_types
        rows = csr_array(
            (self._possible[on_site].ravel(), on_site.ravel(), starts), (len(sites), len(values))
        )
        cuts = []
        for row, paths, members, is_source in self._cuts(
            values, self._bitsets(rows), values[on_site].sum(axis=1), margin
        ):
            behind = np.setdiff1d(on_site[row][self._possible[on_site[row]]], members)
            factors = np.append(np.ones(np.count_nonzero(~is_source)), np.full(len(behind), -float(paths)))
            cuts.append(Cut(np.append(members[~is_source], behind), factors, 0, None))
        return cuts

    def _cuts(
        self, values: NDArray[np.float64], sources: Bits, amounts: NDArray[np.float64], margin: float
    ) -> Iterator[tuple[int, int, NDArray[np.int64], NDArray[np.bool_]]]:
        used = np.flatnonzero(values > USED)
        for graph, paths in self._families:
            if graph.step and len(graph.ends) > len(used) + 1:
                continue  # no route among these placements is that long
            adjacent = _unpacked(graph.parents[used])[:, used]
            support = Support(
                used, values[used], _padded(adjacent), _padded(_unpacked(graph.viable)[:, used])
            )
            wanted, cuts = paths * (amounts - margin).clip(0), np.empty_like(sources)
            find_cuts(graph, support, self._scratch(len(used), len(graph.ends)), sources, wanted, paths, cuts)
            for row in np.flatnonzero(wanted).tolist():
                members = np.flatnonzero(_unpacked(cuts[row]))
                yield row, paths, members, _unpacked(sources[row])[members]

    def _scratch(self, size: int, layers: int) -> Flow:
        nodes, words = size * layers, size // 64 + 1

        def whole(length: int) -> NDArray[np.int64]:
            return np.empty(length, dtype=np.int64)

        def bits(*shape: int) -> Bits:
            return np.empty(shape, dtype=np.uint64)

        arcs = 4 * nodes + 4096
        return Flow(
            *(np.empty(size), np.empty(nodes), whole(nodes), whole(arcs), whole(arcs), np.empty(arcs)),
            *(whole(2 * nodes), whole(2 * nodes), whole(2 * nodes)),
            *(bits(layers, words), bits(layers, words), bits(words)),
            *(bits(3, self._words), bits(layers + 1, self._words)),
        )

    def _packed(self, masks: NDArray[np.bool_]) -> Bits:
        return np.ascontiguousarray(_padded(masks)[..., : self._words])

    def _bitsets(self, matrix: csr_array) -> Bits:
        return bitsets_of(matrix, self._words)


def _padded(masks: NDArray[np.bool_]) -> Bits:
    wide = np.zeros((*masks.shape[:-1], (masks.shape[-1] // 64 + 1) * 64), dtype=np.bool_)
    wide[..., : masks.shape[-1]] = masks
    return pack(wide)


def _unpacked(bitsets: Bits) -> NDArray[np.bool_]:
    return np.unpackbits(bitsets.view(np.uint8), axis=-1, bitorder="little").view(np.bool_)
