import json
import subprocess
import sys

import networkx as nx
import pytest
from networkx.algorithms.connectivity import build_auxiliary_node_connectivity, local_node_connectivity

from pareto_wsn import InputError, Sensor, analyse
from pareto_wsn.network.metrics import LABELS, THOROUGH_LABELS, point_metrics
from tests.network.shapes import laid_out, line, random_network, ring, star, with_a_route

KEYS = ("mean_degree", "mean_edge_length", "max_hops", "mean_hops", "cut_sensors", "max_load")


@pytest.mark.parametrize(
    ("shape", "figures", "routes"),
    [
        # Degrees 2, 2, 1; hops 1, 2, 3; all but the last sensor are cuts; the first sends three packets.
        (line, (5 / 3, 1, 3, 2, 2, 3), (1, 1, 1)),
        # Degrees 4, 1, 1, 1; hops 1, 2, 2, 2; everything passes the hub.
        (star, (7 / 4, 1, 2, 7 / 4, 1, 4), (1, 1, 1, 1)),
        # Hops 1, 2, 3, 2, 1; every sensor can go either way round.
        (ring, (2, 1, 3, 9 / 5, 0, 3), (2, 2, 2, 2, 2)),
    ],
)
def test_shapes(shape, figures, routes):
    analysis = analyse(*shape())
    assert [analysis.metrics()[key] for key in KEYS] == pytest.approx(figures)
    assert analysis.disjoint_routes == routes


def test_sensors_on_one_position_link_to_each_other_and_to_a_sink_there():
    analysis = analyse(*laid_out([(0, 0), (0, 0)], radio=0))
    assert analysis.network.links == [(0, 1, 0), (0, 2, 0), (1, 2, 0)]
    assert [analysis.metrics()[key] for key in KEYS] == [2, 0, 1, 1, 0, 1]
    assert analysis.disjoint_routes == (2, 2)


def test_the_sinks_own_radio_limits_its_links():
    assert point_metrics(*line(radio=3))["max_hops"] == 1
    assert point_metrics(*line(radio=3, sink={"x": 0, "y": 0, "radio": 1}))["max_hops"] == 2


def test_mix_longest_link_and_redundancy():
    # The outer targets are sensed twice, the middle one three times.
    metrics = point_metrics(*line(radio=2, sensing=1))
    assert (metrics["mix"], metrics["longest_link"]) == ({"node": 3}, 2)
    assert metrics["coverage_redundancy"] == pytest.approx(7 / 3)


@pytest.mark.parametrize("seed", range(40))
def test_against_networkx(seed):
    instance, sensors, graph = random_network(seed, 12 + seed)
    analysis, sink = analyse(instance, sensors), len(sensors)
    assert {link[:2] for link in analysis.network.links} == set(graph.edges)
    assert dict(enumerate(analysis.network.hops)) == nx.shortest_path_length(graph, sink)
    cut_off = {node: set(range(sink)) - {node} - with_a_route(graph, [node]) for node in range(sink)}
    assert analysis.network.cut_off == {node: tuple(sorted(lost)) for node, lost in cut_off.items() if lost}
    split = build_auxiliary_node_connectivity(graph)
    routes = [local_node_connectivity(graph, node, sink, auxiliary=split) for node in range(sink)]
    assert list(analysis.disjoint_routes) == routes


def test_metrics_are_plain_json_and_all_have_labels():
    quick, thorough = point_metrics(*ring()), point_metrics(*ring(), thorough=True)
    assert list(quick) == list(LABELS)
    assert list(thorough) == [*LABELS, *THOROUGH_LABELS]
    assert json.loads(json.dumps(thorough, allow_nan=False)) == thorough


def test_quick_metrics_load_no_solver():
    script = """
import sys
import pareto_wsn as wsn
from pareto_wsn.network import metrics, ties
field = wsn.generate(2, 1, 1)
metrics.point_metrics(field, [wsn.Sensor(x=0, y=1, type=field.types[0].name)])
print(*{"highspy", "pyomo", "numba", "networkx", "pandas"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


@pytest.mark.parametrize(
    ("sensors", "message"),
    [
        ([], "no sensors"),
        ([Sensor(x=1, y=0, type="other")], "no sensor type 'other'"),
        ([Sensor(x=3, y=0, type="node", id="far")], r"'far' at \(3, 0\) has no route"),
    ],
)
def test_what_is_not_a_network_is_refused(sensors, message):
    with pytest.raises(InputError, match=message):
        analyse(line()[0], sensors)
