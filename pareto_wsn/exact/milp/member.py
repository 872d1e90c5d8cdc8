"""When HiGHS takes part. Pyomo is imported only then, since that takes longer than many whole proofs."""

import itertools
import time

from pareto_wsn.ledger.engine import Engine, PerWorker
from pareto_wsn.ledger.ledger import Ledger, Step
from pareto_wsn.runtime.clock import Clock

MOST_LINKS = 1_000_000
OPENING_TURNS = 40
FIRST_SECONDS = 30.0


class Milp:
    exact = True

    def __init__(self, ledger: Ledger, clock: Clock) -> None:
        self._ledger, self._clock, self._started = ledger, clock, time.monotonic()
        self._turns, self._engine = itertools.count(), PerWorker(self._build)

    def share(self, proving: bool) -> float:
        fits = self._ledger.placements.links.nnz <= MOST_LINKS
        return float(next(self._turns) > OPENING_TURNS and fits and not proving)

    def advance(self, step: Step, clock: Clock) -> None:
        """A solve that is cut off starts again, so the turns grow with the time spent."""
        self._engine.advance(step, clock.within(FIRST_SECONDS + time.monotonic() - self._started))

    def _build(self) -> Engine:
        from pareto_wsn.exact.milp.engines import CuttingEngine

        return CuttingEngine(self._ledger, self._clock, seed=next(self._turns))
