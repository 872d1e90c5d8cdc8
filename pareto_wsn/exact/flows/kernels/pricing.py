"""Keeps up each node's pool of good parents, without looking at all its arcs in every step."""

import numpy as np

from pareto_wsn.exact.flows.kernels.gains import Four, four_arcs, four_gains, list_slots
from pareto_wsn.exact.flows.kernels.state import POOL, Descent, Floats, Network, Numbers, Supply
from pareto_wsn.runtime.compiled import inlined, inner

ROUND = 10  # steps in which all of a node's arcs are tried
MOST_FOURS = 4  # in one step
ASLEEP = 0.01  # of an idle node's traffic: with less usage, a node is priced only in one of so many NAP steps
NAP = 3


@inner
def price_nodes(network: Network, supply: Supply, own: Descent, step: int, idle: float) -> None:
    """Each node's merit, and each kind's best. The first step tries every arc."""
    block, slot, tails, progress = network.block, network.slot, network.tails, own.now.progress
    pool, gains, listed = own.pool, own.gains, own.listed
    for kind in range(len(own.best)):
        own.best[kind] = -1e30
    for node in range(len(pool)):
        if own.usage[node] >= ASLEEP * idle or (step + node) % NAP == 0:
            count = list_slots(progress, network.first[node], network.first[node + 1], listed)
            begin, end = np.int64(network.starts[node]), np.int64(network.starts[node + 1])
            fours = (end - begin + 3) // 4
            for place in range(POOL * (step == 0)):
                pool[node, place] = tails[min(begin + place, end - 1)]
            parents = (pool[node, 0], pool[node, 1], pool[node, 2], pool[node, 3])
            found = four_gains(block, slot, progress, listed, count, parents)
            gains[node, 0], gains[node, 1], gains[node, 2], gains[node, 3] = found
            tries = min(int(fours + step % ROUND) // ROUND + step % 2, MOST_FOURS) if step else int(fours)
            for _ in range(tries if fours > 1 else 0):
                own.tried[node] = own.tried[node] + 1 if own.tried[node] + 1 < fours else 0
                a, b, c, d = four_arcs(begin + own.tried[node], fours, end)
                parents = (tails[a], tails[b], tails[c], tails[d])
                admit(pool, gains, node, parents, four_gains(block, slot, progress, listed, count, parents))
            most = max(gains[node, 0], gains[node, 1], gains[node, 2], gains[node, 3])
            own.merit[node] = (most - own.now.rate[0] * supply.surcharge[node]) / supply.size[node]
        own.best[supply.kind[node]] = max(own.best[supply.kind[node]], own.merit[node])


@inlined
def admit(pool: Numbers, gains: Floats, node: int, parents: Four, found: Four) -> None:
    """Each of the parents takes the place of the pool's worst, if it gains more."""
    least = min(gains[node, 0], gains[node, 1], gains[node, 2], gains[node, 3])
    for index in range(4 * (max(found[0], found[1], found[2], found[3]) > least)):
        worst, known = 0, False
        for place in range(POOL):
            worst = place if gains[node, place] < gains[node, worst] else worst
            known |= pool[node, place] == parents[index]
        if found[index] > gains[node, worst] and not known:
            pool[node, worst], gains[node, worst] = parents[index], found[index]
