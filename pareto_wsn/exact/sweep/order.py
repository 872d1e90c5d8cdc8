"""The order in which sites are decided.

Two sites are neighbours if they share a link or a need. The sites decided so far fall into connected
*regions*, and the work grows steeply with the number of undecided neighbours of a region, its *boundary*.
"""

import heapq
import math
from collections.abc import Generator, Sequence
from typing import NamedTuple

from pareto_wsn.exact.sweep.choices import bits_of

MOST_WIDTH = 64
GROWTH = 1.4  # roughly, the states of a region multiply by this for each site on its boundary
RELUCTANCE = (1000, 2, 1.4)  # how much narrower a new region must be than the next step of an old one
STARTS = 4


class Order(NamedTuple):
    work: float
    sites: list[int]


def narrowest_order(neighbours: Sequence[int], at_sink: int) -> Generator[float, None, Order | None]:
    """The best of a few greedy orders; None if all are too wide. Any order gives the same front."""
    by_degree = sorted(range(len(neighbours)), key=lambda site: neighbours[site].bit_count())
    starts, best = [at_sink, by_degree[0]], None
    for index in range(STARTS):
        for reluctance in RELUCTANCE:
            order = _greedy_order(neighbours, starts[index], reluctance, best.work if best else math.inf)
            best = order or best
            yield 1.0
        starts.append(best.sites[-1] if best and not index else by_degree[(index + 1) % len(by_degree)])
    return best


def _greedy_order(neighbours: Sequence[int], start: int, reluctance: float, most_work: float) -> Order | None:
    """Always decide the site that leaves the narrowest boundary, and of those the one that waited longest."""
    undecided, n_sites = (1 << len(neighbours)) - 1, len(neighbours)
    beyond = [linked & ~(1 << site) for site, linked in enumerate(neighbours)]  # the boundary, were it next
    keys = [(linked.bit_count() * reluctance, n_sites, site) for site, linked in enumerate(beyond)]
    keys[start] = (-1, 0, start)
    queue, boundaries = sorted(keys), list[int]()
    sites, work = list[int](), 0.0
    while undecided:
        key = heapq.heappop(queue)
        if key != keys[site := key[2]] or not undecided >> site & 1:
            continue
        undecided ^= 1 << site
        boundary = beyond[site] & undecided
        joined = sum(old.bit_count() for old in boundaries if old >> site & 1)
        boundaries = [old for old in boundaries if old and not old >> site & 1] + [boundary]
        width = max(joined, boundary.bit_count())
        if width > MOST_WIDTH or (work := work + GROWTH**width) >= most_work:
            return None
        sites.append(site)
        for other in bits_of(boundary):
            beyond[other] = (beyond[other] | boundary) & undecided & ~(1 << other)
            keys[other] = (beyond[other].bit_count(), min(keys[other][1], len(sites)), other)
            heapq.heappush(queue, keys[other])
    return Order(work, sites)
