"""The sweep alone against enumeration, and against the search on sites that are really long."""

import random

import pytest

from pareto_wsn.exact.search.engine import SearchEngine
from pareto_wsn.exact.search.state import Rules
from pareto_wsn.exact.steiner.engine import SteinerEngine
from pareto_wsn.exact.sweep import engine, regions
from pareto_wsn.exact.sweep.engine import SweepEngine
from pareto_wsn.exact.sweep.order import Order
from pareto_wsn.problem.generator import square_field
from pareto_wsn.problem.instance import Instance
from tests.described import described_instance
from tests.exact.enumeration import is_exact, run_alone, spread_site
from tests.support import enumerated_front


def corridors(seed, arms, length):
    """Arms that meet at the origin, with the sink at the end of the first."""
    draw = random.Random(seed)
    ways = [(1, 0), (0, 1), (-1, 0), (0, -1)][:arms]
    sites = [
        [x * n + draw.uniform(-0.3, 0.3), y * n + draw.uniform(-0.3, 0.3)]
        for x, y in ways
        for n in range(1, length + 1)
    ]
    types = [
        {"name": "small", "sensing": 1.1, "radio": 2.1, "cost": 2},
        {"name": "large", "sensing": 2.2, "radio": 3.2, "cost": 5} | ({"stock": 2} if seed % 2 else {}),
    ]
    data = {"sink": [length, 0], "sites": sites, "targets": sites[::2], "types": types}
    return Instance.from_dict(data | {"coverage": 1 + (seed % 3 == 0)})


@pytest.mark.parametrize("first", [0, 50])
def test_the_sweep_gives_the_true_front(first):
    for seed in range(first, first + 50):
        instance, placements, least = spread_site(seed)
        assert is_exact(run_alone(SweepEngine, instance, placements), least), seed


@pytest.mark.parametrize("seed", range(12))
def test_any_order_gives_the_front_of_the_search(seed, monkeypatch):
    instance = corridors(seed, arms=1 + seed % 4, length=16 // (1 + seed % 4))
    least = run_alone(lambda ledger: SearchEngine(ledger, Rules()), instance).ceilings()
    assert is_exact(run_alone(SweepEngine, instance), least)

    def shuffled(neighbours, at_sink):
        yield 1.0
        return Order(0.0, random.Random(seed).sample(range(len(neighbours)), len(neighbours)))

    monkeypatch.setattr(engine, "narrowest_order", shuffled)
    assert is_exact(run_alone(SweepEngine, instance), least)


def test_long_arms_are_proven():
    staircases = run_alone(SweepEngine, corridors(2, arms=4, length=40)).staircases
    assert not staircases.steps() and len(staircases.incumbents) > 10


def test_a_wide_field_is_given_up_with_nothing_claimed(monkeypatch):
    monkeypatch.setattr(regions, "MOST_STATES", 50)
    staircases = run_alone(SweepEngine, square_field("wide", side=8, radii=[1, 2], ratio=1)).staircases
    assert not staircases.incumbents and not staircases.floors[-1]


@pytest.mark.parametrize("engine_of", [SweepEngine, SteinerEngine])
def test_under_requirements_floors_hold_and_the_engine_ends(engine_of):
    left_open = 0
    for seed in range(20):
        instance = described_instance(seed, requirements=True, sites=5)
        ledger = run_alone(engine_of, instance)
        for point in enumerated_front(instance).points:
            assert ledger.placements.money(int(ledger.staircases.floors[point.count])) <= point.cost, seed
        left_open += bool(ledger.staircases.steps())
    assert left_open
