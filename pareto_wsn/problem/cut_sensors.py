"""Who loses every route when one sensor fails."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import depth_first_order


def cut_off(children: csr_array, relays: NDArray[np.bool_]) -> dict[int, tuple[int, ...]]:
    """For each cut sensor, those behind it. `children` has whom a node may forward for; the sink is last."""
    parent, child = children.nonzero()
    onward = relays[child]
    behind, reached = _relays_behind(parent[onward], child[onward], len(relays))
    last = ~onward & np.isin(parent, reached)
    if last.any():
        # An end device is cut off by any sensor that all its parents need, each needing itself.
        needs = [*({node} for node in range(len(relays) - 1)), set()]
        for cut, nodes in behind.items():
            for node in nodes:
                needs[node].add(cut)
        shared: dict[int, set[int]] = {}
        for relay, device in zip(parent[last].tolist(), child[last].tolist(), strict=True):
            shared[device] = shared.get(device, needs[relay]) & needs[relay]
        for device, cuts in shared.items():
            for cut in cuts:
                behind.setdefault(cut, []).append(device)
    return {node: tuple(sorted(behind[node])) for node in sorted(behind)}


def _relays_behind(one: NDArray, other: NDArray, nodes: int) -> tuple[dict[int, list[int]], list[int]]:
    """Also the relays that have a route.

    In a depth-first tree from the sink, a sensor cuts off a child's subtree exactly when no link leads from
    that subtree to a node visited before the sensor.
    """
    sink, tails, heads = nodes - 1, np.concatenate([one, other]), np.concatenate([other, one])
    links = csr_array((np.ones(len(tails)), (tails, heads)), shape=(nodes, nodes))
    visited, parent_of = depth_first_order(links, sink)
    rank = np.zeros(nodes, dtype=np.int32)
    rank[visited] = np.arange(len(visited))
    earliest = rank.copy()
    np.minimum.at(earliest, tails, rank[heads])
    order, parents, ranks, low = visited.tolist(), parent_of.tolist(), rank.tolist(), earliest.tolist()
    size = [1] * nodes
    behind: dict[int, list[int]] = {}
    for node in reversed(order[1:]):
        parent = parents[node]
        if parent != sink and low[node] >= ranks[parent]:
            behind.setdefault(parent, []).extend(order[ranks[node] : ranks[node] + size[node]])
        size[parent] += size[node]
        low[parent] = min(low[parent], low[node])
    return behind, order
