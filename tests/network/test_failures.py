import itertools
import math

import numpy as np
import pytest

from pareto_wsn import NetworkSettings, analyse
from pareto_wsn.network import failures
from pareto_wsn.problem.geometry import within
from tests.network.shapes import line, random_network, ring, star, with_a_route


def coverage(instance, sensors, graph, failed):
    ranges = {kind.name: kind.sensing for kind in instance.types}
    working = [sensors[node] for node in with_a_route(graph, failed)]
    return np.array(
        [
            sum(within(math.dist((s.x, s.y), (target.x, target.y)), ranges[s.type]) for s in working)
            for target in instance.targets
        ]
    )


@pytest.mark.parametrize(
    ("shape", "dark"),
    [
        (line, [(0, 1, 2), (1, 2), (2,)]),
        (star, [(0, 1, 2, 3), (1,), (2,), (3,)]),
        (ring, [(0,), (1,), (2,), (3,), (4,)]),
    ],
)
def test_single_failures_of_shapes(shape, dark):
    analysis = analyse(*shape())
    assert [failure.dark for failure in analysis.failures] == dark
    assert analysis.worst_failure.sensor == 0
    assert analysis.metrics()["worst_dark_targets"] == len(dark[0])


def test_a_target_can_be_short_of_coverage_without_being_dark():
    last = analyse(*line(sensing=1, coverage=2)).failures[2]
    assert (last.dark, last.short) == ((), (2,))


@pytest.mark.parametrize("seed", range(20))
def test_against_removing_each_sensor(seed):
    instance, sensors, graph = random_network(seed)
    before, needs = coverage(instance, sensors, graph, []), instance.demands()
    for failure in analyse(instance, sensors).failures:
        after = coverage(instance, sensors, graph, [failure.sensor])
        hit = (needs > 0) & (after < before)
        assert list(failure.dark) == np.flatnonzero(hit & (after == 0)).tolist()
        assert list(failure.short) == np.flatnonzero(hit & (after < needs)).tolist()


Q = 0.8


@pytest.mark.parametrize(
    ("shape", "share"),
    [
        (line, (Q + Q**2 + Q**3) / 3),  # a target needs every sensor up to its own
        (star, (Q + 3 * Q**2) / 4),  # its own and the hub
        (ring, sum(Q**k + Q ** (6 - k) - Q**5 for k in range(1, 6)) / 5),  # one way round or the other
    ],
)
def test_expected_coverage_of_shapes(shape, share):
    estimate = analyse(
        *shape(), NetworkSettings(failure_probability=1 - Q, failure_samples=50_000)
    ).expected_coverage
    assert estimate.low < share < estimate.high < estimate.low + 0.01


@pytest.mark.parametrize("seed", range(6))
def test_expected_coverage_against_every_set_of_failures(seed):
    instance, sensors, graph = random_network(seed, 8)
    needs, exact = instance.demands(), np.zeros(2)
    for down in itertools.product([False, True], repeat=len(sensors)):
        left = coverage(instance, sensors, graph, np.flatnonzero(down).tolist())[needs > 0]
        chance = math.prod(0.3 if failed else 0.7 for failed in down)
        exact += chance * np.array([np.mean(left > 0), np.mean(left >= needs[needs > 0])])
    analysis = analyse(instance, sensors, NetworkSettings(failure_probability=0.3, failure_samples=40_001))
    assert [analysis.expected_coverage.mean, analysis.expected_full_coverage.mean] == pytest.approx(
        exact, abs=0.01
    )


@pytest.mark.parametrize("probability", [0.001, 0.2])
def test_the_interval_mostly_holds_the_truth_even_when_failures_are_rare(probability):
    network, q = analyse(*line()).network, 1 - probability
    settings = [
        NetworkSettings(failure_probability=probability, failure_samples=200, seed=s) for s in range(200)
    ]
    estimates = [failures.expected_coverage(network, each)[0] for each in settings]
    assert sum(e.low <= (q + q**2 + q**3) / 3 <= e.high for e in estimates) >= 182


@pytest.mark.parametrize(("probability", "share"), [(0, 1), (1, 0)])
def test_certain_outcomes_are_exact(probability, share):
    estimate = analyse(*ring(), NetworkSettings(failure_probability=probability)).expected_coverage
    assert (estimate.low, estimate.mean, estimate.high) == (share, share, share)


def test_the_seed_alone_decides_the_sample(monkeypatch):
    first = analyse(*ring()).expected_coverage
    instance, sensors = ring()
    assert analyse(instance, sensors[2:] + sensors[:2]).expected_coverage == first
    monkeypatch.setattr(failures, "BATCH_CELLS", 333)
    assert analyse(*ring()).expected_coverage == first
    assert analyse(*ring(), NetworkSettings(seed=1)).expected_coverage != first
