"""The Steiner engine alone against enumeration, and against the sweep where trees are long."""

import random

import numpy as np
import pytest

from pareto_wsn.exact.flows.envelope import Envelope
from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.flows.kernels.ascent import ascend
from pareto_wsn.exact.steiner import trees
from pareto_wsn.exact.steiner.engine import SteinerEngine
from pareto_wsn.exact.steiner.tours import Tours
from pareto_wsn.exact.sweep.engine import SweepEngine
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Placements
from tests.exact.enumeration import is_exact, run_alone, spread_site


def valley(seed):
    """Far targets. A long relay and a sensor would often share a site if they could."""
    draw = random.Random(seed)
    sites = [[n + draw.uniform(-0.2, 0.2), y + draw.uniform(-0.2, 0.2)] for n in range(-6, 7) for y in (0, 1)]
    types = [
        {"name": "relay", "radio": 1.5, "cost": 4},
        {"name": "mast", "radio": 3.2, "cost": 9},
        {"name": "probe", "sensing": 0.6, "radio": 1.5, "cost": 12, "relays": seed % 2 == 0},
    ]
    data = {"sink": [0, 0.5], "sites": sites, "targets": draw.sample(sites, 5), "types": types}
    return Instance.from_dict(data)


def targets_of(placements):
    return np.flatnonzero(placements.core.demand).tolist()


def graph_of(placements):
    return Graph.of(placements.core, targets_of(placements))


def test_it_gives_the_true_front_or_true_floors():
    proven = 0
    for seed in range(60):
        instance, placements, least = spread_site(seed)
        ledger = run_alone(SteinerEngine, instance, placements)
        assert (ledger.staircases.floors <= least[: ledger.most + 1]).all(), seed
        if placements.core.demand.max() == 1 and min(placements.stock) == placements.n_sites:
            assert is_exact(ledger, least), seed
            proven += bool(ledger.staircases.incumbents)
    assert proven > 12


def test_the_proof_alone_finds_the_front_of_the_sweep(monkeypatch):
    parted, branchings = trees.Trees.parted, []
    monkeypatch.setattr(Tours, "improve", lambda *_: iter(()))
    monkeypatch.setattr(
        trees.Trees, "parted", lambda *given: branchings.append(parted(*given)) or branchings[-1]
    )
    for seed in range(4):
        least = run_alone(SweepEngine, valley(seed)).ceilings()
        assert is_exact(run_alone(SteinerEngine, valley(seed)), least), seed
    assert any(branchings)


@pytest.mark.parametrize("seed", range(4))
def test_lines_come_close_under_the_cheapest_and_tours_close_above(seed):
    instance = valley(seed)
    least, ledger = (
        run_alone(SweepEngine, instance).ceilings(),
        open_ledger(instance, Placements.of(instance)),
    )
    graph = graph_of(ledger.placements)
    envelope, recursion = Envelope(ledger, graph, targets_of(ledger.placements)), trees.Trees(ledger, graph)
    list(envelope.refine(400, 0.003))
    assert (ledger.staircases.floors <= least).all() and ledger.staircases.floors[-1] >= 0.85 * least[-1]
    recursion.prune_by(envelope.lines)
    list(Tours(ledger, graph, recursion).improve(envelope.lines, most=30))
    assert ledger.ceilings()[-1] <= 1.1 * least[-1]


@pytest.mark.parametrize("fee", [0, 2.5])
def test_no_arc_gains_more_than_it_costs_after_the_ascent(fee):
    graph = graph_of(Placements.of(valley(0)))
    costs = graph.price[:-1] + float(fee)
    depth = ascend(graph, costs)
    gains = (depth[graph.tails] - depth[graph.heads]).clip(0).sum(axis=1)
    assert (gains <= costs[graph.heads] + 1e-9).all() and not depth[graph.covers].any()
    farthest = np.where(graph.covers, graph.paths(costs[graph.heads])[0][:, None], np.inf).min(axis=0).max()
    assert depth[-1].sum() > farthest
