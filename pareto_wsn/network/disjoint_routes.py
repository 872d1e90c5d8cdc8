"""How many routes that share no relay lead from each sensor to the sink.

By Menger's theorem this is a maximum flow for each sensor. Whole flows would take seconds on 500 sensors,
so each is cut short by what earlier ones showed:

- Call a sensor *safe for k* if it links to the sink or has k routes. Then k disjoint paths from a sensor to
  different safe sensors prove that it has k routes: fewer than k failures leave one path whole, and leave its
  end a route. Such paths are short, and mostly single links.
- If only f < k such paths exist, f sensors separate it from all of the sink's neighbours. So it has f routes,
  and no sensor on its side of them has more.

A sensor's own link to a sink, or its backhaul, is one more route. Only relays are anybody's neighbours.
Sets of sensors are the bits of an integer.
"""

from itertools import pairwise

import numpy as np
from scipy.sparse.csgraph import dijkstra

from pareto_wsn.network.bitsets import Rows, as_bits, mask_bits, members
from pareto_wsn.network.graph import Network


def disjoint_routes(network: Network) -> tuple[int, ...]:
    # Sensors are numbered anew, rising towards the sink, so that a set's highest bit is the one to try first.
    sink = network.sink
    arcs = network.outward
    away = dijkstra(network.matrix(arcs, arcs.distance), indices=sink)
    order = np.lexsort((-away, -network.hops))  # stable, so the sink stays last
    new = np.argsort(order)
    relays = mask_bits(network.relays[order[:sink]])
    at_sink = as_bits(new[arcs.second[arcs.first == sink]].tolist())
    rows = Rows(network.adjacency[order][:, order[:sink]])
    near = [rows[node] & relays for node in range(sink)]
    # At most, so far.
    routes = [min(near[s].bit_count() + (at_sink >> s & 1), at_sink.bit_count()) for s in range(sink)]
    safe = [at_sink] * (max(routes, default=0) + 1)
    for sensor in sorted(range(sink), key=lambda sensor: (-routes[sensor], -sensor)):
        direct, most = at_sink >> sensor & 1, routes[sensor]
        paths, enclosed = _fan(near, sensor, safe[most] & ~(1 << sensor), most - direct)
        routes[sensor] = found = paths + direct
        for other in members(enclosed):
            routes[other] = min(routes[other], found)
        for k in range(found + 1):
            safe[k] |= 1 << sensor
    return tuple(routes[sensor] for sensor in new[:sink])


def _fan(near: list[int], source: int, ends: int, wanted: int) -> tuple[int, int]:
    """Up to `wanted` disjoint paths to different `ends`; if fewer exist, also who is on the source's side.

    Each path is found by a depth-first search that may reroute the earlier ones: on entering a sensor that
    a path uses, it goes on from the sensor before it on that path.
    """
    adjacent = near[source] & ends
    if adjacent.bit_count() >= wanted:
        return wanted, 0
    before: dict[int, int] = {}  # for each sensor on a longer path, the one before it
    used, free = 0, ends & ~adjacent
    for paths in range(adjacent.bit_count(), wanted):
        open_ = ~(adjacent | 1 << source)
        trail = [(source, source)]  # (sensor entered, sensor to go on from)
        side = []
        while trail:
            node = trail[-1][1]
            # A used sensor can also be taken off its path, by entering it from itself.
            onward = (near[node] | used & 1 << node) & open_
            if onward & free:
                break
            if onward:
                other = (onward & ~used or onward).bit_length() - 1
                open_ ^= 1 << other
                if before.get(other) != source:
                    trail.append((other, before.get(other, other)))
            else:
                side.append(trail.pop()[1])
        else:
            return paths, as_bits(side)
        end = (onward & free).bit_length() - 1
        free ^= 1 << end
        for (_, node), (other, _) in pairwise([*trail, (end, end)]):
            if node == other:
                del before[other]
                used ^= 1 << other
            else:
                before[other] = node
                used |= 1 << other
    return wanted, 0
