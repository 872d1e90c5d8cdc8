"""The local_search on its own. The ledger verifies all that it offers, and raises if that fails."""

import numpy as np
import pytest

import pareto_wsn as wsn
from pareto_wsn.heuristics.annealing.annealer import Attempt
from pareto_wsn.heuristics.greedy import grow
from pareto_wsn.heuristics.local_search.elites import Elites
from pareto_wsn.heuristics.local_search.steering import LocalSearch
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock
from tests.described import described_instance
from tests.exact.helpers import ledger_pairs
from tests.support import pairs, random_instance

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
