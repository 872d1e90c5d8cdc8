"""The epsilon-constraint loop: minimise cost under a bound on the count, for every bound that matters."""

import threading
import time
from collections import defaultdict

from pareto_wsn.ledger.engine import Engine
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Step
from pareto_wsn.runtime.clock import Clock, OutOfTimeError

SHORTEST_TURN = 1.0
MOST_SHARES = 3
NARROW_GAP = 0.03


class StepQueue:
    """Steps take turns, and the wider a step's gap, the more time it gets.

    The step before the first point asks for fewer sensors at any price, and the last one for the least price
    at any count. These are the two ends, and their neighbours break the ties.
    """

    def __init__(self, ledger: Ledger, gap: float = 0.0) -> None:
        self._ledger, self._gap = ledger, gap
        self._spent: defaultdict[int, float] = defaultdict(float)

    def give_a_turn(self, engine: Engine, clock: Clock) -> bool:
        """False if no step is open."""
        if not (steps := [step for step in self._ledger.staircases.steps() if step.gap >= self._gap]):
            return False
        step = min(steps, key=self._priority)
        self._spent[step.limit] += 0.05  # so that the next worker takes another step
        share = max(clock.left() / min(len(steps), MOST_SHARES), SHORTEST_TURN)
        started = time.monotonic()
        engine.advance(step, clock.within(share))
        self._spent[step.limit] += time.monotonic() - started - 0.049
        return True

    def _priority(self, step: Step) -> tuple[float, bool, int]:
        return (
            (self._spent[step.limit] + 0.01) / (step.gap + NARROW_GAP) ** 2,
            not step.seeks_fewest,
            -step.limit,
        )


class Driver:
    """Every worker runs `work`."""

    def __init__(
        self, ledger: Ledger, engine: Engine, clock: Clock, finished: threading.Event, gap: float = 0.0
    ) -> None:
        """The first worker to return sets `finished`, which should stop the clock for the others."""
        self.failures: list[str] = []
        self._queue, self._engine = StepQueue(ledger, gap), engine
        self._clock, self._finished = clock, finished

    def work(self) -> None:
        try:
            while not self._clock.over() and self._queue.give_a_turn(self._engine, self._clock):
                pass
        except OutOfTimeError:
            pass
        except Exception as error:  # whatever broke, the ledger keeps what was found and proven before
            self.failures.append(f"{type(error).__name__}: {error}")
        finally:
            self._finished.set()
