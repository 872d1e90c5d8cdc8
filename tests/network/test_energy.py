import itertools
import json
from decimal import Decimal

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

from pareto_wsn import NetworkSettings, analyse
from pareto_wsn.network import lifetime
from tests.network.shapes import laid_out, line, random_network, ring, round_settings, star


@pytest.mark.parametrize(
    ("shape", "energy", "best_drain"),
    [
        # A sensor that sends L packets over a length of 1 spends 2 L, and L - 1 to receive.
        (line, [2, 5, 8], 8),
        (star, [2, 2, 2, 11], 11),
        # A tree sends 3 packets one way round and 2 the other. The best routing sends 2.5 each way.
        (ring, [2, 2, 5, 5, 8], 6.5),
    ],
)
def test_shapes(shape, energy, best_drain):
    analysis = analyse(*shape(), round_settings())
    for tree in (analysis.least_energy_tree, analysis.fewest_hop_tree):
        assert sorted(tree.energy) == pytest.approx(energy)
        assert tree.energy_per_round == pytest.approx(sum(energy))
        assert tree.lifetime_days == pytest.approx(120 / energy[-1])
        assert tree.parent[tree.bottleneck] == analysis.network.sink
    assert analysis.best_lifetime_days == pytest.approx(120 / best_drain)


def test_the_two_trees_differ_where_relaying_pays():
    # Straight to the sink the far sensor spends 17; through the near one, 5 + 1 + 5 is spent in all.
    analysis = analyse(*laid_out([(2, 0), (4, 0)], radio=4), round_settings(routing="fewest-hop"))
    relayed, direct = analysis.least_energy_tree, analysis.fewest_hop_tree
    assert (relayed.parent, relayed.hops, relayed.load) == ((2, 0), (1, 2), (2, 1))
    assert (direct.parent, direct.hops, direct.load) == ((2, 2), (1, 1), (1, 1))
    assert (*relayed.energy, *direct.energy) == pytest.approx((11, 5, 5, 17))
    assert analysis.metrics()["lifetime_days"] == pytest.approx(120 / 17)
    # Relaying a share s drains 5 + 6 s and 17 - 12 s, which meet at 9.
    assert analysis.best_lifetime_days == pytest.approx(120 / 9)


def test_default_units():
    # 2000 bits over 100 m: 2000 * 50 nJ + 2000 * 100 pJ * 100 * 100 = 2.1 mJ, once a minute, from 2000 J.
    tree = analyse(*laid_out([(100, 0)], radio=100)).tree
    assert tree.energy_per_round == pytest.approx(2.1e-3)
    assert tree.lifetime_days == pytest.approx(2000 / 2.1e-3 / 1440)


@pytest.mark.parametrize(
    ("changes", "joules"),
    [
        ({"metres_per_unit": 3}, 1 + 36),
        ({"path_loss_exponent": 4}, 1 + 16),
        ({"amplifier_pj_per_bit": 0}, 1),
        ({"packet_bits": 2000}, 10),
        ({"standby_microwatts": 100}, 5 + 8.64),
    ],
)
def test_each_input_counts(changes, joules):
    analysis = analyse(*laid_out([(2, 0)], radio=2), round_settings(**changes))
    assert analysis.tree.energy == pytest.approx((joules,))
    assert analysis.best_lifetime_days == pytest.approx(120 / joules)


@pytest.mark.parametrize("seed", range(25))
def test_trees_and_the_lp_against_plain_versions(seed):
    instance, sensors, graph = random_network(seed)
    settings, sink = round_settings(), len(sensors)
    analysis = analyse(instance, sensors, settings)
    arcs = [(i, j, 1 + length**2) for i, j, length in graph.to_directed().edges(data="length") if i != sink]
    routes = nx.DiGraph([(j, i, {"joules": send + (j != sink)}) for i, j, send in arcs])
    least = nx.shortest_path_length(routes, sink, weight="joules")
    assert analysis.least_energy_tree.energy_per_round == pytest.approx(sum(least.values()))
    assert list(analysis.fewest_hop_tree.hops) == analysis.network.hops[:-1].tolist()

    # The same LP in another form: the most rounds for which the batteries can carry every packet.
    flow, drain = np.zeros((2, sink + 1, len(arcs) + 1))
    for arc, (i, j, send) in enumerate(arcs):
        flow[i, arc], flow[j, arc], drain[i, arc], drain[j, arc] = 1, -1, send, 1
    flow[:, -1] = -1
    most = -linprog([0] * len(arcs) + [-1], drain[:-1], [120] * sink, flow[:-1], [0] * sink).fun
    for tree in (analysis.least_energy_tree, analysis.fewest_hop_tree):
        assert lifetime.best_lifetime_days(analysis.network, settings, tree) == pytest.approx(most)
        assert analysis.best_lifetime_days >= tree.lifetime_days


@pytest.mark.parametrize("seed", range(12))
def test_no_tree_at_all_outlives_the_lp(seed):
    instance, sensors, graph = random_network(seed, 5)
    analysis, sink = analyse(instance, sensors, round_settings()), len(sensors)
    best = lifetime.best_lifetime_days(analysis.network, analysis.settings, analysis.tree)
    lifetimes = []
    for parents in itertools.product(*(graph[node] for node in range(sink))):
        drain = [0] * (sink + 1)
        for node in range(sink):
            for _ in range(sink):
                if node != sink:
                    drain[node] += 1 + graph[node][parents[node]]["length"] ** 2
                    node = parents[node]
                    drain[node] += 1
            if node != sink:
                break
        else:
            lifetimes.append(120 / max(drain[:-1]))
    assert best >= max(lifetimes) * (1 - 1e-9)


def test_a_failed_lp_gives_no_figure(monkeypatch):
    monkeypatch.setitem(lifetime.OPTIONS, "time_limit", 0.0)
    assert analyse(*random_network(3)[:2]).metrics()["best_lifetime_days"] is None


@pytest.mark.parametrize("size", [1e-12, 1e15])
def test_the_most_extreme_settings_stay_finite(size):
    other = 1e-12 if size > 1 else 1e15
    settings = NetworkSettings(
        **dict.fromkeys(["metres_per_unit", "electronics_nj_per_bit", "amplifier_pj_per_bit"], size),
        **dict.fromkeys(["battery_joules", "interval_seconds"], other),
        **dict.fromkeys(["horizon_years", "battery_change_cost", "packet_bits"], 10**15),
        path_loss_exponent=6,
    )
    metrics = analyse(*laid_out([(0, 0), (1, 0), (1e15, 0)], radio=1e15), settings).metrics()
    assert json.loads(json.dumps(metrics, allow_nan=False))["lifetime_days"] > 0


@pytest.mark.parametrize(
    ("days", "changes"),
    # The line's batteries last 15, 24 and 60 days. One that dies on the last day is not changed.
    [(0, 0), (15, 0), (16, 1), (60, 3 + 2 + 0), (61, 4 + 2 + 1)],
)
def test_overall_cost(days, changes):
    settings = round_settings(horizon_years=days / 365.25, installation_cost=0.1, battery_change_cost=0.2)
    cost = analyse(*line(), settings).overall_cost
    assert (cost.hardware, cost.installation, cost.battery_changes) == (30, Decimal("0.3"), changes)
    assert cost.total == Decimal("30.3") + changes * Decimal("0.2")
