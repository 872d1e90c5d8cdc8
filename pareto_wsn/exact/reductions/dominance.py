"""Dominated rows and columns of a covering problem."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.compiled import inner, kernel

MANY_TARGETS = 1000
Rows = tuple[NDArray[np.int32], NDArray[np.int32]]


def essential_targets(placements: Placements) -> list[int]:
    """Those that need cover, and may lack it while all others have theirs."""
    every = np.ones(placements.n_targets, dtype=np.bool_)
    return np.flatnonzero(essential_rows(placements.covered_by, placements.demand, every)).tolist()


def with_fewer_targets(placements: Placements) -> Placements:
    """Implied targets help some bounds, so they go only where there are many more targets than placements."""
    if placements.requirements.has_share or placements.n_targets <= max(MANY_TARGETS, 2 * len(placements)):
        return placements
    kept = essential_targets(placements)
    return replace(placements, covers=placements.covered_by[kept].T.tocsr(), demand=placements.demand[kept])


def essential_rows(
    rows: csr_array, needs: NDArray[np.int64], binding: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """Without those that are met whenever a `binding` one is: one that needs no fewer, from a subset."""
    kept = needs > 0
    order = np.lexsort((~binding, -needs, np.diff(rows.indptr)))
    _drop_supersets(*_both_ways(rows), order[binding[order]], needs.astype(np.int64), kept)
    return kept


def undominated_columns(columns: csr_array, prices: NDArray, classes: NDArray) -> NDArray[np.bool_]:
    """Without those whose rows are all met by one that is no dearer, and of the same class or of class 0.

    For rows that each need one column. Of equals, the first stays.
    """
    kept = np.diff(columns.indptr) > 0
    _drop_subsets(*_both_ways(columns), prices.astype(np.int64), classes.astype(np.int64), kept)
    return kept


def _both_ways(sets: csr_array) -> tuple[Rows, ...]:
    holders = sets.T.tocsr()
    return tuple(
        (m.indptr.astype(np.int32), m.indices.astype(np.int32)) for m in (holders.T.tocsr(), holders)
    )


@inner
def _candidates(sets: Rows, holders: Rows, small: int) -> tuple[int, int]:
    """Where the holders of this set's rarest element are listed."""
    first = last = 0
    for element in sets[1][sets[0][small] : sets[0][small + 1]]:
        if first == last or holders[0][element + 1] - holders[0][element] < last - first:
            first, last = holders[0][element], holders[0][element + 1]
    return first, last


@inner
def _is_subset(sets: Rows, small: int, large: int) -> bool:
    at, end = sets[0][large], sets[0][large + 1]
    for entry in range(sets[0][small], sets[0][small + 1]):
        while at < end and sets[1][at] < sets[1][entry]:
            at += 1
        if at == end or sets[1][at] != sets[1][entry] or end - at < sets[0][small + 1] - entry:
            return False
    return True


@kernel
def _drop_supersets(sets: Rows, holders: Rows, order: NDArray, needs: NDArray, kept: NDArray) -> None:
    for small in order:
        if kept[small]:
            first, last = _candidates(sets, holders, small)
            for large in holders[1][first:last]:
                if kept[large] and large != small and needs[large] <= needs[small]:
                    kept[large] = not _is_subset(sets, small, np.int64(large))


@kernel
def _drop_subsets(sets: Rows, holders: Rows, prices: NDArray, classes: NDArray, kept: NDArray) -> None:
    for small in range(len(kept) - 1, -1, -1):
        first, last = _candidates(sets, holders, small)
        for large in holders[1][first:last]:
            fits = classes[large] == 0 or classes[large] == classes[small]
            if kept[large] and large != small and fits and prices[large] <= prices[small]:
                if _is_subset(sets, small, np.int64(large)):
                    kept[small] = False
                    break
