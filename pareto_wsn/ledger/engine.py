"""What works on a ledger: an engine, whether it proves, bounds or only finds deployments."""

import threading
from collections.abc import Callable
from typing import Protocol

from pareto_wsn.ledger.ledger import Step
from pareto_wsn.runtime.clock import Clock


class Engine(Protocol):
    def advance(self, step: Step, clock: Clock) -> None:
        """Work on the step, at most until the clock is over, and write what is learnt to the ledger."""


class Member(Engine, Protocol):
    """An engine that takes turns with others. Several workers may call it at once."""

    exact: bool  # whether it would prove the front, given time

    def share(self, proving: bool) -> float:
        """Its claim on time now, 0 if it does not suit. `proving`: an exact engine listed before it does."""


class PerWorker:
    """An engine that each worker builds for itself on its first turn, and keeps alive between steps.

    Until then not even Pyomo is imported, which takes longer than many whole proofs.
    """

    def __init__(self, build: Callable[[], Engine]) -> None:
        self._build, self._own = build, threading.local()

    def advance(self, step: Step, clock: Clock) -> None:
        if hasattr(self._own, "engine"):
            self._own.engine.advance(step, clock)
        else:
            self._own.engine = self._build()
