"""An engine whose work is one long computation, done a slice at a time by whichever worker is free."""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Step
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.runtime.clock import Clock

TURN_SECONDS = 0.05


class Stepwise(ABC):
    exact = False  # it may give up
    delay = 1.0

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._claim, self._slices, self._busy = 1.0, self._work(), threading.Lock()

    def share(self) -> float:
        return 0.0 if self._busy.locked() else self._claim

    def advance(self, step: Step, clock: Clock) -> None:
        if not self._busy.acquire(blocking=False):
            return
        try:
            turn = clock.within(TURN_SECONDS)
            while self._claim and not turn.over():
                self._claim = next(self._slices, 0.0)
        finally:
            self._busy.release()

    @abstractmethod
    def _work(self) -> Iterator[float]:
        """Do the work, and yield the engine's claim on time wherever it may pause."""


def side_by_side(*works: Iterator[float]) -> Iterator[float]:
    """As one work, in which each gets the time that it claims."""
    claims, spent = dict.fromkeys(works, 1.0), dict.fromkeys(works, 0.0)
    while claims:
        work, started = min(claims, key=spent.__getitem__), time.monotonic()
        if not (claim := next(work, 0.0)):
            del claims[work]
            continue
        claims[work] = claim
        spent[work] += (time.monotonic() - started) / claim
        yield sum(claims.values())


def overdrawn_types(placements: Placements, deployment: Deployment) -> list[int]:
    return np.flatnonzero(np.greater(placements.mix(deployment), placements.stock)).tolist()
