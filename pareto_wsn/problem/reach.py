"""Small graph questions about placements, shared by the heuristics and the engines."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pareto_wsn.problem.placements import Placements


def row(matrix: csr_array, index: int) -> NDArray[np.int32]:
    return matrix.indices[matrix.indptr[index] : matrix.indptr[index + 1]]


def hops_from_sink(placements: Placements, allowed: NDArray[np.bool_]) -> NDArray[np.int64]:
    """The fewest links from the sink to each placement through `allowed` ones; 0 where there is no route."""
    hops = np.zeros(len(placements), dtype=np.int64)
    layer, distance = np.flatnonzero(placements.rooted & allowed), 1
    while len(layer):
        hops[layer] = distance
        reached = np.zeros(len(placements), dtype=np.bool_)
        reached[placements.children[layer].indices] = True
        layer, distance = np.flatnonzero(reached & allowed & (hops == 0)), distance + 1
    return hops


def least_hops(placements: Placements, allowed: NDArray[np.bool_]) -> NDArray[np.int64]:
    """As `max_hops` counts them, from 0 for a gateway. With no route, more than there are placements."""
    hops = np.full(len(placements), len(placements) + 1)
    layer, distance = np.flatnonzero(placements.gateway & allowed), 0
    while len(layer) or not distance:
        hops[layer] = distance
        reached = placements.at_sink.copy()
        reached[placements.children[layer].indices] = True
        layer, distance = np.flatnonzero(reached & allowed & (hops > len(placements))), distance + 1
    return hops


def possible_placements(placements: Placements) -> NDArray[np.bool_]:
    """Those that are installed, or may be bought and have a short enough route with every site filled."""
    installed = np.zeros(len(placements), dtype=np.bool_)
    installed[list(placements.installed)] = True
    most = placements.requirements.max_hops
    hops = least_hops(placements, placements.usable | installed)
    return installed | (hops <= min(len(placements), len(placements) if most is None else most))
