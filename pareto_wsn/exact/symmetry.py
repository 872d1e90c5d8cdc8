"""Symmetries of an instance, such as a field's mirror, found from who covers and links whom."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pareto_wsn.problem.placements import Placements

Colours = NDArray[np.uint64]
MOST_IMAGES = 7  # a square has eight symmetries
MOST_CHOICES = 3


def site_orbits(placements: Placements) -> NDArray[np.int32]:
    """A label for each site. Sites with one label are mapped to each other by symmetries, each one checked.

    Colour refinement only proposes the maps, so a symmetry may be missed but never invented.
    """
    refine = _Refinement(placements)
    colours = refine(np.ones(placements.n_sites, dtype=np.uint64))
    alike = _largest_class(colours)
    orbits = np.arange(placements.n_sites, dtype=np.int32)
    for other in alike[1 : 1 + MOST_IMAGES]:
        if orbits[other] == orbits[alike[0]]:
            continue
        image = np.empty(placements.n_sites, dtype=np.int64)
        image[refine.ranking(colours, alike[0])] = refine.ranking(colours, other)
        if is_symmetry(placements, image):
            joined = coo_array((np.ones(len(image)), (orbits, orbits[image])), shape=(len(image),) * 2)
            orbits = connected_components(joined, directed=False)[1][orbits]
    return orbits


def is_symmetry(placements: Placements, image: NDArray[np.int64]) -> bool:
    """Whether moving each site to its `image` keeps links and prices, and maps targets onto like targets."""
    moved = (image[:, None] * placements.n_types + np.arange(placements.n_types)).ravel()

    def targets(order: NDArray[np.int64]) -> set[tuple[int, bytes]]:
        coverers = placements.covers[order].T.tocsr()
        coverers.sort_indices()
        rows = np.split(coverers.indices.astype(np.int64), coverers.indptr[1:-1])
        return {(int(need), row.tobytes()) for need, row in zip(placements.demand, rows, strict=True)}

    return (
        np.array_equal(_traits(placements)[moved], _traits(placements))
        and not (placements.links[moved][:, moved] != placements.links).nnz
        and targets(moved) == targets(np.arange(len(moved)))
    )


def _traits(placements: Placements) -> NDArray[np.int64]:
    return np.column_stack([placements.at_sink, placements.usable, placements.placement_prices])


class _Refinement:
    def __init__(self, placements: Placements) -> None:
        self._links, self._covers = placements.links.astype(np.uint64), placements.covers.astype(np.uint64)
        self._demand = placements.demand.astype(np.uint64)
        self._n_types = placements.n_types
        self._own = _stir(np.arange(len(placements), dtype=np.uint64) % np.uint64(self._n_types))
        for trait in _traits(placements).T:
            self._own = _stir(self._own + trait.astype(np.uint64))

    def __call__(self, colours: Colours) -> Colours:
        """Recolour each site by the colours around it, until that splits no class."""
        while True:
            own = _stir(np.repeat(colours, self._n_types) + self._own)
            targets = _stir(self._covers.T @ own + self._demand)
            finer = _stir(own + _stir(self._links @ own) + self._covers @ targets)
            finer = finer.reshape(-1, self._n_types).sum(axis=1)
            if len(np.unique(finer)) <= len(np.unique(colours)):
                return finer
            colours = finer

    def ranking(self, colours: Colours, site: int) -> NDArray[np.int64]:
        """The sites in order of colour, once `site` and a few more have been singled out."""
        for _ in range(MOST_CHOICES):
            colours = self(colours + (np.arange(len(colours)) == site).astype(np.uint64))
            if len(alike := _largest_class(colours)) == 1:
                break
            site = alike[0]
        return np.argsort(colours, kind="stable")


def _largest_class(colours: Colours) -> NDArray[np.int64]:
    values, sizes = np.unique(colours, return_counts=True)
    return np.flatnonzero(colours == values[sizes.argmax()])


def _stir(values: Colours) -> Colours:
    values = (values + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    values = (values ^ (values >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
    return values ^ (values >> np.uint64(32))
