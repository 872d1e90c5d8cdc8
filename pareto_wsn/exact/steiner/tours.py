"""Orders of the targets in which a good tree is likely to cover runs of them."""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.steiner.graph import Graph

JITTER = 0.5  # radians


def tour(graph: Graph, usage: NDArray[np.float64], places: NDArray[np.complex128], random: np.random.Generator) -> list[int]:
    """The targets as a walk round a tree meets them: the shortest-path tree that prefers the nodes in use."""
    lengths = (1.02 - usage.clip(0, 1)) ** 2 * random.uniform(0.3, 1, len(usage))
    distance, parent = graph.paths(lengths[graph.heads])
    appeal = np.append(usage * random.uniform(0.7, 1, len(usage)), 0) - 1e-3 * distance
    chosen = np.where(graph.covers, appeal[:, None], -np.inf).argmax(axis=0)
    centres = places @ graph.covers / graph.covers.sum(axis=0)
    twists = np.exp(1j * random.normal(0, JITTER * random.random(), len(places)))
    north, sink = np.exp(2j * np.pi * random.random()), len(usage)

    def turns(target: int) -> list[float]:
        path = [int(chosen[target])]
        while path[-1] != sink:
            path.append(int(parent[path[-1]]))
        legs = np.diff([north, *places[path[::-1]], centres[target]]) + 1e-9
        return np.angle(legs[1:] / legs[:-1] * np.append(twists[path[-2::-1]], 1)).tolist()

    return sorted(range(len(chosen)), key=turns)
