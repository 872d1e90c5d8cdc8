import itertools
import math
import random
import threading
from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest

from pareto_wsn import InputError, Instance, Sensor, analyse, diagnose, harden, verify
from pareto_wsn.network.bitsets import as_bits
from pareto_wsn.network.detours import Detours
from pareto_wsn.problem.deployment import cost_of, deployment_of, sensors_of
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.highs import PersistentHighs
from pareto_wsn.runtime.programs import Outcome
from tests.network.shapes import graph_of, laid_out, line, ring, star, with_a_route
from tests.support import PRICE_LISTS

BESIDE_THE_LINE = [(0, 1), (1, 1), (2, 1), (3, 1)]


def survives(instance, sensors):
    graph, everyone = graph_of(instance, sensors), set(range(len(sensors)))
    return all(with_a_route(graph, [node]) == everyone - {node} for node in everyone)


def random_case(seed):
    """A chain of sensors, with five free sites around it."""
    draw = random.Random(seed)
    prices, radios = draw.choice(PRICE_LISTS), [2, 2.3, 3.2]
    if seed % 4 == 0:
        draw.shuffle(radios)
    kinds = draw.choices([0, 1, 2], k=draw.choice([3, 4]))
    chain = [(2 * step, 0) for step in range(1, len(kinds) + 1)]
    free = [(draw.randint(1, 2 * len(kinds) - 1), draw.choice([-1, 0, 0, 1])) for _ in range(5)]
    stocks = [kinds.count(k) + draw.randint(0, 1) if seed % 3 == 0 else None for k in range(3)]
    types = [
        {"name": f"t{k}", "sensing": 0, "radio": radios[k], "cost": prices[k], "stock": stocks[k]}
        for k in range(3)
    ]
    instance = Instance.from_dict({"sink": [0, 0], "types": types, "sites": chain + free, "targets": chain})
    return instance, sensors_of(instance, [3 * site + kind for site, kind in enumerate(kinds)])


def all_hardenings(instance, plan):
    """Every set of added placements that does the job, the cheapest first."""
    free = range(len(plan), len(instance.sites))
    choices = itertools.product(*([None, *range(3 * site, 3 * site + 3)] for site in free))
    additions = [[placement for placement in choice if placement is not None] for choice in choices]
    for added in sorted(additions, key=lambda added: sum(instance.types[p % 3].cost for p in added)):
        sensors = (*plan, *sensors_of(instance, added))
        if survives(instance, sensors) and not verify(instance, sensors):
            yield added


def test_a_ring_needs_nothing():
    instance, sensors = ring()
    result = harden(instance, sensors)
    assert (result.status, result.added, result.added_cost, result.sensors) == (
        "optimal",
        (),
        0,
        tuple(sensors),
    )


def test_a_line_needs_a_whole_second_line():
    result = harden(*line(spare=BESIDE_THE_LINE))
    assert (result.status, result.added_cost, result.lower_bound) == ("optimal", 40, 40)
    assert [(sensor.x, sensor.y) for sensor in result.added] == BESIDE_THE_LINE


def test_a_star_needs_one_twin_of_its_hub():
    result = harden(*star(spare=[(0, 1), (0, -1), (2, 1), (1, 0)]))
    assert [(sensor.x, sensor.y, sensor.site) for sensor in result.added] == [(1, 0, 7)]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({}, "the plan uses every site"),
        ({"spare": BESIDE_THE_LINE, "stock": 3}, "the plan uses the whole stock"),
        ({"spare": BESIDE_THE_LINE[:3]}, "if sensor at (2, 0) fails, sensor at (3, 0) cannot reach the sink"),
        ({"spare": BESIDE_THE_LINE, "stock": 6}, "more than the stock that is left: 3 of 'node'"),
    ],
)
def test_why_it_cannot_be_done(options, reason):
    result = harden(*line(**options))
    assert (result.status, result.added, result.lower_bound) == ("infeasible", None, None)
    assert len(result.reasons) == 1
    assert reason in result.reasons[0]


