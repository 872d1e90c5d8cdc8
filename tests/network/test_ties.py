import itertools
import threading
from collections import defaultdict

import pytest

from pareto_wsn import Instance, verify
from pareto_wsn.network.bitsets import as_bits, members
from pareto_wsn.network.metrics import point_metrics
from pareto_wsn.network.replacements import Replacements
from pareto_wsn.network.ties import improve_ties
from pareto_wsn.problem.deployment import sensors_of
from pareto_wsn.problem.placements import Placements
from tests.network.shapes import laid_out
from tests.support import all_deployments, random_instance


def score(instance, deployment):
    metrics = point_metrics(instance, sensors_of(instance, deployment))
    return metrics["cut_sensors"], round(metrics["energy_per_round_joules"], 12)


def improved(instance, deployments, **options):
    return improve_ties(instance, Placements.of(instance), deployments, **{"seconds": 60} | options)


def choice():
    """One sensor must stand on site 0. The other is cut off on site 1, and far from the sink on site 2."""
    return laid_out([(1, 0)], spare=[(2, 0), (0, 1), (0, 0.5)])[0]


def test_fewer_cut_sensors_then_less_energy():
    assert improved(choice(), [(0, 1), (0, 2), (0, 3)]) == [(0, 3)] * 3


def test_a_cut_sensor_outweighs_energy():
    # Site 0 is needed. Its partner is either behind it, or on a long link of its own to the sink.
    types = [{"name": "node", "sensing": 71, "radio": 80, "cost": 1}]
    places = {"sites": [(40, 0), (81, 0), (30, 70)], "targets": [(0, -40), (90, 70)]}
    instance = Instance.from_dict({"sink": [0, 0], "types": types} | places)
    assert score(instance, (0, 1))[1] < score(instance, (0, 2))[1]
    assert improved(instance, [(0, 1), (0, 2)]) == [(0, 2), (0, 2)]


def test_another_mix_of_the_same_price_is_found():
    # Only the dear type senses both targets from one site, and it cannot reach the sink by itself.
    types = [
        {"name": "cheap", "sensing": 0, "radio": 5, "cost": 1},
        {"name": "middle", "sensing": 0.1, "radio": 9, "cost": 2},
        {"name": "dear", "sensing": 3, "radio": 5, "cost": 3},
    ]
    data = {
        "sink": [0, 0],
        "types": types,
        "sites": [(4, 0), (7, 0), (8, 0)],
        "targets": [(7.1, 0), (8.1, 0)],
    }
    assert improved(Instance.from_dict(data), [(0, 5)]) == [(4, 7)]


@pytest.mark.parametrize("seed", range(40))
def test_against_enumeration(seed):
    instance = random_instance(seed, sites=5, targets=4, side=4)
    placements, ties = Placements.of(instance), defaultdict(list)
    for deployment in all_deployments(instance):
        if len(deployment) <= 3 and not verify(instance, sensors_of(instance, deployment)):
            ties[len(deployment), placements.price(deployment)].append(deployment)
    starts = [tied[-1] for tied in ties.values()]
    results = improved(instance, starts)
    assert results == improved(instance, starts)
    replacements = Replacements(placements)
    for tied, start, result in zip(ties.values(), starts, results, strict=True):
        assert result in tied
        assert score(instance, result) <= score(instance, start)
        state = replacements.state(as_bits(start))
        groups = [*itertools.combinations(start, 1), *itertools.combinations(start, 2)]
        moves = {tuple(sorted(members(m))) for group in groups for m in replacements.of(state, group) if m}
        assert moves == {other for other in tied if 1 <= len(set(start) - set(other)) <= 2}
        if len(start) <= 2:  # every tie is then one move away
            assert score(instance, result) == min(score(instance, other) for other in tied)


def test_without_time_nothing_changes():
    stop = threading.Event()
    stop.set()
    assert improved(choice(), [(0, 1)], seconds=0) == improved(choice(), [(0, 1)], stop=stop) == [(0, 1)]
    assert improved(choice(), []) == []


@pytest.mark.parametrize("steps", range(1, 12))
def test_a_search_stopped_at_any_step_gives_a_tie(steps):
    class StopsLater(threading.Event):
        asked = 0

        def is_set(self):
            self.asked += 1
            return self.asked > steps

    stop = StopsLater()
    assert improved(choice(), [(0, 1)], stop=stop)[0] in [(0, 1), (0, 2), (0, 3)]
    assert stop.asked == steps + 1
