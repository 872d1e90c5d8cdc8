import numpy as np
import pytest

import pareto_wsn as wsn
from pareto_wsn.heuristics.annealing.state import SLOTS
from pareto_wsn.heuristics.weighting.search import WeightingSearch
from pareto_wsn.heuristics.weighting.whole_network import WholeNetwork
from pareto_wsn.problem.deployment import sensors_of
from pareto_wsn.problem.feasibility import feasible
from pareto_wsn.problem.placements import Placements
from tests.described import described_instance
from tests.support import enumerated_front


def any_state(placements, random, share):
    sites = np.flatnonzero(random.random(placements.n_sites) < share)
    return tuple((sites * placements.n_types + random.integers(placements.n_types, size=len(sites))).tolist())


def test_the_quick_check_agrees_with_the_plain_one():
    answers = []
    for seed in range(80):
        placements = Placements.of(described_instance(seed, requirements=True, sites=9))
        network, random = WholeNetwork(placements), np.random.default_rng(seed)
        for _ in range(15):
            state = tuple(p for p in any_state(placements, random, 0.8) if placements.usable[p])
            answers.append(feasible(placements, state))
            assert network.is_feasible(state) == answers[-1], (seed, state)
    assert 100 < sum(answers) < len(answers) - 100


def test_repair_finds_a_deployment_wherever_there_is_one():
    repaired = 0
    for seed in range(60):
        instance = described_instance(seed, requirements=True, sites=5)
        placements, random = Placements.of(instance), np.random.default_rng(seed)
        found = WeightingSearch(placements).repair(any_state(placements, random, 0.5), random)
        assert (found is not None) == bool(enumerated_front(instance).points), seed
        assert found is None or not wsn.verify(instance, sensors_of(instance, found)), seed
        repaired += found is not None
    assert repaired > 20


def test_a_window_that_sees_every_sensor_gives_only_deployments():
    checked = 0
    for seed in range(60):
        placements = Placements.of(described_instance(seed, requirements=True, sites=30, targets=15, side=9))
        search, random = WeightingSearch(placements), np.random.default_rng(seed)
        if start := search.repair((), random):
            for sensors in search.improve(*search.window(start, 0, len(start), random), 1.0, 300, random):
                assert feasible(placements, tuple(sorted(sensors))), seed
                checked += 1
    assert checked > 30


@pytest.mark.parametrize(
    "requirements",
    [
        {},
        {"routes": 2},
        {"max_hops": 9},
        {"cover_share": 0.97},
        {"routes": 2, "max_hops": 9, "cover_share": 0.95},
    ],
)
def test_windows_improve_a_deployment_too_large_for_one_walk(requirements):
    types = [
        {"name": "a", "sensing": 1.6, "radio": 3, "cost": 3},
        {"name": "b", "sensing": 1, "radio": 2, "cost": 2},
    ]
    field = {"field": {"width": 24, "height": 24}, "sink": [12, 12], "types": types}
    instance = wsn.Instance.from_dict(field | requirements)
    placements, random = Placements.of(instance), np.random.default_rng(0)
    search = WeightingSearch(placements)
    start = best = search.repair((), random)
    for site in random.integers(placements.n_sites, size=12):
        moving, fixed = search.window(best, site, 15, random)
        found = [
            tuple(sorted([*new, *fixed.tolist()])) for new in search.improve(moving, fixed, 0.1, 1000, random)
        ]
        best = min([best, *filter(search.network.is_feasible, found)], key=placements.price)
    assert len(start) > SLOTS and placements.price(best) < placements.price(start)
    assert not wsn.verify(instance, sensors_of(instance, best))


def test_repair_gives_up_when_halted():
    search, random = WeightingSearch(Placements.of(wsn.generate(side=7, types=2))), np.random.default_rng(0)
    assert search.repair((), random, halted=lambda: True) is None
    assert search.repair((), random)
