"""The analysis, ties and hardening under the rules of a real site, against their definitions."""

import functools
import itertools
import json
import math
import random
from collections import defaultdict

import networkx as nx
import pytest
from networkx.algorithms.connectivity import local_node_connectivity

from pareto_wsn import InputError, Instance, NetworkSettings, Sensor, analyse, harden, verify
from pareto_wsn.network.metrics import point_metrics
from pareto_wsn.network.ties import improve_ties
from pareto_wsn.problem.deployment import cost_of, deployment_of, sensors_of, uncovered_targets
from pareto_wsn.problem.feasibility import NO_ROUTE, Routes, feasible
from pareto_wsn.problem.placements import Placements
from tests.described import described_instance
from tests.network.shapes import deployments_of, round_settings

PROBE = {"name": "probe", "sensing": 0.1, "radio": 1, "cost": 10, "relays": False}
NODE = {"name": "node", "sensing": 0.1, "radio": 1, "cost": 10}
GATEWAY = {"name": "gateway", "radio": 1, "cost": 100, "gateway": True}


def on_a_line(*names, spare=(), **keys):
    """A sensor of each type named at x = 1, 2 and so on, with a target under the last."""
    sensors = [Sensor(x=x, y=0, type=name) for x, name in enumerate(names, 1)]
    data = {"types": [PROBE, NODE, GATEWAY], "sinks": [], "targets": [[len(names), 0]]}
    return Instance.from_dict(data | {"sites": [*([s.x, 0] for s in sensors), *spare]} | keys), sensors


@functools.cache
def solved(seed):
    instance = described_instance(seed, requirements=seed % 2 == 1, sites=5, targets=3)
    placements = Placements.of(instance)
    return instance, placements, [d for d in deployments_of(placements, range(5)) if feasible(placements, d)]


def test_a_gateway_has_no_hops_and_no_battery_but_can_fail():
    analysis = analyse(*on_a_line("gateway", "node", "probe"), round_settings())
    assert (analysis.tree.parent, analysis.tree.hops) == ((3, 0, 1), (0, 1, 2))
    assert analysis.tree.energy == pytest.approx((0, 5, 2))
    assert analysis.best_lifetime_days == pytest.approx(120 / 5)
    assert analysis.network.cut_off == {0: (1, 2), 1: (2,)}
    assert [row["battery_days"] for row in analysis.per_sensor()] == pytest.approx([None, 24, 60])


def test_an_end_device_forwards_nothing():
    with pytest.raises(InputError, match=r"sensor at \(3, 0\) has no route to a gateway"):
        analyse(*on_a_line("gateway", "probe", "node"))


def test_each_sensor_sends_to_its_nearest_sink():
    analysis = analyse(*on_a_line("node", "node", sinks=[[0, 0], [2.5, 0], [2.9, 0]]), round_settings())
    assert [row["sink"] for row in analysis.per_sensor()] == [0, 1]
    assert analysis.tree.energy == pytest.approx((2, 1.25))


def test_an_installed_sensor_relays_but_is_neither_counted_nor_paid_for():
    sites = [{"x": 1, "y": 0, "installed": "node", "cost": 50}, {"x": 2, "y": 0, "cost": 7}]
    instance, sensors = on_a_line("node", "probe", sinks=[[0, 0]], sites=sites)
    analysis = analyse(instance, sensors[1:], NetworkSettings(installation_cost=1))
    assert analysis.network.cut_off == {1: (0,)}
    assert analysis.metrics()["mix"] == {"probe": 1, "node": 0, "gateway": 0}
    assert (analysis.overall_cost.hardware, analysis.overall_cost.total) == (17, 18)


def test_energy_goes_by_the_distance_that_the_radio_counts():
    # 0.3 along and 0.4 up is 0.5, and a loss of 10 log10(4) dB doubles that.
    keys = {"sinks": [{"x": 0.7, "y": 0, "z": 0.4}], "types": [NODE | {"radio": 2}]}
    wall = {"line": [[0.8, -1], [0.8, 1]], "loss": 10 * math.log10(4)}
    assert analyse(*on_a_line("node", **keys, walls=[wall]), round_settings()).tree.energy == pytest.approx(
        (2,)
    )


