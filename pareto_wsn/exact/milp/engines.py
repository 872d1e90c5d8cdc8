"""The engines that answer a step with HiGHS."""

import itertools
import math
from collections.abc import Iterable

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray

from pareto_wsn.exact.milp.arborescence import Arcs, arborescence_model, essential_targets
from pareto_wsn.exact.milp.cuts import Cut, Separator
from pareto_wsn.exact.milp.placement_model import price_scale
from pareto_wsn.ledger.ledger import NEVER, Ledger, Step
from pareto_wsn.problem.placements import Mix
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.highs import Outcome, PersistentHighs

TOLERANCE = 1e-6  # the share of a solver's bound that is not trusted
CUT_ROUNDS = 30
STALLED = 1.002


class ModelEngine:
    """Solves a model as it stands, with nothing added but the bound on the count."""

    def __init__(self, ledger: Ledger, model: pyo.ConcreteModel, clock: Clock, seed: int = 0) -> None:
        self.ledger, self.model = ledger, model
        self.highs = PersistentHighs(model, clock, seed)
        self._scale = price_scale(ledger.placements)
        self._placed = self.highs.columns(model.y.values())
        self._placements = np.array([site * ledger.placements.n_types + kind for site, kind in model.y])
        self._too_close: set[tuple[int, int]] = set()

    def advance(self, step: Step, clock: Clock) -> None:
        if (step.limit, step.ceiling) in self._too_close:
            self._settle_one_mix(step, clock)
            return
        self.restrict(step.limit, *self.narrowed(step))
        if self.ledger.ceilings()[step.limit] != step.ceiling:
            return  # another worker has moved the step, and the narrowing may rest on that
        self.highs.minimise(self.model.count if step.seeks_fewest else self.model.cost.expr)
        outcome = self.solve(step, clock)
        self.record(step, outcome.bound)
        if outcome.finished:
            self._too_close.add((step.limit, step.ceiling))

    def narrowed(self, step: Step) -> tuple[Mix, int]:
        """The most of each type, and the highest price, that the step has to look at."""
        return self.ledger.placements.stock, step.limit * max(self.ledger.placements.prices)

    def restrict(self, limit: int, stock: Mix, price: int) -> None:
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
        safe = bound * (1 - TOLERANCE) - TOLERANCE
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
            self.restrict(sum(mix), mix, sum(mix) * max(self.ledger.placements.prices))
            self.highs.minimise(self.model.count)
            if self.solve(step, clock).bound == math.inf:
                self.ledger.refute([mix])


class CuttingEngine(ModelEngine):
    """The arborescence model, asked only for what beats the incumbent, with directed cuts at the root."""

    def __init__(self, ledger: Ledger, clock: Clock, seed: int) -> None:
        placements = ledger.placements
        arcs = Arcs.of(placements)
        model = arborescence_model(placements, arcs, clock)
        super().__init__(ledger, model, clock, seed)
        self._variables = [*model.y.values(), *model.x.values()]
        self._columns = self.highs.columns(self._variables)
        self._separator = Separator(placements, arcs, essential_targets(placements))
        self._cuts: set[Cut] = set()
        self._tightened: set[int] = set()

    def narrowed(self, step: Step) -> tuple[Mix, int]:
        if mixes := self.ledger.open_mixes(step):
            return tuple(mixes.table.max(axis=0).tolist()), int(mixes.prices[-1])
        stock, price = super().narrowed(step)
        return stock, min(price, step.ceiling - 1)

    def restrict(self, limit: int, stock: Mix, price: int) -> None:
        super().restrict(limit, stock, price)
        self.model.max_cost.set_value(price / self._scale * (1 + TOLERANCE) + TOLERANCE)
        self.highs.refresh([self.model.cutoff])

    def solve(self, step: Step, clock: Clock) -> Outcome:
        if step.limit not in self._tightened:
            self._tightened.add(step.limit)
            if (root := self._tighten(clock)).bound == math.inf or clock.over():
                return root._replace(finished=root.bound == math.inf)
        return super().solve(step, clock)

    def _tighten(self, clock: Clock) -> Outcome:
        """Add the cuts that the LP violates, until its bound stalls."""
        best = Outcome(False, 0.0, [])
        for _ in range(CUT_ROUNDS):
            outcome = self.highs.solve(clock, relaxed=True)
            stalled = outcome.bound <= best.bound * STALLED
            best = outcome if outcome.finished else best
            if stalled or not outcome.solutions:
                break
            cuts = self._separator.violated(outcome.solutions[0][self._columns])
            if not self._add(itertools.takewhile(lambda _: not clock.over(), cuts)):
                break
        return best

    def _add(self, cuts: Iterable[Cut]) -> bool:
        rows = []
        for cut in dict.fromkeys(cuts):
            if cut not in self._cuts:
                self._cuts.add(cut)
                rows.append(self.model.cuts.add(sum(self._variables[v] for v in cut) >= 1))
        self.highs.add(rows)
        return bool(rows)
