"""A Pyomo model kept alive in HiGHS.

Rows go to highspy directly, because a solve must be interruptible and quiet, and Pyomo's own interface hides
the callbacks and captures the process's output streams.
"""

import math
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any, NamedTuple

import highspy
import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.repn import generate_standard_repn

from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.workers import on_a_worker

Status = highspy.HighsModelStatus
ROWS_AT_A_TIME = 500
ANSWERS = (Status.kOptimal, Status.kInfeasible, Status.kTimeLimit, Status.kInterrupt)


class Outcome(NamedTuple):
    """`bound` is the solver's own, in floating point: infinite if the model is infeasible."""

    finished: bool
    bound: float
    solutions: list[NDArray[np.float64]]


class PersistentHighs:
    def __init__(self, model: pyo.ConcreteModel, clock: Clock, seed: int = 0) -> None:
        self._highs = highspy.Highs()
        # The default relative gap, 1e-4, would lose points whose costs are close.
        self._set(output_flag=False, threads=1, mip_rel_gap=0.0, mip_abs_gap=0.0, random_seed=seed)
        self._set(mip_improving_solution_save=True)
        variables = list(model.component_data_objects(pyo.Var, active=True))
        self._column = {id(variable): index for index, variable in enumerate(variables)}
        self._row: dict[int, int] = {}
        self._all = np.arange(len(variables), dtype=np.int32)
        self._whole = np.array([variable.is_integer() for variable in variables], dtype=np.uint8)
        self._highs.addVars(len(variables), *_limits(variables))
        rows = iter(model.component_data_objects(pyo.Constraint, active=True))
        while batch := list(islice(rows, ROWS_AT_A_TIME)):
            clock.check()
            self.add(batch)
        self._halted: Callable[[], bool] = lambda: False
        for callback in (self._highs.cbMipInterrupt, self._highs.cbIpmInterrupt, self._highs.cbSimplexInterrupt):
            callback.subscribe(lambda event: event.interrupt(self._halted()))

    def columns(self, variables: Iterable[Any]) -> NDArray[np.int32]:
        return np.array([self._column[id(variable)] for variable in variables], dtype=np.int32)

    def add(self, constraints: list[Any]) -> None:
        """Pass on rows that were added to the model."""
        bodies = [generate_standard_repn(constraint.body, quadratic=False) for constraint in constraints]
        constants = np.array([body.constant for body in bodies])
        lower, upper = _limits(constraints)
        starts = np.cumsum([0, *(len(body.linear_vars) for body in bodies)], dtype=np.int32)
        columns = self.columns(variable for body in bodies for variable in body.linear_vars)
        values = np.array([value for body in bodies for value in body.linear_coefs], dtype=float)
        self._row |= {id(row): index for index, row in enumerate(constraints, self._highs.getNumRow())}
        rows = (len(bodies), lower - constants, upper - constants, len(values), starts[:-1], columns, values)
        if self._highs.addRows(*rows) == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused rows of the model")

    def refresh(self, constraints: list[Any]) -> None:
        """Pass on the bounds of rows whose parameters changed."""
        for constraint, lower, upper in zip(constraints, *_limits(constraints), strict=True):
            self._highs.changeRowBounds(self._row[id(constraint)], lower, upper)

    def minimise(self, expression: Any) -> None:
        objective = generate_standard_repn(expression, quadratic=False)
        costs = np.zeros(len(self._all))
        costs[self.columns(objective.linear_vars)] = objective.linear_coefs
        self._highs.changeColsCost(len(costs), self._all, costs)

    def solve(self, clock: Clock, *, relaxed: bool = False, needless: Callable[[], bool] = bool) -> Outcome:
        """Solve the model or its LP relaxation, until the clock is over or the answer becomes `needless`."""
        self._halted = lambda: clock.over() or needless()
        self._highs.changeColsIntegrality(len(self._all), self._all, self._whole * np.uint8(not relaxed))
        status = self._run(clock, relaxed, presolve="choose")
        if status not in ANSWERS or (status == Status.kInfeasible and self._needed_no_search(relaxed)):
            # Presolve has given false answers of "infeasible", so such an answer needs a second opinion.
            status = self._run(clock, relaxed, presolve="off")
        if status == Status.kInfeasible:
            return Outcome(True, math.inf, [])
        if status not in ANSWERS:
            raise RuntimeError(f"HiGHS stopped with the status {self._highs.modelStatusToString(status)!r}")
        info, finished = self._highs.getInfo(), status == Status.kOptimal
        solved = info.primal_solution_status == highspy.kSolutionStatusFeasible
        last = [np.array(self._highs.getSolution().col_value)] if solved else []
        if relaxed:
            return Outcome(True, info.objective_function_value, last) if finished else Outcome(False, 0.0, [])
        earlier = [np.array(saved.col_value) for saved in self._highs.getSavedMipSolutions()]
        bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else 0.0
        return Outcome(finished, bound, earlier + last)

    def _needed_no_search(self, relaxed: bool) -> bool:
        info = self._highs.getInfo()
        return bool(info.simplex_iteration_count <= 0 and (relaxed or info.mip_node_count <= 0))

    def _run(self, clock: Clock, relaxed: bool, presolve: str) -> Any:
        # An LP's limit is measured against all the runs of this solver, and a MIP's against its own.
        self._set(presolve=presolve, time_limit=clock.left() + relaxed * self._highs.getRunTime())
        # HiGHS keeps the first thread count that a thread asked for, so the caller's thread is not used.
        on_a_worker(self._highs.run, abandon=lambda: setattr(self, "_halted", lambda: True))
        return self._highs.getModelStatus()

    def _set(self, **options: Any) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise RuntimeError(f"HiGHS refused the option {name} = {value!r}")


def _limits(items: list[Any]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    lower = [-math.inf if item.lb is None else item.lb for item in items]
    upper = [math.inf if item.ub is None else item.ub for item in items]
    return np.array(lower, dtype=float), np.array(upper, dtype=float)
