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
QUICK_PROOF_SECONDS = 1.0


class Stepwise(ABC):
    exact = False  # it may give up

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._started = ledger, time.monotonic()
        self._claim, self._slices, self._busy = 1.0, self._work(), threading.Lock()

    def share(self, proving: bool) -> float:
        """Not even its set-up is worth while as long as a quick proof by another engine is likely."""
        early = proving and time.monotonic() - self._started < QUICK_PROOF_SECONDS
        return 0.0 if early or self._busy.locked() else self._claim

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


def overdrawn_types(placements: Placements, deployment: Deployment) -> list[int]:
    return np.flatnonzero(np.greater(placements.mix(deployment), placements.stock)).tolist()
