"""The epsilon-constraint loop: minimise cost under a bound on the count, for every bound that matters."""

import threading
import time
from collections import defaultdict

from pareto_wsn.ledger.engine import Engine
from pareto_wsn.ledger.ledger import Ledger, Step
from pareto_wsn.runtime.clock import Clock, OutOfTimeError

SHORTEST_TURN = 1.0
MOST_SHARES = 6


class Driver:
    """Every worker runs `work`. Steps take turns, so that a cut-short front is even along its length.

    The step before the first point asks for fewer sensors at any price, and the last one for the least price
    at any count. These are the two ends, and their neighbours break the ties.
    """

    def __init__(
        self, ledger: Ledger, engine: Engine, clock: Clock, finished: threading.Event, gap: float = 0.0
    ) -> None:
        """The first worker to return sets `finished`, which should stop the clock for the others."""
        self.failures: list[str] = []
        self._ledger, self._engine, self._gap = ledger, engine, gap
        self._clock, self._finished = clock, finished
        self._spent: defaultdict[int, float] = defaultdict(float)

    def work(self) -> None:
        try:
            while not self._clock.over() and (steps := self._open_steps()):
                step = min(steps, key=self._turn)
                self._spent[step.limit] += 1e-3  # so that the next worker takes another step
                share = max(self._clock.left() / min(len(steps), MOST_SHARES), SHORTEST_TURN)
                started = time.monotonic()
                self._engine.advance(step, self._clock.within(share))
                self._spent[step.limit] += time.monotonic() - started
        except OutOfTimeError:
            pass
        except Exception as error:  # whatever broke, the ledger keeps what was found and proven before
            self.failures.append(f"{type(error).__name__}: {error}")
        finally:
            self._finished.set()

    def _open_steps(self) -> list[Step]:
        return [step for step in self._ledger.staircases.steps() if step.gap >= self._gap]

    def _turn(self, step: Step) -> tuple[float, bool, int]:
        return self._spent[step.limit], not step.seeks_fewest, -step.limit
