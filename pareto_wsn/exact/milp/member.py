"""When HiGHS takes part. Pyomo is imported only then, since that takes longer than many whole proofs."""

from typing import Any

from pareto_wsn.exact.milp.separation.separator import MOST_PLACEMENTS
from pareto_wsn.ledger.engine import Engine, Once
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Step
from pareto_wsn.runtime.clock import Clock

MOST_COVERS = 5_000_000
MOST_BESIDE_FLOWS = 12_000  # placements: beyond that, one LP takes longer than the flows' stronger bound


class Milp:
    name = "set cover with connectivity cuts in HiGHS"
    exact = True
    delay = 1.5

    def __init__(
        self, ledger: Ledger, clock: Clock, model: Any = None, *, beside_flows: bool = False
    ) -> None:
        """`model` is a Pyomo model with a user's rows."""
        self._ledger, self._clock, self._model = ledger, clock, model
        self._engine, placements = Once(self._build), ledger.placements
        most = MOST_BESIDE_FLOWS if beside_flows else MOST_PLACEMENTS
        self._fits = len(placements) <= most and placements.covers.nnz <= MOST_COVERS

    def share(self) -> float:
        return float(self._fits and not self._engine.is_being_built)

    def advance(self, step: Step, clock: Clock) -> None:
        self._engine.advance(step, clock)

    def _build(self) -> Engine:
        from pareto_wsn.exact.milp.engine import CoverEngine

        return CoverEngine(self._ledger, self._clock, self._model)