def test_figures_that_need_a_length_are_left_out_where_there_is_none():
    places = {"sites": [{"id": "A"}, {"id": "B"}], "targets": [{"id": "T"}], "sinks": [{"id": "S"}]}
    tables = {"links": [["S", "A"], ["A", "B"]], "covers": [["B", "T"]]}
    instance = Instance.from_dict({"types": [NODE]} | places | tables)
    metrics = point_metrics(instance, sensors_of(instance, [0, 1]), thorough=True)
    assert (metrics["max_hops"], metrics["cut_sensors"], metrics["overall_cost"]) == (2, 1, 20)
    assert not [key for key in metrics if any(w in key for w in ("length", "link", "energy", "life", "batt"))]


def test_the_empty_plan_is_a_network():
    instance, _ = on_a_line("node", sinks=[[0, 0]], targets=[{"x": 1, "y": 0, "weight": 0}], cover_share=0.5)
    analysis = analyse(instance, [])
    assert (analysis.worst_failure, analysis.per_sensor()) == (None, [])
    assert [analysis.metrics()[key] for key in ("max_hops", "uncovered_targets", "covered_share")] == [
        0,
        1,
        1,
    ]


def test_the_tree_keeps_the_hop_limit():
    keys = {
        "sinks": [[-1, 0]],
        "types": [NODE | {"radio": 4}],
        "sites": [[1, 0], [3, 0]],
        "targets": [[3, 0]],
    }
    for most, hops in ((None, (1, 2)), (1, (1, 1))):
        instance = Instance.from_dict(keys | {"max_hops": most})
        assert analyse(instance, sensors_of(instance, [0, 1]), round_settings()).tree.hops == hops


@pytest.mark.parametrize("seed", range(45))
def test_the_analysis_against_its_definitions(seed):
    instance = described_instance(seed, requirements=seed % 2 == 1, sites=10)
    placements, draw, n_types = Placements.of(instance), random.Random(seed), len(instance.types)
    plan = [p for site in range(10) if placements.usable[p := site * n_types + draw.randrange(n_types)]]
    plan = [p for p, hops in zip(plan, Routes(placements, plan).hops(), strict=False) if hops < NO_ROUTE]
    routes, sensors = Routes(placements, plan), sensors_of(instance, plan)
    if NO_ROUTE in routes.hops():
        with pytest.raises(InputError, match=r"installed sensor .* has no route"):
            analyse(instance, sensors)
        return
    analysis, present = analyse(instance, sensors, NetworkSettings(failure_samples=50)), routes.present
    network = analysis.network
    assert network.hops[:-1].tolist() == list(analysis.fewest_hop_tree.hops) == routes.hops()
    assert network.cut_off == {cut: tuple(lost) for cut, lost in routes.cut_sensors().items()}
    assert list(network.uncovered) == uncovered_targets(instance, sensors)
    graph = nx.DiGraph(placements.parents[present][:, present].toarray())
    graph.add_node("sink")
    graph.add_edges_from((node, "sink") for node, p in enumerate(present) if placements.rooted[p])
    for node, placement in enumerate(present):
        alone = placements.gateway[placement] and not placements.relays[placement]
        assert analysis.disjoint_routes[node] == (
            1 if alone else local_node_connectivity(graph, node, "sink")
        )
    assert all(network.relays[parent] for parent in analysis.tree.parent)
    json.dumps([analysis.metrics(), analysis.per_sensor()], allow_nan=False)
    assert analysis.metrics().get("best_lifetime_days", 1) > 0


def score(instance, deployment):
    analysis = analyse(instance, sensors_of(instance, deployment))
    energy = analysis.least_energy_tree.energy_per_round or 0
    return len(analysis.network.cut_sensors), round(energy, 12)


@pytest.mark.parametrize("seed", range(30))
def test_ties_keep_count_cost_and_every_rule(seed):
    instance, placements, deployments = solved(seed)
    ties = defaultdict(list)
    for deployment in deployments:
        ties[len(deployment), placements.price(deployment)].append(deployment)
    groups = sorted(ties.values(), key=len)[-3:]
    starts = [tied[-1] for tied in groups]
    for tied, result in zip(groups, improve_ties(instance, placements, starts, seconds=60), strict=True):
        assert result in tied
        assert score(instance, result) <= score(instance, tied[-1])
        if len(result) <= 2 and instance.cover_share is None:  # every tie is then one move away
            assert score(instance, result) == min(score(instance, other) for other in tied)
    admitted = {deployment for tied in groups for deployment in tied[::-2]}
    assert (
        set(improve_ties(instance, placements, starts, seconds=60, admits=admitted.__contains__)) <= admitted
    )


