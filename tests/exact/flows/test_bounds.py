"""What rests on the gains of the flow relaxation, against enumeration: lines, fixing, cuts and dives."""

import numpy as np
import pytest

import pareto_wsn as wsn
from pareto_wsn.exact.flows import blocks, bounds
from pareto_wsn.exact.flows.blocks import even_weights, network_of, targets_in_blocks
from pareto_wsn.exact.flows.bounds import FlowBounds
from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.flows.kernels.state import Descent, Supply
from pareto_wsn.exact.flows.tuning import Cooling, Gains
from pareto_wsn.exact.flows.verdict import Verdict
from pareto_wsn.exact.milp import member
from pareto_wsn.exact.milp.separation.flow_cuts import FlowCuts
from pareto_wsn.exact.search import layout
from pareto_wsn.exact.stepwise import side_by_side
from pareto_wsn.exact.sweep.engine import SweepEngine
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.solving.engines import members_of
from tests.exact.enumeration import feasible_rows, run_alone, spread_site


def cases(n_seeds):
    """Cores that have deployments, with their graph, their network and all those deployments."""
    for seed in range(n_seeds):
        core = spread_site(seed)[1].core
        if core.demand.any() and len(rows := feasible_rows(core)):
            graph = Graph.of(core, targets := targets_in_blocks(core), every_mix=True)
            rows = rows[(mixes_of(core, rows) <= core.stock).all(axis=1)]
            # The graph leaves out end devices that cover nothing.
            if len(rows := rows[rows.sum(axis=1) == rows[:, graph.placement].sum(axis=1)]):
                yield seed, core, graph, network_of(core, graph, targets), rows


def mixes_of(core, rows):
    return rows.reshape(-1, core.n_sites, core.n_types).sum(axis=1)


def test_whatever_the_weights_a_deployment_gains_their_height():
    checked = 0
    for seed, _, graph, network, rows in cases(40):
        random, weights = np.random.default_rng(seed), even_weights(network, graph.covers.shape[1])
        weights.heights[:] *= random.lognormal(size=weights.heights.shape)
        weights.progress[:-1] = random.normal(0.1, 0.3, weights.progress[:-1].shape)
        gains = Gains.of(network, weights)
        assert (rows[:, graph.placement] @ gains.of_nodes >= gains.height).all(), seed
        checked += len(rows)
    assert checked > 10_000


def test_a_verdict_drops_no_arc_of_a_deployment_within_the_mix():
    dropped = 0
    for seed, core, graph, network, rows in cases(60):
        mixes, n_nodes = mixes_of(core, rows), len(graph.placement)
        mix = mixes[mixes.sum(axis=1).argmin()]
        kinds = (graph.placement % core.n_types).astype(np.uint32)
        supply = Supply(kinds, np.ones(n_nodes), np.zeros(n_nodes), mix[None].astype(float), np.zeros(1))
        descent = Descent.of(even_weights(network, graph.covers.shape[1]), supply)
        Cooling(0, 1, 100).run(network, supply, descent)
        verdict = Verdict.of(supply, gains := Gains.of(network, descent.mean), 0.0)
        assert verdict.alive.all(), seed
        kept = gains.of_arcs >= verdict.least[graph.heads]
        for row in rows[(mixes <= mix).all(axis=1)]:
            held, reached = np.append(row[graph.placement], True), np.arange(n_nodes + 1) == n_nodes
            for _ in range(row.sum()):
                reached[graph.heads[kept & reached[graph.tails] & held[graph.heads]]] = True
            assert np.array_equal(reached, held), seed
        dropped += (~kept).sum()
    assert dropped > 500


def test_no_deployment_breaks_a_cut():
    n_cuts = 0
    for seed, core, _, _, rows in cases(60):
        cuts, random = FlowCuts.of(core), np.random.default_rng(seed)
        for row in rows[np.argsort(rows.sum(axis=1))[:3]]:
            values = row * random.uniform(0.3, 1, len(row))
            if cut := cuts.cut(values, np.zeros(len(row)), random.random(len(row)) < 0.8):
                assert values[cut.placements] @ cut.factors < cut.least
                assert (rows[:, cut.placements] @ cut.factors >= cut.least).all(), seed
                n_cuts += 1
    assert n_cuts > 30


def test_floors_and_dives_enclose_the_true_front(monkeypatch):
    monkeypatch.setattr(bounds, "FEW_TARGETS", 0)
    monkeypatch.setattr(bounds, "ROUNDS", bounds.ROUNDS[:1])
    shares = []
    for seed, *_ in cases(60):
        instance, placements, least = spread_site(seed)
        floors = run_alone(FlowBounds, instance, placements).staircases.floors
        assert (floors <= least[: len(floors)]).all(), seed
        shares.append((floors[-1] + 1) / (least[-1] + 1))
    assert np.median(shares) > 0.95


@pytest.mark.parametrize("near", [48, 8])
def test_on_a_road_lines_come_close_below_and_dives_close_above(monkeypatch, near):
    monkeypatch.setattr(blocks, "FEW_TARGETS", near)
    monkeypatch.setattr(bounds, "ROUNDS", bounds.ROUNDS[:2])
    random = np.random.default_rng(near)
    places = np.column_stack([np.arange(90.0), random.uniform(0, 2, 90)]).round(2).tolist()
    types = [
        {"name": "short", "sensing": 2.2, "radio": 3, "cost": 10},
        {"name": "long", "sensing": 4, "radio": 5, "cost": 19},
    ]
    instance = wsn.Instance.from_dict({"sink": [40, 1], "sites": places, "targets": places, "types": types})
    least = (swept := run_alone(SweepEngine, instance)).ceilings()
    poor = tuple(range(0, 180, 2))
    ledger = run_alone(lambda ledger: ledger.offer(poor) and FlowBounds(ledger), instance, swept.placements)
    assert (ledger.staircases.floors <= least).all() and ledger.staircases.floors[-1] >= 0.9 * least[-1]
    assert ledger.ceilings()[-1] <= 1.05 * least[-1]


def test_highs_gives_way_on_a_large_site_only_where_flows_bound_it(monkeypatch):
    def claim(instance, engine):
        members = members_of(engine, open_ledger(instance, Placements.of(instance)), Clock(), 0, None)
        return next(each for each in members if isinstance(each, member.Milp)).share()

    monkeypatch.setattr(member, "MOST_BESIDE_FLOWS", 10)
    field = wsn.generate(side=4, types=2)
    assert claim(field, "milp") and not claim(field, "auto")
    assert claim(field.changed(max_hops=3), "auto")
    monkeypatch.setattr(bounds, "MOST_LINKS", 10)
    assert claim(field, "auto")


def test_the_bound_from_rows_goes_on_where_no_stronger_one_takes_part(monkeypatch):
    field = wsn.generate(side=4, types=2)
    ledger = open_ledger(field, Placements.of(field))
    *_, rows = members_of("search", ledger, Clock(), 0, None)
    assert not rows.share()
    monkeypatch.setattr(layout, "MOST_BITS", 0)
    assert rows.share()


def test_works_side_by_side_all_finish_and_claim_their_sum():
    assert list(side_by_side(iter([0.5]), iter([0.25, 0.25])))[1] == 0.75
    assert list(side_by_side(iter([]), iter([0.25, 0.5]))) == [0.25, 0.5]
