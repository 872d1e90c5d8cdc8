"""What works on a ledger: an engine, whether it proves, bounds or only finds deployments."""

import threading
from collections.abc import Callable
from typing import Protocol

from pareto_wsn.ledger.staircases import Step
from pareto_wsn.runtime.clock import Clock


class Engine(Protocol):
    def advance(self, step: Step, clock: Clock) -> None:
        """Work on the step, at most until the clock is over, and write what is learnt to the ledger."""


class Member(Engine, Protocol):
    """An engine that takes turns with others. Several workers may call it at once."""

    name: str  # in the line that says what `auto` chose
    exact: bool  # whether it would prove the front, given time
    delay: float  # seconds for which it waits if an exact engine listed before it suits: a proof may be quick

    def share(self) -> float:
        """Its claim on time now, 0 if it does not suit."""


class Once:
    """An engine that is built on its first turn."""

    def __init__(self, build: Callable[[], Engine]) -> None:
        self._build, self._lock = build, threading.Lock()
        self._engine: Engine | None = None

    @property
    def is_being_built(self) -> bool:
        return self._lock.locked()

    def advance(self, step: Step, clock: Clock) -> None:
        if self._engine is not None:
            self._engine.advance(step, clock)
            return
        with self._lock:
            self._engine = self._engine or self._build()