def chain_to_harden(seed):
    """A bent chain from a sink or a gateway, with end devices, and five free sites of their own rules."""
    draw = random.Random(seed)
    types = [
        {"name": "relay", "sensing": 0, "radio": 2.3, "cost": draw.choice([0, 2, 3])},
        {"name": "mast", "radio": 3.2, "cost": 4, "stock": draw.choice([None, None, 1])},
        {"name": "gateway", "radio": draw.choice([1.5, 2.3]), "cost": 9, "gateway": True},
        {"name": "probe", "sensing": 0, "radio": draw.choice([2.3, 3.2]), "cost": 1, "relays": False},
    ]
    chain = [
        {"x": x, "y": y} for x, y in draw.choice([[(1.5, 0), (3, 0), (5, 0)], [(1.5, 0), (3, 0), (3, 2)]])
    ]
    names = [draw.choice(["relay", "relay", "gateway"]), "relay", draw.choice(["relay", "probe"])]
    free = [
        {"x": draw.randint(0, 5), "y": draw.randint(-1, 2), "cost": draw.choice([0, 0, 1, 6])}
        for _ in range(5)
    ]
    for site in free:
        site["allow"] = draw.sample(["relay", "mast", "gateway"], draw.choice([1, 2]))
    if installed := draw.random() < 0.3:
        chain[0]["installed"] = names[0]
    sinks = draw.choice([[[0, 0]], [[0, 0], [6, 4]], [[0, 0]] * (names[0] != "gateway")])
    most = draw.choice([None, 3 - (names[0] == "gateway")])
    keys = {"types": types, "sinks": sinks, "sites": chain + free, "targets": [[3, 0]], "max_hops": most}
    plan = [
        Sensor(x=site["x"], y=site["y"], type=name, site=i)
        for i, (site, name) in enumerate(zip(chain, names, strict=True))
    ]
    return Instance.from_dict(keys | {"routes": draw.choice([1, 2])}), plan[installed:]


def graph_to_harden(seed):
    """A chain that ends in an end device or a relay, and seven free sites, on a random table of links."""
    draw = random.Random(seed)
    free = [{"id": f"f{k}", "cost": draw.choice([0, 1, 5, 30]), "allow": ["node"]} for k in range(7)]
    free[0]["allow"] = draw.choice([["node"], ["gateway"], ["node", "gateway"]])
    ids = [site["id"] for site in free]
    links = [["sink", "A"], ["A", "B"], ["B", "C"], *itertools.pairwise(["sink", *ids[:5], "C"])]
    links += [draw.sample([*ids, "sink", "A", "B", "C"], 2) for _ in range(9)]
    places = {
        "sites": [{"id": name} for name in "ABC"] + free,
        "sinks": [{"id": "sink"}],
        "targets": [{"id": "T"}],
    }
    types = [PROBE, NODE | {"cost": 0}, GATEWAY | {"cost": 3}]
    keys = {"types": types, "links": links, "covers": [["C", "T"]], "max_hops": draw.choice([None, 3, 3])}
    instance = Instance.from_dict(places | keys)
    return instance, sensors_of(instance, [1, 4, draw.choice([6, 7])])


@pytest.mark.parametrize(
    ("case", "seed"),
    [*((chain_to_harden, s) for s in range(55, 70)), *((graph_to_harden, s) for s in (*range(30), 190, 328))],
)
def test_hardening_against_enumeration(case, seed):
    instance, plan = case(seed)
    robust = instance.changed(routes=2)
    placements, result = Placements.of(robust), harden(instance, plan)
    additions = sorted(deployments_of(placements, range(3, placements.n_sites)), key=placements.price)
    own = deployment_of(instance, plan)
    cheapest = next((added for added in additions if feasible(placements, own + added)), None)
    if cheapest is None:
        assert result.status == "infeasible"
        assert all(reason[-1] != " " for reason in result.reasons) and result.reasons
    else:
        assert result.status == "optimal"
        assert result.added_cost == result.lower_bound == cost_of(instance, sensors_of(instance, cheapest))
        assert verify(robust, result.sensors) == []


def test_a_star_is_hardened_by_a_second_gateway():
    result = harden(*on_a_line("gateway", "probe", spare=[{"x": 3, "y": 0, "cost": 5}]))
    assert ([sensor.type for sensor in result.added], result.added_cost) == (["gateway"], 105)


def test_the_bridge_that_cannot_be_doubled_is_named():
    (reason,) = harden(*on_a_line("gateway", "probe", spare=[{"x": 3, "y": 0, "allow": ["node"]}])).reasons
    assert "if sensor at (1, 0) fails, sensor at (2, 0) cannot reach a gateway" in reason
