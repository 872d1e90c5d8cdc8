"""The local search's memory: a deployment for each mix near the front, and each mix's closest failure."""

import threading
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.annealer import MOST_SENSORS, Attempt, Random
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Incumbent
from pareto_wsn.problem.placements import Deployment, Mix

MARGIN = 0.04  # by which an elite may be dearer than the front
TEMPERATURE = 0.015  # an elite dearer by this share is picked e times less often
NEAR_MISS = 2  # faults
MOST_MISSES = 2000


class Elites:
    """The newest of a mix replaces the one before, so that the search drifts on where it cannot descend."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._placements = ledger, ledger.placements
        self._kept: dict[Mix, Deployment] = {}
        self._misses: dict[Mix, Attempt] = {}
        self._picks: Counter[Mix] = Counter()
        self._lock = threading.Lock()

    def add(self, deployment: Deployment) -> None:
        self._ledger.offer(deployment)
        if 0 < len(deployment) <= MOST_SENSORS:
            with self._lock:
                self._kept[self._placements.mix(deployment)] = deployment

    def adopt(self, incumbents: tuple[Incumbent, ...]) -> bool:
        """Take in what other engines found. True if there is now an elite to pick."""
        with self._lock:
            for size, _, deployment in incumbents:
                if 0 < size <= MOST_SENSORS:
                    self._kept.setdefault(self._placements.mix(deployment), deployment)
            return bool(self._kept)

    def record(self, mix: Mix, attempt: Attempt) -> None:
        if not attempt.faults:
            self.add(attempt.state)
        with self._lock:
            if attempt.faults <= self._misses.get(mix, attempt).faults:
                self._misses[mix] = attempt
            if len(self._misses) > MOST_MISSES:
                del self._misses[next(iter(self._misses))]

    def fewest_faults(self, mix: Mix) -> int:
        """An untried mix counts as a near miss."""
        return self._misses.get(mix, Attempt(NEAR_MISS, ())).faults

    def pick(self, counts: NDArray[np.int64], random: Random) -> Deployment:
        """An elite, the likelier the cheaper, the less used and the nearer to one of the `counts`."""
        with self._lock:
            mixes = list(self._kept)
            table = np.array(mixes)
            sizes = table.sum(axis=1)
            excess = (table @ self._placements.prices + 1e-9) / (self._ledger.ceilings()[sizes] + 1e-9) - 1
            badness = excess / TEMPERATURE + np.log1p([self._picks[mix] for mix in mixes]) / 2
            badness += np.abs(sizes[:, None] - counts).min(axis=1) / 2
            mix = mixes[(badness - random.gumbel(size=len(mixes))).argmin()]
            self._picks[mix] += 1
            for stale in {mixes[index] for index in np.flatnonzero(excess > MARGIN)} - {mix}:
                del self._kept[stale]
            return self._kept[mix]

    def pick_miss(self, random: Random) -> Deployment:
        """A state that nearly improves the front; empty if there is none."""
        with self._lock:
            misses = {mix: miss.state for mix, miss in self._misses.items() if 0 < miss.faults <= NEAR_MISS}
        if not (mixes := list(misses)):
            return ()
        still_open = np.flatnonzero(self._ledger.still_open(np.array(mixes)))
        return misses[mixes[random.choice(still_open)]] if len(still_open) else ()
