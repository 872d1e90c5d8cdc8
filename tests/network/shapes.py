"""Networks small enough to work out on paper, and seeded ones with a NetworkX twin."""

import itertools
import math
import random

import networkx as nx

from pareto_wsn import Instance, NetworkSettings, Sensor
from pareto_wsn.problem.geometry import within

# Receiving a packet takes 1 J, and sending it over a length d takes 1 + d * d J. A round is a day.
ROUND_FIGURES = {
    "packet_bits": 1000,
    "electronics_nj_per_bit": 1e6,
    "amplifier_pj_per_bit": 1e9,
    "interval_seconds": 86_400,
    "battery_joules": 120,
}


def round_settings(**changes):
    return NetworkSettings(**ROUND_FIGURES | changes)


def laid_out(places, *, radio=1, sensing=0.1, spare=(), stock=None, **keys):
    """A sensor and a target on each place, with the sink at the origin."""
    kind = {"name": "node", "sensing": sensing, "radio": radio, "cost": 10, "stock": stock}
    data = {"sink": [0, 0], "types": [kind], "sites": [*places, *spare], "targets": places}
    return Instance.from_dict(data | keys), [Sensor(x=x, y=y, type="node") for x, y in places]


def line(**options):
    return laid_out([(1, 0), (2, 0), (3, 0)], **options)


def star(**options):
    """Sensor 0 is the hub, and the only one that reaches the sink."""
    return laid_out([(1, 0), (1, 1), (2, 0), (1, -1)], **options)


def ring(**options):
    """A regular hexagon of side 1, with the sink on one corner."""
    angles = [corner * math.pi / 3 for corner in range(1, 6)]
    return laid_out([(1 - math.cos(angle), math.sin(angle)) for angle in angles], **options)


def graph_of(instance, sensors):
    """The links by their definition. The sink is the last node."""
    radios = {kind.name: kind.radio for kind in instance.types}
    sink = instance.sink
    nodes = [((sensor.x, sensor.y), radios[sensor.type]) for sensor in sensors]
    nodes.append(((sink.x, sink.y), math.inf if sink.radio is None else sink.radio))
    graph = nx.empty_graph(len(nodes))
    for (i, (here, radio)), (j, (there, other)) in itertools.combinations(enumerate(nodes), 2):
        if within(math.dist(here, there), min(radio, other)):
            graph.add_edge(i, j, length=math.dist(here, there))
    return graph


def with_a_route(graph, failed):
    sink = len(graph) - 1
    return nx.node_connected_component(nx.restricted_view(graph, failed, []), sink) - {sink}


def random_network(seed, size=25):
    """Connected sensors on whole positions, some of them shared, and their graph."""
    draw = random.Random(seed)
    side = round(draw.choice([1, 1.5, 2]) * size**0.5)

    def place():
        return {"x": draw.randint(0, side), "y": draw.randint(0, side)}

    sensors = [Sensor(**place(), type=draw.choice("aab")) for _ in range(size)]
    instance = Instance.from_dict(
        {
            "sink": {
                "x": sensors[0].x + draw.randint(0, 1),
                "y": sensors[0].y,
                "radio": draw.choice([None, 2]),
            },
            "types": [
                {"name": "a", "sensing": 1.5, "radio": 2.3, "cost": 1},
                {"name": "b", "sensing": 2.5, "radio": 4, "cost": 3},
            ],
            "sites": [(sensor.x, sensor.y) for sensor in sensors],
            "targets": [place() | {"coverage": need % 3} for need in range(12)],
        }
    )
    sensors = [sensors[node] for node in sorted(with_a_route(graph_of(instance, sensors), []))]
    return instance, sensors, graph_of(instance, sensors)


def deployments_of(placements, sites):
    n_types = placements.n_types
    options = [[p for p in range(s * n_types, (s + 1) * n_types) if placements.usable[p]] for s in sites]
    for choice in itertools.product(*([None, *own] for own in options)):
        yield tuple(placement for placement in choice if placement is not None)
