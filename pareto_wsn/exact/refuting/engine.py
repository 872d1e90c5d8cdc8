"""Answers a step by refuting its open mixes."""

import threading
import time
from abc import ABC, abstractmethod
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.refuting.jobs import MOST_TOGETHER, Job, Searcher
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Step
from pareto_wsn.problem.placements import Mix
from pareto_wsn.runtime.clock import Clock

TURN_SECONDS = 0.04
HEAD_START = 0.5  # seconds for which a step goes straight for its whole proof


class Refuter(ABC):
    exact = True
    tier: float  # after its head start, a step's floor rises by this share of its ceiling at a time

    def __init__(self, ledger: Ledger, *, strongest_mixes: bool = True, mixes_together: bool = True) -> None:
        self._ledger, self._strongest_mixes = ledger, strongest_mixes
        self._together = MOST_TOGETHER if mixes_together else 1
        self._job_of: dict[Mix, Job] = {}
        self._plans: dict[tuple[int, int, bool], list[Job]] = {}
        self._spent: defaultdict[int, float] = defaultdict(float)
        self._lock = threading.Lock()

    @abstractmethod
    def suits(self) -> bool:
        """Whether its searcher can take the core."""

    @property
    @abstractmethod
    def searcher(self) -> Searcher: ...

    def share(self) -> float:
        ledger = self._ledger
        if ledger.restricted or not self.suits():
            return 0.0
        return float(not ledger.staircases.incumbents or ledger.open_mixes() is not None)

    def advance(self, step: Step, clock: Clock) -> None:
        started, incumbents = time.monotonic(), self._ledger.staircases.incumbents
        turn = clock.within(min(TURN_SECONDS, 0.01 + self._spent[step.limit]))
        waiting = False
        for job in self._plan(step):
            while not turn.over() and self._ledger.staircases.incumbents is incumbents and job.work():
                pass
            waiting |= not job.finished()
        if waiting and not turn.over():
            time.sleep(0.0005)  # another worker holds the only task, and is about to split it
        self._spent[step.limit] += time.monotonic() - started

    def _plan(self, step: Step) -> list[Job]:
        """The step's jobs. A mix whose search has begun stays with its job."""
        tiered = self._spent[step.limit] > HEAD_START
        key = (step.limit, step.ceiling, tiered)
        with self._lock:
            jobs = [job for job in self._plans.get(key, []) if not job.finished()]
            if not jobs:
                agenda = list(map(tuple, self._agenda(step, tiered).tolist()))
                new = [mix for mix in agenda if mix not in self._job_of or self._job_of[mix].finished()]
                size = self._together
                for mixes in (new[first : first + size] for first in range(0, len(new), size)):
                    self._job_of |= dict.fromkeys(mixes, Job(self._ledger, self.searcher, np.array(mixes)))
                jobs = list(dict.fromkeys(self._job_of[mix] for mix in agenda))
            self._plans[key] = jobs
        return jobs

    def _agenda(self, step: Step, tiered: bool) -> NDArray[np.int64]:
        """The mixes to refute next. Tiers start with the cheap ones, which hold the floor down."""
        mixes = self._ledger.open_mixes(step)
        if mixes is None:
            return np.array([] if self._ledger.staircases.incumbents else [self._ledger.placements.stock])
        if len(mixes) and tiered:
            tiers = (
                -mixes.counts
                if step.seeks_fewest
                else np.floor((1 - mixes.prices / step.ceiling) / self.tier)
            )
            mixes = mixes.where(tiers == tiers.max())
        # Closing a mix, unlike refuting it, says nothing of weaker ones.
        refuting = step.seeks_fewest or self._ledger.placements.uniform_prices
        return (mixes.strongest() if refuting and self._strongest_mixes else mixes).table
