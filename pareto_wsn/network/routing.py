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
    """Each tuple has an entry for each sensor. A parent equal to the number of sensors is the sink."""

    routing: Routing
    parent: tuple[int, ...]
    hops: tuple[int, ...]
    load: tuple[int, ...]  # packets sent in a round, the sensor's own among them
    energy: tuple[float, ...]  # joules in a round
    battery_days: tuple[float, ...]

    @property
    def bottleneck(self) -> int:
        """The sensor whose battery dies first."""
        return self.energy.index(max(self.energy))

    @property
    def energy_per_round(self) -> float:
        return math.fsum(self.energy)

    @property
    def lifetime_days(self) -> float:
        return min(self.battery_days)


def routing_tree(
    network: Network, settings: NetworkSettings | None = None, routing: Routing | None = None
) -> Tree:
    """The tree of `routing`, by default the settings' own.

    A least-energy tree gives each packet its cheapest route, so no routing spends less in all. A fewest-hop
    tree gives it the cheapest of its shortest routes.
    """
    settings = settings or NetworkSettings()
    routing = routing or settings.routing
    network.require_routes()
    sink, receive = network.sink, receive_energy(settings)
    # The search runs outwards from the sink, so an arc's tail is the receiver. The sink receives for free.
    joules = send_energy(network.lengths, settings) + receive * (network.tails != sink)
    if routing == "fewest-hop":
        arcs = network.weighted(joules, network.hops[network.heads] == network.hops[network.tails] + 1)
    else:
        arcs = network.weighted(joules)
    parents = dijkstra(arcs, indices=sink, return_predecessors=True)[1]
    branches = network.weighted(joules, parents[network.heads] == network.tails)
    outwards = breadth_first_order(branches, sink, return_predecessors=False)[1:].tolist()
    parent, hops, load = parents.tolist(), [0] * (sink + 1), [1] * (sink + 1)
    for node in outwards:
        hops[node] = hops[parent[node]] + 1
    for node in reversed(outwards):
        load[parent[node]] += load[node]
    sent = np.array(load[:-1])
    uplinks = network.lengths[parents[network.tails] == network.heads]
    energy = sent * send_energy(uplinks, settings) + (sent - 1) * receive + standby_energy(settings)
    return Tree(
        routing=routing,
        parent=tuple(parent[:-1]),
        hops=tuple(hops[:-1]),
        load=tuple(load[:-1]),
        energy=tuple(energy.tolist()),
        battery_days=tuple(battery_days(energy, settings).tolist()),
    )
