"""Routing trees. In each round every sensor sends one packet, and relays forward packets unchanged."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, dijkstra

from pareto_wsn.network.graph import Network
from pareto_wsn.network.radio import battery_days, receive_energy, send_energy, standby_energy
from pareto_wsn.network.settings import NetworkSettings, Routing


@dataclass(frozen=True)
class Tree:
    """Each tuple has an entry for each sensor. A parent equal to their number is a sink or a backhaul.

    A gateway has mains power, and spends nothing. Where links have no lengths, the last two are empty.
    """

    routing: Routing
    parent: tuple[int, ...]
    hops: tuple[int, ...]
    load: tuple[int, ...]  # packets sent in a round, the sensor's own among them
    energy: tuple[float, ...]  # joules in a round
    battery_days: tuple[float, ...]

    @property
    def bottleneck(self) -> int | None:
        """The sensor whose battery dies first."""
        return self.energy.index(max(self.energy)) if any(self.energy) else None

    @property
    def energy_per_round(self) -> float | None:
        return math.fsum(self.energy) if len(self.energy) == len(self.load) else None

    @property
    def lifetime_days(self) -> float | None:
        return min(self.battery_days) if any(self.energy) else None


def routing_tree(
    network: Network, settings: NetworkSettings | None = None, routing: Routing | None = None
) -> Tree:
    """The tree of `routing`, by default the settings' own, or the fewest-hop one if that breaks `max_hops`.

    A least-energy tree gives each packet its cheapest route, so no routing spends less in all. A fewest-hop
    tree gives it the cheapest of its shortest routes.
    """
    settings = settings or NetworkSettings()
    network.require_routes()
    tree, most = _tree(network, settings, routing or settings.routing), network.instance.max_hops
    if routing is None and most is not None and max(tree.hops, default=0) > most:
        return _tree(network, settings, "fewest-hop")
    return tree


def _tree(network: Network, settings: NetworkSettings, routing: Routing) -> Tree:
    sink, receive, arcs = network.sink, receive_energy(settings), network.outward
    battery = ~network.gateway & (np.arange(sink + 1) != sink)
    if routing == "fewest-hop":
        arcs = arcs.where(network.hops[arcs.second] == network.hops[arcs.first] + battery[arcs.second])
    joules = send_energy(arcs.distance, settings) * battery[arcs.second] + receive * battery[arcs.first]
    parents = dijkstra(network.matrix(arcs, joules), indices=sink, return_predecessors=True)[1]
    branches = arcs.where(parents[arcs.second] == arcs.first)
    outwards = breadth_first_order(network.matrix(branches, np.ones(sink)), sink)[0][1:].tolist()
    parent, hops, load = parents.tolist(), [0] * (sink + 1), [1] * (sink + 1)
    for node in outwards:
        hops[node] = hops[parent[node]] + int(battery[node])
    for node in reversed(outwards):
        load[parent[node]] += load[node]
    sent, uplinks = np.array(load[:-1]), branches.distance[np.argsort(branches.second)]
    energy = sent * send_energy(uplinks, settings) + (sent - 1) * receive + standby_energy(settings)
    days = np.where(battery[:-1], battery_days(energy, settings), math.inf)
    return Tree(
        routing=routing,
        parent=tuple(parent[:-1]),
        hops=tuple(hops[:-1]),
        load=tuple(load[:-1]),
        energy=tuple((energy * battery[:-1]).tolist()) if network.has_lengths else (),
        battery_days=tuple(days.tolist()) if network.has_lengths else (),
    )
