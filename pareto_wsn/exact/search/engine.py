"""Answers a step by refuting its open mixes."""

import threading
import time
from collections import defaultdict
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.search.jobs import Job
from pareto_wsn.exact.search.layout import Layout, fits
from pareto_wsn.exact.search.state import MOST_TOGETHER, Rules
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Step
from pareto_wsn.problem.placements import Mix
from pareto_wsn.runtime.clock import Clock

TURN_SECONDS = 0.04
HEAD_START = 0.5  # seconds for which a step goes straight for its whole proof
TIER = 0.04  # after that, its floor rises by this share of its ceiling at a time


class SearchEngine:
    name = "a search over mixes of types"
    exact = True

    def __init__(self, ledger: Ledger, rules: Rules) -> None:
        self._ledger, self._rules = ledger, rules
        self._job_of: dict[Mix, Job] = {}
        self._plans: dict[tuple[int, int, bool], list[Job]] = {}
        self._spent: defaultdict[int, float] = defaultdict(float)
        self._lock = threading.Lock()

    def share(self, proving: bool) -> float:
        ledger = self._ledger
        if ledger.restricted or not fits(ledger.placements.core):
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

    @cached_property
    def _layout(self) -> Layout:
        return Layout(self._ledger.placements.core, self._rules)

    def _plan(self, step: Step) -> list[Job]:
        """The step's jobs. A mix whose search has begun stays with its job."""
        tiered = self._spent[step.limit] > HEAD_START
        key = (step.limit, step.ceiling, tiered)
        with self._lock:
            jobs = [job for job in self._plans.get(key, []) if not job.finished()]
            if not jobs:
                agenda = list(map(tuple, self._agenda(step, tiered).tolist()))
                new = [mix for mix in agenda if mix not in self._job_of or self._job_of[mix].finished()]
                size = MOST_TOGETHER if self._rules.mixes_together else 1
                for mixes in (new[first : first + size] for first in range(0, len(new), size)):
                    self._job_of |= dict.fromkeys(mixes, Job(self._ledger, self._layout, np.array(mixes)))
                jobs = list(dict.fromkeys(self._job_of[mix] for mix in agenda))
            self._plans[key] = jobs
        return jobs

    def _agenda(self, step: Step, tiered: bool) -> NDArray[np.int64]:
        """The mixes to refute next. Tiers start with the cheap ones, which hold the floor down."""
        mixes = self._ledger.open_mixes(step)
        if mixes is None:
            return np.array([] if self._ledger.staircases.incumbents else [self._ledger.placements.stock])
        if len(mixes) and tiered:
            tiers = -mixes.counts if step.seeks_fewest else np.floor((1 - mixes.prices / step.ceiling) / TIER)
            mixes = mixes.where(tiers == tiers.max())
        refuting = (
            step.seeks_fewest or self._ledger.placements.uniform_prices
        )  # closing a mix closes no other
        return (mixes.strongest() if refuting and self._rules.strongest_mixes else mixes).table
