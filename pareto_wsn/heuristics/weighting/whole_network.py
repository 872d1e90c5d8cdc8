"""What a deployment of any size lacks. The local search asks this thousands of times a second."""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.flat_graph import coverage
from pareto_wsn.heuristics.weighting.state import UNLIMITED
from pareto_wsn.problem.feasibility import NO_ROUTE
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.runtime.compiled import inner, kernel

Sensors = NDArray[np.int64]
Rows = tuple[NDArray[np.int32], NDArray[np.int32]]  # a sparse matrix's starts and columns


class WholeNetwork:
    def __init__(self, placements: Placements) -> None:
        self.placements, wanted, children = placements, placements.requirements, placements.children
        self.installed = np.array(placements.installed, dtype=np.int64)
        self.max_hops, self.two_routes = min(wanted.max_hops or UNLIMITED, UNLIMITED), wanted.routes > 1
        # The targets that lack their coverage may be worth at most the allowance.
        self.worth, self.allowance = np.ones(placements.n_targets), 0.0
        if wanted.has_share:
            self.allowance = float(wanted.weights.sum() - wanted.needed_weight)
            self.worth = np.where(wanted.optional, wanted.weights, 2 * self.allowance + 1)
        self._children = tuple(
            part.astype(np.int32, copy=False) for part in (children.indptr, children.indices)
        )
        self._root_hops = np.where(placements.gateway, 0, np.where(placements.at_sink, 1, NO_ROUTE))
        self._a_coverer = np.append(placements.covered_by.indices, 0)[placements.covered_by.indptr[:-1]]

    def is_feasible(self, deployment: Deployment) -> bool:
        """As `feasibility.feasible`, and quicker."""
        placements, bought = self.placements, np.array(deployment, dtype=np.int64)
        sites, kinds = np.divmod(bought, placements.n_types)
        if (np.bincount(kinds, minlength=placements.n_types) > placements.stock).any():
            return False
        return bool(
            placements.usable[bought].all() and np.diff(sites).all() and not len(self.faulty_sites(bought))
        )

    def faulty_sites(self, bought: Sensors) -> NDArray[np.int64]:
        """The site of each sensor that lacks a route, and a site for each target if too many are short."""
        placements, present = self.placements, np.append(bought, self.installed)
        faulty = present[self._routes(present, self.two_routes, to_all=False)[1]]
        short = coverage(placements, present) < placements.demand
        if self.worth[short].sum() > self.allowance:
            faulty = np.append(faulty, self._a_coverer[short & (self.worth > 0)])
        return faulty // placements.n_types

    def hops_beside(self, sensors: Sensors) -> NDArray[np.int64]:
        """Each placement's hops, were it added to the sensors."""
        return self._routes(sensors, two_routes=False, to_all=True)[0]

    def _routes(self, sensors: Sensors, two_routes: bool, to_all: bool) -> tuple[NDArray, NDArray]:
        hops, lacking = self._root_hops.copy(), np.zeros(len(sensors), dtype=np.bool_)
        scratch = np.zeros(len(hops), dtype=np.bool_), np.empty_like(sensors)
        mark_lacking(
            self._children,
            self._root_hops,
            sensors,
            hops,
            self.max_hops,
            two_routes,
            to_all,
            lacking,
            *scratch,
        )
        return hops, lacking


@inner
def spread(
    children: Rows,
    root_hops: NDArray,
    sensors: NDArray,
    hops: NDArray,
    waiting: NDArray,
    queue: NDArray,
    to_all: bool,
) -> int:
    """Search by breadth through the sensors that are `waiting`, and count those reached.

    `hops` starts as the `root_hops`, which need no other sensor. It is lowered for the sensors, or `to_all`.
    """
    size = 0
    for level in range(2):
        for sensor in sensors:
            if waiting[sensor] and root_hops[sensor] == level:
                queue[size], waiting[sensor] = sensor, False
                size += 1
    for index in range(len(sensors)):
        if index == size or (size == len(sensors) and not to_all):
            break
        further = hops[queue[index]] + 1
        for child in children[1][children[0][queue[index]] : children[0][queue[index] + 1]]:
            if to_all:
                hops[np.uint64(child)] = min(hops[np.uint64(child)], further)
            if waiting[np.uint64(child)]:
                queue[size], waiting[child], hops[child] = child, False, further
                size += 1
    return size


@kernel
def mark_lacking(
    children: Rows,
    root_hops: NDArray,
    sensors: NDArray,
    hops: NDArray,
    most: int,
    two_routes: bool,
    to_all: bool,
    lacking: NDArray,
    waiting: NDArray,
    queue: NDArray,
) -> None:
    """Mark the sensors that have no route of at most `most` hops, or that one failure would cut off."""
    for failed in range(-1, len(sensors) if two_routes else 0):
        for index, sensor in enumerate(sensors):
            waiting[sensor] = index != failed
        spread(children, root_hops, sensors, hops, waiting, queue, to_all)
        for index, sensor in enumerate(sensors):
            lacking[index] |= waiting[sensor] or (failed < 0 and hops[sensor] > most)
