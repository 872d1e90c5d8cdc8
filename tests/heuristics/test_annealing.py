import numpy as np

import pareto_wsn as wsn
from pareto_wsn.heuristics.annealing.annealer import MOST_SENSORS, Annealer
from pareto_wsn.heuristics.greedy import grow
from pareto_wsn.problem.deployment import sensors_of
from pareto_wsn.problem.feasibility import feasible
from pareto_wsn.problem.placements import Placements
from tests.described import described_instance
from tests.support import random_instance


def test_whatever_is_called_feasible_passes_the_verifier():
    checked = 0
    for seed in range(60):
        instance = random_instance(seed, sites=60, targets=40, side=14)
        placements, random = Placements.of(instance), np.random.default_rng(seed)
        costs = np.array(placements.prices) + 0.5
        if start := grow(placements, costs, lambda: False):
            annealer = Annealer(placements)
            inside, fixed = annealer.district(start, 5, random)
            attempt = annealer.with_mix((), placements.mix(start), 2000, random)
            found = [start, *annealer.with_costs(inside, costs, 2000, random, fixed)]
            found += [attempt.state] * (not attempt.faults)
            assert not any(wsn.verify(instance, sensors_of(instance, deployment)) for deployment in found), (
                seed
            )
            checked += len(found)
    assert checked > 100


def test_a_walk_builds_a_chain_of_relays_that_no_one_sensor_completes():
    instance = wsn.Instance.from_dict(
        {
            "sink": [0, 0],
            "sites": [[x, y] for x in range(1, 25) for y in range(-6, 7)],
            "targets": [[24, 0]],
            "types": [{"name": "a", "sensing": 0.5, "radio": 3, "cost": 1}],
        }
    )
    annealer = Annealer(Placements.of(instance))
    attempts = [annealer.with_mix((), (9,), 20_000, np.random.default_rng(seed)) for seed in range(5)]
    chains = [attempt.state for attempt in attempts if not attempt.faults]
    assert len(chains) >= 3
    assert not any(wsn.verify(instance, sensors_of(instance, chain)) for chain in chains)


def test_what_it_finds_on_a_described_site_passes_the_verifier():
    checked = 0
    for seed in range(60):
        instance = described_instance(seed, sites=30, targets=20, side=10)
        placements, random = Placements.of(instance), np.random.default_rng(seed)
        costs = np.array(placements.prices) + 0.5
        if start := grow(placements, costs, lambda: False):
            annealer = Annealer(placements)
            inside, fixed = annealer.district(start, 3, random)
            attempt = annealer.with_mix((), placements.mix(start), 500, random)
            found = [start, *annealer.with_costs(inside, costs, 500, random, fixed)]
            found += [attempt.state] * (not attempt.faults)
            assert not any(wsn.verify(instance, sensors_of(instance, each)) for each in found), seed
            checked += len(found)
    assert checked > 40


def test_far_end_devices_keep_their_routes_and_forward_nothing():
    types = [
        {"name": "probe", "sensing": 1, "radio": 3, "cost": 2, "relays": False},
        {"name": "repeater", "radio": 4, "cost": 3},
    ]
    instance = wsn.Instance.from_dict({"field": {"width": 14, "height": 14}, "sink": [0, 0], "types": types})
    placements, random, costs = Placements.of(instance), np.random.default_rng(0), np.array([2.0, 3.0])
    annealer, start = Annealer(placements), grow(placements, costs, lambda: False)
    districts = [annealer.district(start, 8, random) for _ in range(10)]
    found = [
        d for inside, fixed in districts for d in annealer.with_costs(inside, costs, 2000, random, fixed)
    ]
    assert len(start) > MOST_SENSORS and found
    assert all(feasible(placements, deployment) for deployment in found)
