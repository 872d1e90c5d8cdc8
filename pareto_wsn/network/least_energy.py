"""The energy of a least-energy tree, for many deployments that differ little. Each is a set of bits."""

import math
from heapq import heappop, heappush

import numpy as np

from pareto_wsn.network.bitsets import KEPT_BITS, Links, members
from pareto_wsn.network.radio import receive_energy, send_energy
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.geometry import within
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.site_model import SiteModel

KEPT_LENGTHS = 1_000_000


class LeastEnergy:
    """Joules in a round at the default settings."""

    def __init__(self, instance: Instance, placements: Placements, links: Links) -> None:
        self._model, self._links, self._settings = SiteModel(instance), links, NetworkSettings()
        self._n_types, self._gateway = placements.n_types, placements.gateway.tolist()
        self._known: dict[tuple[int, int], list[tuple[int, float]]] = {}
        self._lengths: dict[int, dict[int, float]] = {}
        self._kept = 0

    def of(self, chosen: int, limit: float = math.inf) -> float:
        """Dijkstra's search from the sink. Infinite if one has no route, or the total reaches `limit`."""
        links, known = self._links, self._known
        queue, best = [(0.0, links.sink)], {links.sink: 0.0}
        total, left = 0.0, chosen.bit_count() + 1
        while left and queue:
            joules, node = heappop(queue)
            if joules > best[node]:
                continue
            if total + joules * left >= limit:
                return math.inf
            total, left = total + joules, left - 1
            if links.end_devices >> node & 1:
                continue
            key = (node, links[node] & chosen)
            for other, hop in known.get(key) or self._hops(*key):
                if joules + hop < best.get(other, math.inf):
                    best[other] = joules + hop
                    heappush(queue, (joules + hop, other))
        return math.inf if left else total

    def _hops(self, parent: int, children: int) -> list[tuple[int, float]]:
        if len(self._known) * self._links.sink > KEPT_BITS:  # each key holds a bit for every placement
            self._known.clear()
        settings, gateway, n_types = self._settings, self._gateway, self._n_types
        receive = 0 if parent == self._links.sink or gateway[parent] else receive_energy(settings)
        lengths = self._lengths_from(parent // n_types)
        hops = self._known[parent, children] = [
            (child, 0.0 if gateway[child] else send_energy(lengths[child // n_types], settings) + receive)
            for child in members(children)
        ]
        return hops

    def _lengths_from(self, site: int) -> dict[int, float]:
        """To each site that any radio reaches. The site after the last stands for the nearest sink."""
        if site not in self._lengths:
            if self._kept > KEPT_LENGTHS:
                self._lengths, self._kept = {}, 0
            model, reach = self._model, self._model.radios.max()
            if site < len(model.sites):
                pairs = model.radio.pairs(model.sites[site : site + 1], model.sites, reach)
            else:
                pairs = model.radio.pairs(model.sinks, model.sites, reach)
                pairs = pairs.where(within(pairs.distance, model.sink_radios[pairs.first]))
                pairs = pairs.where(np.argsort(-pairs.distance))
            self._lengths[site] = dict(zip(pairs.second.tolist(), pairs.distance.tolist(), strict=True))
            self._kept += len(pairs.second)
        return self._lengths[site]