@pytest.mark.parametrize("seed", range(36))
def test_against_enumeration(seed):
    instance, plan = random_case(seed)
    result, cheapest = harden(instance, plan), next(all_hardenings(instance, plan), None)
    if cheapest is None:
        assert result.status == "infeasible"
        assert result.reasons
    else:
        assert result.status == "optimal"
        assert result.added_cost == result.lower_bound == cost_of(instance, sensors_of(instance, cheapest))
        assert survives(instance, result.sensors)
        assert not verify(instance, result.sensors)


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_every_hardening_crosses_every_barrier(seed):
    instance, plan = random_case(seed)
    detours = Detours(Placements.of(instance), deployment_of(instance, plan))
    tries = [0, *(1 << placement for placement in range(3 * len(plan), 3 * len(instance.sites)))]
    barriers = {b for added in tries for cut in detours.cuts(added) for b in detours.barriers(added, cut)}
    hardenings = [as_bits(added) for added in all_hardenings(instance, plan)]
    assert barriers
    assert hardenings
    assert all(added & barrier for added in hardenings for barrier in barriers)


def test_prices_finer_than_the_solver_can_tell_apart_are_still_proven():
    types = [
        {"name": "node", "sensing": 0.1, "radio": 1, "cost": "0.333333333333"},
        {"name": "other", "sensing": 0.1, "radio": 1, "cost": 1},
    ]
    result = harden(*line(spare=BESIDE_THE_LINE, types=types))
    assert (result.status, str(result.lower_bound)) == ("optimal", "1.333333333332")


def crash(*_):
    raise RuntimeError("HiGHS stopped")


@pytest.mark.parametrize("solve", [crash, lambda *_: Outcome(True, math.inf, [])])
def test_a_solver_that_fails_or_says_infeasible_leaves_the_known_hardening_unproven(monkeypatch, solve):
    monkeypatch.setattr(PersistentHighs, "solve", solve)
    result = harden(*line(spare=BESIDE_THE_LINE))
    assert (result.status, result.added_cost, result.lower_bound) == ("partial", 40, 0)


def test_a_search_stopped_at_any_step_is_honest():
    class StopsLater(threading.Event):
        def is_set(self):
            return next(asked) >= steps

    outcomes = set()
    for steps in range(40):  # noqa: B007
        asked = itertools.count()
        result = harden(*line(spare=BESIDE_THE_LINE), stop=StopsLater())
        assert result.lower_bound <= 40
        outcomes.add((result.status, result.added_cost))
    assert outcomes == {("partial", None), ("partial", 40), ("optimal", 40)}


def test_a_bent_chain_is_closed_into_a_ring_without_the_solver():
    # One sensor at (0, 1) joins the far end to the sink. Doubling each link in turn would take seven.
    chain = [(1, 0), (2, 0), (3, 0), (3, 1), (3, 2), (2, 2), (1, 2), (0, 2)]
    instance, plan = laid_out(chain, spare=[(0, 1), *chain])
    detours = Detours(Placements.of(instance), deployment_of(instance, plan))
    assert detours.completed(0, Clock()) == 1 << len(chain)


def test_bad_input():
    instance, sensors = laid_out([(1, 0)])
    with pytest.raises(InputError, match=r"not feasible: sensor at \(0, 1\) is not on a site"):
        harden(instance, [*sensors, Sensor(x=0, y=1, type="node")])
    for seconds in (-1, float("nan")):
        with pytest.raises(InputError, match="time_limit"):
            harden(instance, sensors, time_limit=seconds)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda instance, sensors: harden("site.toml", sensors), "`instance`"),
        (lambda instance, sensors: harden(instance, sensors, time_limit="60"), "time_limit"),
        (lambda instance, sensors: analyse(instance, "plan.csv"), "`sensors`"),
        (lambda instance, sensors: analyse(instance, sensors, {"seed": 1}), "`settings`"),
        (lambda instance, sensors: diagnose(instance.to_dict()), "`instance`"),
        (lambda instance, sensors: diagnose(instance, sensors), "`placements`"),
    ],
)
def test_a_wrong_argument_is_named(call, name):
    with pytest.raises(InputError, match=name):
        call(*line())


def test_a_users_own_solve_with_other_threads_weakens_no_answer():
    def after_their_solve():
        theirs = highspy.Highs()
        theirs.setOptionValue("output_flag", False)
        theirs.setOptionValue("threads", 2)
        theirs.minimize(theirs.addVariable(lb=1))
        answers = harden(*line(spare=BESIDE_THE_LINE)).status, analyse(*ring()).best_lifetime_days
        highspy.Highs.resetGlobalScheduler(True)
        return answers

    with ThreadPoolExecutor(1) as fresh_thread:
        status, days = fresh_thread.submit(after_their_solve).result()
    assert (status, days) == ("optimal", pytest.approx(analyse(*ring()).best_lifetime_days))
    assert days > 0
