"""Kernels that make a child: both change one district of the network and leave the rest whole."""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.nsga2.encoding import EMPTY, Arrays, draw, kernel, nearest, placed_in

DISTRICT = 8  # a mutation takes its sensors from this many neighbours
MOST_TAKEN = 4
TRIES = 24
HOPELESS = 1e30


@kernel
def graft(a: Arrays, genes: NDArray, donor: NDArray) -> None:
    """Copy a connected patch of the donor's sensors over those of `genes` that cover mostly the same."""
    theirs = placed_in(donor, a.n_types)
    if len(theirs) == 0:
        return
    patch = nearest(a, theirs, np.int64(a.site[theirs[draw(len(theirs))]]), 1 + draw((len(theirs) + 1) // 2))
    taken_over = np.zeros(len(a.demand), np.bool_)
    for p in patch:
        for e in range(a.covers_start[p], a.covers_start[p + 1]):
            taken_over[a.covers[e]] = True
    for p in placed_in(genes, a.n_types):
        balance = 0
        for e in range(a.covers_start[p], a.covers_start[p + 1]):
            balance += 1 if taken_over[a.covers[e]] else -2
        if balance > 0:
            genes[a.site[p]] = EMPTY
    for p in patch:
        genes[a.site[p]] = a.kind[p]


@kernel
def exchange(a: Arrays, genes: NDArray, ceiling: NDArray) -> None:
    """Swap a few neighbouring sensors for others, aiming at a mix just better than the population has.

    `ceiling[count]` is the population's least price with at most `count` sensors. Of several drawn swaps, one
    that falls only a little below it is the likeliest to be repaired without adding a sensor.
    """
    placed = placed_in(genes, a.n_types)
    if len(placed) == 0:
        return
    district = nearest(a, placed, np.int64(a.site[placed[draw(len(placed))]]), np.int64(DISTRICT))
    used, price = np.zeros(a.n_types, np.int64), 0
    for p in placed:
        used[a.kind[p]] += 1
        price += a.price[p]
    change, best = np.zeros(a.n_types, np.int64), np.inf
    chosen = (1, 0, 0, 0, 0)
    for _ in range(1 + draw(np.int64(TRIES))):
        taken = 0  # a set of indices into `district`
        for _ in range(1 + draw(np.int64(MOST_TAKEN))):
            taken |= 1 << draw(len(district))
        kind, other, n_other = draw(a.n_types), draw(a.n_types), draw(np.int64(2))
        n_kind = draw(1 + draw(np.int64(2 * MOST_TAKEN + 2)))
        change[kind] += n_kind
        change[other] += n_other
        count, in_stock = len(placed), True
        new_price = price + n_kind * a.least_price[kind] + n_other * a.least_price[other]
        for index in range(len(district)):
            if (taken >> index) & 1:
                change[a.kind[district[index]]] -= 1
                new_price -= a.price[district[index]]
        for k in range(a.n_types):
            count += change[k]
            in_stock &= change[k] <= 0 or used[k] + change[k] <= a.stock[k]
            change[k] = 0
        if not in_stock or not 0 < count < len(ceiling) - 1:
            continue
        if ceiling[count] < np.inf:
            leap = ceiling[count] - new_price
        else:  # fewer sensors than anyone has: worth a try only if it is one fewer
            leap = 0.2 * a.least_price.max() * np.random.random() if ceiling[count + 1] < np.inf else HOPELESS
        leap = leap * (0.5 + np.random.random()) if leap > 0 else HOPELESS
        if leap < best:
            best, chosen = leap, (taken, kind, n_kind, other, n_other)

    taken, kind, n_kind, other, n_other = chosen
    vacated = 0
    for index in range(len(district)):
        if (taken >> index) & 1:
            genes[a.site[district[index]]] = EMPTY
            district[vacated] = district[index]
            vacated += 1
    for index in range(n_kind + n_other):
        p = district[index % vacated]
        site, first = a.site[p], np.int64(a.links_start[p])
        n_links = np.int64(a.links_start[p + 1]) - first
        for _ in range(TRIES):
            if genes[site] == EMPTY:
                genes[site] = other if index < n_other else kind
                break
            site = a.site[a.links[first + draw(n_links)] if n_links else draw(len(a.site))]
