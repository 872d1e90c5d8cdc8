"""When to stop."""

import math
import threading
import time
from dataclasses import dataclass


class OutOfTimeError(Exception):
    """Raised from deep inside set-up work to abandon it. It is no failure."""


@dataclass(frozen=True)
class Clock:
    """A deadline on the monotonic clock, and events that bring it forward to now."""

    deadline: float = math.inf
    stops: tuple[threading.Event, ...] = ()

    def left(self) -> float:
        if any(stop.is_set() for stop in self.stops):
            return 0.0
        return max(self.deadline - time.monotonic(), 0.0)

    def over(self) -> bool:
        return self.left() <= 0

    def check(self) -> None:
        if self.over():
            raise OutOfTimeError

    def within(self, seconds: float) -> "Clock":
        return Clock(min(self.deadline, time.monotonic() + seconds), self.stops)

    def until(self, stop: threading.Event) -> "Clock":
        return Clock(self.deadline, (*self.stops, stop))
