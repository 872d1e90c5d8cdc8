"""Answers a step with the published model as it stands, with nothing added but the bound on the count."""

import math

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.milp.paper import paper_model
from pareto_wsn.exact.milp.placement_model import price_scale
from pareto_wsn.exact.milp.questions import trusted
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import NEVER, Step
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Mix
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.highs import PersistentHighs
from pareto_wsn.runtime.programs import Outcome


class PaperEngine:
    def __init__(self, ledger: Ledger, instance: Instance, clock: Clock) -> None:
        self.ledger = ledger
        model = self.model = paper_model(instance, ledger.placements, clock)
        self.highs = PersistentHighs(model, clock)
        self._scale = price_scale(ledger.placements)
        self._placed = self.highs.columns(model.y.values())
        self._placements = np.array([site * ledger.placements.n_types + kind for site, kind in model.y])
        self._too_close: set[tuple[int, int]] = set()

    def advance(self, step: Step, clock: Clock) -> None:
        if (step.limit, step.ceiling) in self._too_close:
            self._settle_one_mix(step, clock)
            return
        self.restrict(step.limit, self.ledger.placements.stock)
        self.highs.minimise(self.model.count if step.seeks_fewest else self.model.cost.expr)
        outcome = self.solve(step, clock)
        self.record(step, outcome.bound)
        if outcome.finished:
            self._too_close.add((step.limit, step.ceiling))

    def restrict(self, limit: int, stock: Mix) -> None:
        self.model.max_sensors.set_value(limit)
        self.model.stock.store_values(dict(enumerate(stock)))
        self.highs.refresh([self.model.epsilon, *self.model.in_stock.values()])

    def solve(self, step: Step, clock: Clock) -> Outcome:
        def closed() -> bool:
            return bool(self.ledger.staircases.floors[step.limit] >= step.ceiling)

        outcome = self.highs.solve(clock, needless=closed)
        for values in outcome.solutions:
            self.ledger.offer(tuple(self.chosen(values).tolist()))
        return outcome

    def chosen(self, values: NDArray[np.float64]) -> NDArray[np.int64]:
        return self._placements[values[self._placed] > 0.5]

    def record(self, step: Step, bound: float) -> None:
        """Write the solver's bound to the ledger, less a margin and rounded up to a whole number."""
        safe = trusted(bound)
        if step.seeks_fewest:
            self.ledger.raise_floor(math.ceil(min(safe, step.limit + 1)) - 1, NEVER)
        else:
            price = step.ceiling if safe * self._scale >= step.ceiling else math.ceil(safe * self._scale)
            self.ledger.raise_floor(step.limit, price)

    def _settle_one_mix(self, step: Step, clock: Clock) -> None:
        """Prices that floating point cannot tell apart are settled exactly, by asking mix after mix."""
        mixes = self.ledger.open_mixes(step)
        if mixes is None:
            raise RuntimeError("HiGHS cannot tell these costs apart, and the mixes are too many to list")
        for mix in map(tuple, mixes.strongest().table[:1].tolist()):
            self.restrict(sum(mix), mix)
            self.highs.minimise(self.model.count)
            if self.solve(step, clock).bound == math.inf:
                self.ledger.refute([mix])
