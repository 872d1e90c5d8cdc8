"""Steers the local search towards the deployments that would improve the ledger. It proves nothing."""

import itertools
import math
import time
from statistics import fmean

import numpy as np

from pareto_wsn.heuristics.annealing.annealer import MOST_SENSORS, Annealer, Random
from pareto_wsn.heuristics.greedy import grow
from pareto_wsn.heuristics.local_search.population import Population
from pareto_wsn.heuristics.local_search.weighted_sums import WeightedSums
from pareto_wsn.ledger.ledger import Incumbent, Ledger, Step
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock

TRADE_OFFS = 24
TURN_SECONDS = 0.25
FIRST_MOVES = 300  # for each sensor
LEAST_SHARE, MOST_SHARE = 0.08, 1.5  # of time, against the search's 1
FAR_GAP, FAR_SECONDS = 0.12, 40.0  # a mean gap so wide after so long says that no proof is near


def trade_offs(placements: Placements, how_many: int) -> list[float]:
    """Fees to add for each sensor, from nearly none to so much that only the count matters."""
    priced = [price for price in placements.prices if price] or [1]
    inner = np.geomspace(min(priced) / 12, max(priced) * 2, how_many - 2)
    return [min(priced) / 1e3, *inner.tolist(), max(priced) * 1e3]


class LocalSearch:
    """Grows the first deployments, then breeds the small ones and improves the large ones in districts."""

    name = "local search"
    exact = False

    def __init__(self, ledger: Ledger, seed: int) -> None:
        self._ledger, self._placements = ledger, ledger.placements.core
        self._annealer = Annealer(ledger.placements)
        self._seed, self._turns = seed, itertools.count()
        self._costs = [
            np.array(self._placements.prices) + fee for fee in trade_offs(self._placements, TRADE_OFFS)
        ]
        self._weighted_sums = WeightedSums(ledger, self._annealer, self._costs)
        self._population = Population(ledger, self._annealer, self._costs)
        self._started = time.monotonic()
        self._spent = self._spent_at_last_gain = 0.0

    def share(self, proving: bool) -> float:
        """It fades as the time since the last gain grows, unless no proof is near."""
        fresh = min(1.0, (1.5 * self._spent_at_last_gain + 0.2) / (self._spent + 1e-9))
        gap = fmean([step.gap for step in self._ledger.staircases.steps()] or [0.0])
        far = gap / FAR_GAP * min(1.0, (time.monotonic() - self._started) / FAR_SECONDS)
        return min(max(fresh**2 * min(0.6 + self._spent / 5, MOST_SHARE), far**2, LEAST_SHARE), MOST_SHARE)

    def advance(self, step: Step, clock: Clock) -> None:
        turn, started = next(self._turns), time.monotonic()
        random = np.random.default_rng([self._seed, turn])
        before = self._ledger.staircases.incumbents
        if turn < 2 or not before:
            self._start(turn, random, clock)
        elif random.random() < (large := _large_share(before)):
            self._weighted_sums.improve_next(random, clock, TURN_SECONDS)
        else:
            if random.random() < large:  # little but its first end is small
                step = next(iter(self._ledger.staircases.steps()), step)
            # Short turns at first, since an easy front is proven within a few of them.
            self._population.breed(step, random, clock.within(min(self._spent / 8 + 1e-3, TURN_SECONDS)))
        self._spent += time.monotonic() - started
        if self._ledger.staircases.incumbents != before:
            self._spent_at_last_gain = self._spent

    def _start(self, turn: int, random: Random, clock: Clock) -> None:
        """The two ends first. If scarce stock foils growth, try other prices, and all the stock at once."""
        costs = self._costs[-turn] if turn < 2 else random.lognormal(size=self._placements.n_types)
        if deployment := grow(self._placements, costs, clock.over):
            self._ledger.offer(deployment)
            self._population.wander(deployment, costs, FIRST_MOVES, random)
        elif sum(stock := self._placements.stock) <= min(MOST_SENSORS, self._placements.n_sites):
            if not (attempt := self._annealer.with_mix((), stock, FIRST_MOVES * sum(stock), random)).faults:
                self._ledger.offer(attempt.state)


def _large_share(incumbents: tuple[Incumbent, ...]) -> float:
    """How much of the front, on a scale of ratios, has more sensors than one walk can hold."""
    first, last = incumbents[0].size, incumbents[-1].size
    if first > MOST_SENSORS or last <= MOST_SENSORS:
        return float(first > MOST_SENSORS)
    return math.log(last / MOST_SENSORS) / math.log(last / first)
