"""The local search on its own. The ledger verifies all that it offers, and raises if that fails."""

import numpy as np
import pytest

import pareto_wsn as wsn
from pareto_wsn.heuristics.annealing.annealer import MOST_SENSORS, Attempt
from pareto_wsn.heuristics.greedy import grow
from pareto_wsn.heuristics.local_search.elites import Elites
from pareto_wsn.heuristics.local_search.splicing import splices
from pareto_wsn.heuristics.local_search.steering import LocalSearch
from pareto_wsn.heuristics.local_search.windows import Windows
from pareto_wsn.heuristics.weighting.whole_network import WholeNetwork
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock
from tests.described import described_instance
from tests.exact.helpers import ledger_pairs
from tests.support import enumerated_front, pairs, random_instance

SMALL = {"name": "small", "sensing": 1, "radio": 2, "cost": 1}
WIDE = {"name": "wide", "sensing": 2.5, "radio": 3, "cost": 9}


def field(side, *types, **changes):
    document = {"field": {"width": side, "height": side}, "sink": [0, 0], "types": list(types)}
    return wsn.Instance.from_dict(document | changes)


def improved(instance, turns, until=None):
    ledger = open_ledger(instance, Placements.of(instance))
    local_search = LocalSearch(ledger, seed=0)
    for turn in range(turns):
        steps = ledger.staircases.steps()
        if not steps or ledger_pairs(ledger) == until:
            break
        local_search.advance(steps[turn % len(steps)], Clock())
    return ledger


@pytest.mark.parametrize("seed", range(3))
def test_it_reaches_the_proven_front_of_a_field(seed):
    instance = wsn.generate(side=7, types=3, seed=seed)
    truth = pairs(wsn.solve(instance, tie_seconds=0))
    assert ledger_pairs(improved(instance, 400, until=truth)) == truth


def test_it_copes_with_stock_repeated_coverage_and_free_types():
    instances = (random_instance(seed, sites=40, targets=25, side=9) for seed in range(25))
    assert sum(bool(improved(instance, 12).staircases.incumbents) for instance in instances) > 12


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "types",
    [
        [SMALL | {"radio": 0}, WIDE],
        [SMALL | {"radio": 1e-30}, WIDE | {"radio": 1e9}],
        [SMALL | {"sensing": 0}, WIDE],
        [SMALL | {"cost": 0}, WIDE | {"cost": 0}],
    ],
)
def test_it_copes_with_extreme_catalogues(types):
    assert improved(field(6, *types), 20).staircases.incumbents


def test_a_near_miss_is_a_parent_only_while_its_mix_would_improve_the_front():
    instance = field(2, SMALL | {"radio": 1}, WIDE | {"sensing": 3})
    ledger = open_ledger(instance, placements := Placements.of(instance))
    elites, random = Elites(ledger), np.random.default_rng(0)
    elites.record((0, 2), Attempt(1, (3, 5)))
    elites.record((3, 0), Attempt(9, (0, 2, 4)))
    assert elites.pick_miss(random) == (3, 5)
    elites.add(grow(placements, np.array([100.0, 1.0]), lambda: False))
    assert ledger_pairs(ledger) == [(1, 9)]
    assert elites.pick_miss(random) == ()


@pytest.mark.parametrize("requirements", [False, True])
def test_it_copes_with_described_sites(requirements):
    instances = (described_instance(seed, requirements) for seed in range(40))
    assert sum(bool(improved(instance, 8).staircases.incumbents) for instance in instances) > 12


def test_it_reaches_the_enumerated_front_under_requirements():
    fronts = 0
    for seed in range(30):
        instance = described_instance(seed, requirements=True, sites=5)
        truth = pairs(enumerated_front(instance))
        assert ledger_pairs(improved(instance, 150 if truth else 3, until=truth or None)) == truth, seed
        fronts += bool(truth)
    assert fronts > 10


def test_a_large_field_gets_a_point_at_most_counts():
    instance = field(20, SMALL, WIDE | {"sensing": 1.6, "cost": 4})
    ledger = open_ledger(instance, Placements.of(instance))
    windows, random = Windows(ledger), np.random.default_rng(0)
    for fee in (0.01, 100):
        windows.start((), fee, random, Clock())
    for _ in range(250):
        windows.improve(random, Clock())
    sizes = [point.size for point in windows.archive.points]
    assert sizes[-1] > MOST_SENSORS and len(sizes) > 20 and np.median(np.diff(sizes)) <= 2
    windows.archive.publish(Clock())
    assert ledger.staircases.incumbents == windows.archive.points


def test_a_splice_follows_either_parent_in_each_district():
    # Each of three far pairs of targets takes two small sensors, or one wide one between them.
    instance = wsn.Instance.from_dict(
        {
            "sink": [0, 0],
            "sites": [[x + step, 0] for x in (10, 20, 30) for step in (-2, 0, 2)],
            "targets": [[x + step, 0] for x in (10, 20, 30) for step in (-2, 2)],
            "types": [SMALL | {"radio": 50}, WIDE | {"radio": 50}],
        }
    )
    network = WholeNetwork(placements := Placements.of(instance))
    children = list(splices(network, (0, 4, 6, 10, 12, 16), (3, 9, 15), lambda count, price: True))
    assert [(len(child), placements.price(child)) for child in children] == [
        (3, 27),
        (4, 20),
        (5, 13),
        (6, 6),
    ]
    assert all(map(network.is_feasible, children))


@pytest.mark.parametrize(
    "obeys, finds", [(lambda bought: len(bought) % 2, True), (lambda bought: False, False)]
)
def test_it_keeps_only_what_a_users_rows_allow(obeys, finds):
    instance = field(6, SMALL, WIDE)
    ledger = open_ledger(instance, Placements.of(instance), obeys)
    local_search = LocalSearch(ledger, seed=0)
    for _ in range(25):
        local_search.advance(ledger.staircases.steps()[0], Clock())
    assert bool(ledger.staircases.incumbents) == finds
    assert all(obeys(incumbent.deployment) for incumbent in ledger.staircases.incumbents)
