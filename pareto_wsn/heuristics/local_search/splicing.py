"""Partition crossover (Whitley, Hains and Howe 2009): the best blend of two deployments at each count."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pareto_wsn.heuristics.annealing.flat_graph import coverage
from pareto_wsn.heuristics.weighting.whole_network import WholeNetwork
from pareto_wsn.problem.feasibility import NO_ROUTE
from pareto_wsn.problem.placements import Deployment


def splices(
    network: WholeNetwork, one: Deployment, other: Deployment, wanted: Callable[[int, int], bool]
) -> Iterator[Deployment]:
    """For each count, the cheapest that follows one parent in each district where they differ.

    Only those come whose count and price are `wanted`. Routes can span districts, so some are not feasible.
    """
    placements = network.placements
    common = np.array(sorted(set(one) & set(other)), dtype=np.int64)
    differing = np.array(sorted(set(one) ^ set(other)), dtype=np.int64)
    if len(differing) < 3:
        return
    n_districts, district = _districts(network, common, differing)
    sign = np.where(np.isin(differing, other), 1, -1)
    counts = np.bincount(district, sign).astype(np.int64).tolist()
    prices = np.zeros(n_districts, dtype=np.int64)
    np.add.at(prices, district, sign * placements.placement_prices[differing])
    # Count -> the least price, and as bits the districts that follow the other parent for it.
    best = {len(one): (placements.price(one), 0)}
    for index, (more, dearer) in enumerate(zip(counts, prices.tolist(), strict=True)):
        for count, (price, switched) in list(best.items()):
            option = (price + dearer, switched | 1 << index)
            best[count + more] = min(best.get(count + more, option), option)
    for count, (price, switched) in sorted(best.items()):
        if wanted(count, price):
            follows = np.array([1 if switched >> index & 1 else -1 for index in range(n_districts)])
            yield tuple(np.sort(np.append(common, differing[follows[district] == sign])).tolist())


def _districts(network: WholeNetwork, common: NDArray, differing: NDArray) -> tuple[int, NDArray]:
    """Sensors belong together if they share a site, a target that needs them, or a link they may need."""
    placements, size = network.placements, len(differing)
    present = np.append(common, network.installed)
    needy = coverage(placements, present) < placements.demand
    sensor, target = placements.covers[differing].nonzero()
    sensor, target = sensor[needy[target]], target[needy[target]]
    tail, head = placements.links[differing][:, differing].nonzero()
    stranded = network.hops_beside(present)[differing[tail]] == NO_ROUTE
    on_one_site = np.flatnonzero(np.diff(differing // placements.n_types) == 0)
    tails = np.concatenate([sensor, tail[stranded], on_one_site])
    heads = np.concatenate([size + target, head[stranded], on_one_site + 1])
    graph = coo_array((np.ones(len(tails)), (tails, heads)), shape=(size + placements.n_targets,) * 2)
    names, district = np.unique(connected_components(graph, directed=False)[1][:size], return_inverse=True)
    return len(names), district
