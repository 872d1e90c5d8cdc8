"""Folds installed sensors and gateways into the graph of what can be bought, as docs/models.md argues."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, hstack
from scipy.sparse.csgraph import connected_components

if TYPE_CHECKING:
    from pareto_wsn.problem.placements import Placements


def masked(matrix: csr_array, rows: NDArray[np.bool_], columns: NDArray[np.bool_]) -> csr_array:
    """The same shape, with only those rows and columns filled."""
    if rows.all() and columns.all():
        return matrix
    return _kept(matrix, np.repeat(rows, np.diff(matrix.indptr)) & columns[matrix.indices])


def contract(placements: "Placements") -> dict[str, Any]:
    """The `covers`, `links`, `at_sink` and `demand` of an instance that has the same deployments."""
    usable, relays, rooted = placements.usable, placements.relays, placements.rooted.copy()
    covers, links, demand = placements.covers, placements.links, placements.demand
    if placements.installed:
        installed = np.array(placements.installed)
        demand = (demand - np.bincount(covers[installed].indices, minlength=len(demand))).clip(0)
        hubs, ends = installed[relays[installed]], installed[~relays[installed]]
        n_groups, group = connected_components(links[hubs][:, hubs], directed=False)
        members = csr_array(
            (np.ones(len(hubs), dtype=np.bool_), (group, hubs)), shape=(n_groups, len(usable))
        )
        around, has_route = members @ links, members @ rooted
        rooted[around[np.flatnonzero(has_route)].indices] = True
        around = masked(
            around[np.flatnonzero(~has_route)], np.ones(np.count_nonzero(~has_route), bool), usable
        )
        # An end device beside an installed relay has a route whenever that relay has.
        ends = ends[~rooted[ends] & (np.diff(links[ends][:, hubs].indptr) == 0)]
        parents = hstack([around.T, links[ends].T], format="csr")
        covers = hstack([covers, masked(parents, relays, np.ones(parents.shape[1], bool))], format="csr")
        demand = np.append(demand, np.ones(parents.shape[1], dtype=np.int64))
        links = links + (around.T @ around).tocsr()
    tails = np.repeat(np.arange(len(usable), dtype=np.int32), np.diff(links.indptr))
    heads, n_types = links.indices, placements.n_types
    keep = (
        usable[tails]
        & usable[heads]
        & (relays[tails] | relays[heads])
        & (tails // n_types != heads // n_types)
    )
    covers = masked(covers, usable, np.ones(len(demand), dtype=np.bool_))
    return {
        "covers": _sorted(covers),
        "links": _sorted(_kept(links, keep)),
        "at_sink": rooted & usable,
        "demand": demand,
    }


def _kept(matrix: csr_array, keep: NDArray[np.bool_]) -> csr_array:
    starts = np.append(0, np.cumsum(keep, dtype=np.int32))[matrix.indptr].astype(np.int32)
    return csr_array((matrix.data[keep], matrix.indices[keep].astype(np.int32), starts), shape=matrix.shape)


def _sorted(matrix: csr_array) -> csr_array:
    matrix.sort_indices()
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return matrix
