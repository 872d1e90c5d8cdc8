"""Steers the local search towards the deployments that would improve the ledger. It proves nothing."""

import itertools
import time
from functools import cached_property
from statistics import fmean

import numpy as np

from pareto_wsn.heuristics.annealing.annealer import MOST_SENSORS, Annealer, Random
from pareto_wsn.heuristics.greedy import grow
from pareto_wsn.heuristics.local_search.population import Population
from pareto_wsn.heuristics.local_search.windows import Windows
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Incumbent, Step
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock

TRADE_OFFS = 24
TURN_SECONDS = 0.25
LEAST_SHARE, MOST_SHARE = 0.08, 1.5  # of time, against the search's 1
BREEDING_SHARE = 0.5
FIRST_SECONDS = 0.3  # of annealing alone, which is the quicker on the small fronts that it suits
FIRST_MOVES = 300  # for each sensor
PUBLISHING_SHARE = 0.15
FAR_GAP, FAR_SECONDS = 0.12, 40.0  # a mean gap so wide after so long says that no proof is near


def trade_offs(placements: Placements, how_many: int) -> list[float]:
    """Fees to add for each sensor, from nearly none to so much that only the count matters."""
    priced = [price for price in placements.prices if price] or [1]
    inner = np.geomspace(min(priced) / 12, max(priced) * 2, how_many - 2)
    return [min(priced) / 1e3, *inner.tolist(), max(priced) * 1e3]


class LocalSearch:
    """Grows the first deployments and improves them window by window. On plain sites it also breeds them."""

    name = "local search"
    exact = False
    delay = 0.0

    def __init__(self, ledger: Ledger, seed: int) -> None:
        self._ledger, self._placements = ledger, ledger.placements.core
        self._seed, self._turns = seed, itertools.count()
        self._fees = trade_offs(self._placements, TRADE_OFFS)
        self._costs = [np.array(self._placements.prices) + fee for fee in self._fees]
        self._windows = Windows(ledger)
        self._breeds = (
            not ledger.restricted and self._placements.uniform_prices and self._placements.relays.all()
        )
        self._started = time.monotonic()
        self._spent = self._spent_at_last_gain = 0.0

    @cached_property
    def _population(self) -> Population:
        return Population(self._ledger, Annealer(self._placements), self._costs)

    def share(self) -> float:
        """It fades as the time since the last gain grows, though slowly if no proof is near."""
        fresh = min(1.0, (1.5 * self._spent_at_last_gain + 0.2) / (self._spent + 1e-9))
        gap = fmean([step.gap for step in self._ledger.staircases.steps()] or [0.0])
        far = gap / FAR_GAP * min(1.0, (time.monotonic() - self._started) / FAR_SECONDS)
        return min(
            max(fresh**2 * min(0.6 + self._spent / 5, MOST_SHARE), fresh * far**2, LEAST_SHARE), MOST_SHARE
        )

    def advance(self, step: Step, clock: Clock) -> None:
        turn, started = next(self._turns), time.monotonic()
        random = np.random.default_rng([self._seed, turn])
        before, archive = self._ledger.staircases.incumbents, self._windows.archive
        gained = self._ledger.gained()
        archive.adopt()
        # Short turns at first, since an easy front is proven within a few of them.
        seconds = min(self._spent / 8 + 2e-3, TURN_SECONDS)
        brief = clock.within(min(seconds, clock.left() * (1 - PUBLISHING_SHARE)))
        if turn < 2 or not archive.points:
            self._start(turn, random, clock)
        elif random.random() < self._breeding_share(before):
            self._population.breed(step, random, brief)
        else:
            self._windows.improve(random, clock)
            while not brief.over():
                self._windows.improve(random, clock)
        archive.publish(clock.within(seconds * PUBLISHING_SHARE))
        self._spent += time.monotonic() - started
        if self._ledger.gained() > gained:
            self._spent_at_last_gain = self._spent

    def _breeding_share(self, incumbents: tuple[Incumbent, ...]) -> float:
        small = bool(incumbents) and incumbents[-1].size <= MOST_SENSORS
        return (1.0 if self._spent < FIRST_SECONDS else BREEDING_SHARE) * (self._breeds and small)

    def _start(self, turn: int, random: Random, clock: Clock) -> None:
        """The two ends first. If scarce stock or a user's rows foil that, try other prices, or no growth."""
        costs = self._costs[-turn] if turn < 2 else random.lognormal(size=self._placements.n_types)
        state = grow(self._placements, costs, clock.over) if turn < 2 or turn % 2 else ()
        if turn < 2 and state and self._breeds and len(state) <= MOST_SENSORS:
            self._ledger.offer(state)
            self._population.wander(state, costs, FIRST_MOVES, random)
            return
        fee = self._fees[-turn] if turn < 2 else random.choice(self._fees)
        self._windows.start(state or (), fee, random, clock)
