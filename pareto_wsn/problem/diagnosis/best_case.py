"""The site at its best: as if each site could hold all that it allows at once, with no limit on stock.

Every deployment is a part of that, so what fails here fails always.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pareto_wsn.problem.cut_sensors import cut_off
from pareto_wsn.problem.diagnosis.reason import Names
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Mask, Placements
from pareto_wsn.problem.reach import row
from pareto_wsn.problem.site_model import SiteModel

Indices = NDArray[np.int64]


class BestCase:
    """Masks and hops are by placement."""

    def __init__(self, instance: Instance, placements: Placements) -> None:
        self.instance, self.placements = instance, placements
        self.model, self.names = SiteModel(instance), Names(instance)
        self.site, self.kind = np.divmod(np.arange(len(placements)), placements.n_types)
        self.installed = np.isin(np.arange(len(placements)), placements.installed)
        self.available = placements.usable | self.installed
        self.hops = self.hops_through(self.available)
        self.routed = np.isfinite(self.hops)
        self.near = self.within_limit(self.hops)

    def hops_through(self, allowed: Mask, relays: Mask | None = None) -> NDArray[np.float64]:
        """Infinite where there is no route."""
        placements = self.placements
        relays = placements.relays if relays is None else relays
        hops = np.where(allowed & placements.gateway, 0, np.inf)
        layer, met, count = hops == 0, placements.at_sink.copy(), 1
        while True:
            met[placements.links[np.flatnonzero(layer & relays)].indices] = True
            if not (layer := met & allowed & np.isinf(hops)).any():
                return hops
            hops[layer], count = count, count + 1

    def within_limit(self, hops: NDArray[np.float64]) -> Mask:
        return np.isfinite(hops) if self.instance.max_hops is None else hops <= self.instance.max_hops

    @cached_property
    def bridge(self) -> Indices:
        """Under `routes = 2`, another site that every route of each placement passes; -1 if there is none."""
        return (
            np.full(len(self.site), -1) if self.instance.routes is None else self.bridges_within(self.routed)
        )

    def bridges_within(self, routed: Mask) -> Indices:
        """Each site is two nodes: all its relays as one, and all its end devices as one."""
        placements, n_sites = self.placements, self.placements.n_sites
        node, sink = self.site + n_sites * ~placements.relays, 2 * n_sites
        merged = _grouping(node, routed, sink + 1)
        forwarding = _grouping(node, routed & placements.relays, sink + 1)
        rooted = node[routed & placements.rooted]
        roots = csr_array((np.ones_like(rooted), (np.full_like(rooted, sink), rooted)), shape=(sink + 1,) * 2)
        relays = np.r_[np.ones(n_sites, np.bool_), np.zeros(n_sites, np.bool_), True]
        behind = cut_off(forwarding @ placements.links @ merged.T + roots, relays)
        bridge = np.full(sink, -1)
        for site in sorted(behind, key=lambda site: len(behind[site])):  # the one nearest the sink stays
            bridge[[other for other in behind[site] if other != site + n_sites]] = site
        return np.where(routed, bridge[node], -1)

    def sites_covering(self, allowed: Mask) -> Indices:
        """For each target, how many sites cover it with an allowed placement."""
        covers = _grouping(self.site, allowed, self.placements.n_sites) @ self.placements.covers
        return np.bincount(covers.indices, minlength=self.placements.n_targets)

    def served(self, allowed: Mask) -> Mask:
        """By target."""
        return self.sites_covering(allowed) >= self.placements.demand

    def covering(self, target: int | np.integer, allowed: Mask) -> NDArray[np.int32]:
        near = row(self.placements.covered_by, int(target))
        return near[allowed[near]]


def _grouping(group: Indices, members: Mask, groups: int) -> csr_array:
    """Group -> those of its placements that are members."""
    chosen = np.flatnonzero(members)
    return csr_array((members[chosen], (group[chosen], chosen)), shape=(groups, len(members)))
