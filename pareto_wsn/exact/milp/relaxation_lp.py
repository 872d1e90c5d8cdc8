"""One worker's copy of the cover model's LP, kept warm in HiGHS from node to node and from count to count."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import vstack

from pareto_wsn.exact.milp.cover_model import CoverModel, Row, matrix_of
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.programs import Status, loaded, set_options

ROUNDING = 1e-10  # far above the relative error of the sums behind a bound
OLD = 30  # solves without use, after which a row may go
SPARE_ROWS = 40
NO_LIMIT = 2**31 - 1


class Branch(NamedTuple):
    """The columns add up to between `least` and `most`."""

    columns: NDArray[np.int32]
    least: float
    most: float


class Solution(NamedTuple):
    """`bound` holds whatever the solver's tolerances. It, `fee` and `reduced` are prices, or counts."""

    finished: bool
    bound: float
    fee: float  # by which the bound falls for each further sensor allowed
    values: NDArray[np.float64]
    reduced: NDArray[np.float64]  # by which the bound rises if a column is 1


class RelaxationLp:
    def __init__(self, model: CoverModel) -> None:
        self.model, self._base = model, model.program
        self._highs: Any = loaded(self._base)
        set_options(self._highs, presolve="off", simplex_dual_edge_weight_strategy=1)
        self._matrix, self._n_base = self._base.matrix, self._base.matrix.shape[0]
        self._transposed = self._matrix.T
        self._least, self._most = self._base.least.copy(), self._base.most.copy()
        self._lower, self._upper = self._base.lower, self._base.upper
        self._keys: dict[bytes, int] = {}  # of the added rows, in their order
        self._idle = np.zeros(0, dtype=np.int64)
        self._branched: list[bytes] = []
        self._troubles = 0
        self._costs, self._unit = np.zeros(len(self._upper)), 1.0
        self._counting: bool | None = None

    def aim(self, limit: int | None) -> None:
        """At the least price with at most `limit` sensors, or with None at the fewest sensors."""
        model, bought = self.model, np.arange(len(self.model.bought), dtype=np.int32)
        if self._counting != (limit is None):
            self._counting, self._unit = limit is None, 1.0 if limit is None else model.scale
            self._costs[bought] = (
                1 if limit is None else model.placements.placement_prices[model.bought] / model.scale
            )
            self._highs.changeColsCost(len(bought), bought, self._costs[bought])
        self._set_row(model.count_row, -math.inf, math.inf if limit is None else limit)

    def restrict(self, banned: NDArray[np.bool_], branches: Sequence[Branch]) -> None:
        """To a node of the tree, in place of the last."""
        self._drop_old_rows()
        lower, upper = self._base.lower.copy(), np.where(banned, 0, self._base.upper)
        ranges: dict[bytes, Branch] = {}
        for branch in branches:
            if branch.most == 0:
                upper[branch.columns] = 0
            elif len(branch.columns) == 1 and branch.least == 1:
                lower[branch.columns] = 1
            else:
                known = ranges.get(key := b"branch" + branch.columns.tobytes(), branch)
                ranges[key] = Branch(
                    branch.columns, max(branch.least, known.least), min(branch.most, known.most)
                )
        changed = np.flatnonzero((lower != self._lower) | (upper != self._upper)).astype(np.int32)
        self._lower, self._upper = lower, upper
        self._highs.changeColsBounds(len(changed), changed, lower[changed], upper[changed])
        self._append({k: Row(b.columns, np.ones(len(b.columns)), -math.inf) for k, b in ranges.items()})
        for key in self._branched:
            if key not in ranges:
                self._set_row(self._keys[key], -math.inf, math.inf)
        for key, branch in ranges.items():
            self._set_row(self._keys[key], branch.least, branch.most)
        self._branched = list(ranges)

    @property
    def bounds(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        return self._lower, self._upper

    def add(self, rows: Iterable[Row]) -> bool:
        """False if none is new."""
        return self._append({row.key: row for row in rows})

    def solve(self, clock: Clock, cutoff: float = math.inf, iterations: int = NO_LIMIT) -> Solution:
        """It may stop once the bound is above the cutoff. One that runs out of time goes on from there."""
        highs = self._highs
        if (self._lower > self._upper).any():
            return self._infeasible()
        limit = clock.left() + highs.getRunTime()  # an LP's limit is measured against all the solver's runs
        set_options(highs, time_limit=limit, simplex_iteration_limit=iterations)
        set_options(highs, objective_bound=(cutoff + 0.01) / self._unit * (1 + 1e-6))
        highs.run()
        if (status := highs.getModelStatus()) == Status.kInfeasible:
            return self._infeasible()
        solution = self._solution(status == Status.kOptimal)
        if solution.bound > cutoff:
            return solution._replace(finished=True)
        if status == Status.kObjectiveBound:
            return self.solve(clock, math.inf, iterations)
        if status not in (Status.kOptimal, Status.kTimeLimit, Status.kIterationLimit):
            highs.clearSolver()  # numerical trouble, which a fresh basis nearly always mends
            self._troubles += 1
            if self._troubles > 100:
                raise RuntimeError(f"HiGHS stopped with the status {highs.modelStatusToString(status)!r}")
        return solution

    def _infeasible(self) -> Solution:
        return Solution(True, math.inf, 0, self._costs, self._costs)

    def _solution(self, finished: bool) -> Solution:
        """The Lagrangian bound of the solver's duals, which holds however inexact they are."""
        solution, lower, upper = self._highs.getSolution(), self._lower, self._upper
        duals = np.array(solution.row_dual) if solution.dual_valid else np.zeros(len(self._least))
        sides = np.where(duals > 0, self._least, self._most)
        free = np.isinf(sides)
        duals[free] = sides[free] = 0
        self._idle = np.where(duals[self._n_base :] != 0, 0, self._idle + 1)
        reduced = self._costs - self._transposed @ duals
        ends = np.where(reduced > 0, lower, upper)
        ends[np.isinf(ends) & (np.abs(reduced) < 1e-9)] = 0  # a user's variable may have no bounds
        terms = np.append(duals * sides, reduced * ends)
        bound = (terms.sum() - ROUNDING * np.abs(terms).sum()) * self._unit
        rises = np.where(lower == 0, reduced, 0)
        fee = -duals[self.model.count_row] * self._unit
        return Solution(finished, bound, fee, np.array(solution.col_value), rises * self._unit)

    def _set_row(self, index: int, least: float, most: float) -> None:
        if (self._least[index], self._most[index]) != (least, most):
            self._least[index], self._most[index] = least, most
            self._highs.changeRowBounds(index, least, most)

    def _append(self, rows: dict[bytes, Row]) -> bool:
        if not (rows := {key: row for key, row in rows.items() if key not in self._keys}):
            return False
        new, least = (
            matrix_of(list(rows.values()), len(self._upper)),
            np.array([r.least for r in rows.values()], float),
        )
        most = np.full(len(rows), math.inf)
        self._highs.addRows(len(rows), least, most, new.nnz, new.indptr[:-1], new.indices, new.data)
        self._keys |= {key: index for index, key in enumerate(rows, len(self._least))}
        self._matrix = vstack([self._matrix, new], format="csr")
        self._transposed = self._matrix.T
        self._least, self._most = np.append(self._least, least), np.append(self._most, most)
        self._idle = np.append(self._idle, np.zeros(len(rows), dtype=np.int64))
        return True

    def _drop_old_rows(self) -> None:
        old = self._idle > OLD
        if np.count_nonzero(old) <= SPARE_ROWS:
            return
        # Only a row whose slack is in the basis can go without spoiling that.
        slack = np.zeros(len(self._least), dtype=np.bool_)
        if self._highs.getBasis().valid:
            basic = self._highs.getBasicVariables()[1]
            slack[-1 - basic[basic < 0]] = True
        self._idle[old & ~slack[self._n_base :]] = 0
        old &= slack[self._n_base :]
        old[[self._keys[key] - self._n_base for key in self._branched]] = False
        gone = (self._n_base + np.flatnonzero(old)).astype(np.int32)
        self._highs.deleteRows(len(gone), gone)
        kept = np.append(np.ones(self._n_base, dtype=np.bool_), ~old)
        self._matrix, self._least, self._most = self._matrix[kept], self._least[kept], self._most[kept]
        self._transposed = self._matrix.T
        keys = [key for key, stays in zip(self._keys, ~old, strict=True) if stays]
        self._keys, self._idle = (
            {key: index for index, key in enumerate(keys, self._n_base)},
            self._idle[~old],
        )
