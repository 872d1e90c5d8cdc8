"""What the kernels work on. `genes` holds, for each site, the type placed there or EMPTY."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime import compiled

EMPTY = -1
GENE = np.int16
Index = Any
"""A whole number. Kernels pass np.int64(3) for 3, as Numba would compile anew for each plain constant."""


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Unlike the solver's kernels, these allocate arrays and compare with infinity."""
    return compiled.kernel(function, _nrt=True, fastmath=False, **options)


def inner_kernel(function: Callable[..., Any]) -> Any:
    """Only other kernels may call it. Leaving out Python's entry point shortens the compilation."""
    return kernel(function, no_cpython_wrapper=True)


class Arrays(NamedTuple):
    """The core's placements as plain arrays. Row `i` of `x` is `x[x_start[i] : x_start[i + 1]]`.

    A placement that may not be bought has no link, so it never has a route.
    """

    n_types: int
    covers_start: NDArray
    covers: NDArray  # placement -> targets
    links_start: NDArray
    links: NDArray  # placement -> placements
    watchers_start: NDArray
    watchers: NDArray  # target * n_types + type -> placements of that type that cover it
    site: NDArray  # of each placement, as a look-up is quicker than a division
    kind: NDArray
    at_sink: NDArray
    relays: NDArray
    demand: NDArray
    stock: NDArray
    price: NDArray  # of each placement
    least_price: NDArray  # of each type


def arrays_of(placements: Placements) -> Arrays:
    placements = placements.core
    n_types, covers = placements.n_types, placements.covers.tocoo()
    site, kind = np.divmod(np.arange(len(placements), dtype=np.uint32), np.uint32(n_types))
    watchers = csr_array(
        (covers.data, (covers.col.astype(np.int64) * n_types + kind[covers.row], covers.row)),
        shape=(placements.n_targets * n_types, len(placements)),
    )
    return Arrays(
        n_types,
        *_rows(placements.covers),
        *_rows(placements.links),
        *_rows(watchers),
        site,
        kind,
        np.array(placements.at_sink, dtype=np.bool_),
        np.array(placements.relays, dtype=np.bool_),
        np.array(placements.demand, dtype=np.int64),
        np.array(placements.stock, dtype=np.int64),
        np.array(placements.placement_prices, dtype=np.int64),
        np.array(placements.prices, dtype=np.int64),
    )


def _rows(matrix: csr_array) -> tuple[NDArray, NDArray]:
    # Unsigned indices spare the kernels a test for negative ones at every look-up.
    return matrix.indptr.astype(np.uint64), matrix.indices.astype(np.int32, copy=False).view(np.uint32)


@inner_kernel
def draw(n: Index) -> int:
    """A whole number below `n`, from this thread's compiled generator."""
    return int(np.random.random() * n)


@kernel
def seed_kernels(seed: int) -> None:
    """Seed this thread's compiled generator, which is not numpy's global one."""
    np.random.seed(seed)


@kernel
def placed_in(genes: NDArray, n_types: int) -> NDArray:
    """The genome's placements, in rising order."""
    placed, count = np.empty(len(genes), np.int64), 0
    for site in range(len(genes)):
        if genes[site] != EMPTY:
            placed[count] = site * n_types + genes[site]
            count += 1
    return placed[:count]


@kernel
def unmet(a: Arrays, placed: NDArray) -> NDArray:
    """How many more sensors each target needs; below zero where it has some to spare."""
    need = np.empty(len(a.demand), np.int64)
    for target in range(len(need)):
        need[target] = a.demand[target]
    for p in placed:
        for e in range(a.covers_start[p], a.covers_start[p + 1]):
            need[a.covers[e]] -= 1
    return need


@inner_kernel
def flood(a: Arrays, waiting: NDArray, queue: NDArray, size: Index, limit: Index, routes: Index) -> int:
    """Extend `queue[:size]` breadth first with the `waiting` placements, to `limit` at most; its new size.

    If it follows `routes`, it does not pass through end devices.
    """
    head = 0
    while head < size < limit:
        p = queue[head]
        head += 1
        if routes and not a.relays[p]:
            continue
        for e in range(a.links_start[p], a.links_start[p + 1]):
            q = a.links[e]
            if waiting[q] and size < limit:
                waiting[q] = False
                queue[size] = q
                size += 1
    return size


@inner_kernel
def cut_off(a: Arrays, placed: NDArray) -> NDArray:
    """Marks the placed sensors that have no route to the sink."""
    waiting, queue, size = np.zeros(len(a.site), np.bool_), np.empty(len(placed), np.int64), np.int64(0)
    for p in placed:
        if a.at_sink[p]:
            queue[size] = p
            size += 1
        else:
            waiting[p] = True
    flood(a, waiting, queue, size, len(placed), np.int64(1))
    return waiting


@inner_kernel
def nearest(a: Arrays, placed: NDArray, site: Index, limit: Index) -> NDArray:
    """Up to `limit` of the placed sensors, in order of hops from a site."""
    waiting = np.zeros(len(a.site), np.bool_)
    for p in placed:
        waiting[p] = True
    queue, size = np.empty(a.n_types + 1 + limit, np.int64), np.int64(a.n_types)
    for kind in range(a.n_types):
        p = queue[kind] = site * a.n_types + kind
        if waiting[p]:
            waiting[p] = False
            queue[size] = p
            size += 1
    return queue[a.n_types : flood(a, waiting, queue, size, a.n_types + limit, np.int64(0))]


@kernel
def evaluate(a: Arrays, genes: NDArray) -> tuple[int, int, int]:
    """Count, price and violation: missing coverings, plus sensors without a route or beyond the stock."""
    placed = placed_in(genes, a.n_types)
    stranded, used = cut_off(a, placed), np.zeros(a.n_types, np.int64)
    price, violation = 0, 0
    for p in placed:
        kind = a.kind[p]
        used[kind] += 1
        price += a.price[p]
        violation += stranded[p] + (used[kind] > a.stock[kind])
    for missing in unmet(a, placed):
        if missing > 0:
            violation += missing
    return len(placed), price, violation
