"""A linear or integer program in HiGHS, whose solves are quiet and can be interrupted."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.workers import on_a_worker

Status = highspy.HighsModelStatus
ANSWERS = (Status.kOptimal, Status.kInfeasible, Status.kTimeLimit, Status.kInterrupt)


class Outcome(NamedTuple):
    """`bound` is the solver's own, in floating point: infinite if the model is infeasible."""

    finished: bool
    bound: float
    solutions: list[NDArray[np.float64]]


class Program(NamedTuple):
    """A linear program's rows, from `least` to `most`, and its columns, from `lower` to `upper`."""

    matrix: csr_array
    least: NDArray[np.float64]
    most: NDArray[np.float64]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    whole: NDArray[np.uint8]


def set_options(highs: highspy.Highs, **options: Any) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refused the option {name} = {value!r}")


def loaded(program: Program) -> highspy.Highs:
    """A quiet solver that holds the program, to be run on a worker."""
    highs, matrix = highspy.Highs(), program.matrix
    set_options(highs, output_flag=False, threads=1)
    highs.addVars(len(program.lower), program.lower, program.upper)
    highs.addRows(matrix.shape[0], *program[1:3], matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data)
    return highs


class HeldProgram:
    def __init__(self, program: Program) -> None:
        self._highs: Any = loaded(program)
        highs = self._highs
        self._first, self._all = program, np.arange(len(program.lower), dtype=np.int32)
        # The default relative gap, 1e-4, would lose points whose costs are close.
        self.set_options(mip_rel_gap=0.0, mip_abs_gap=0.0, mip_improving_solution_save=True)
        self._halted: list[Callable[[], bool]] = [bool]
        halted = self._halted  # the callbacks must not keep this object, and so the solver, alive
        for callback in (highs.cbMipInterrupt, highs.cbIpmInterrupt, highs.cbSimplexInterrupt):
            callback.subscribe(lambda event: event.interrupt(halted[-1]()))

    def set_options(self, **options: Any) -> None:
        set_options(self._highs, **options)

    def set_costs(self, costs: NDArray[np.float64]) -> None:
        self._highs.changeColsCost(len(costs), self._all, costs)

    def solve_with(self, columns: NDArray[np.int32], values: NDArray[np.float64], clock: Clock) -> Outcome:
        """With these columns held at these values."""
        if (values < self._first.lower[columns]).any() or (values > self._first.upper[columns]).any():
            return Outcome(True, math.inf, [])
        self._highs.changeColsBounds(len(columns), columns, values, values)
        return self.solve(clock)

    def solve(self, clock: Clock, *, relaxed: bool = False, needless: Callable[[], bool] = bool) -> Outcome:
        """Solve the model or its LP relaxation, until the clock is over or the answer becomes `needless`."""
        self._halted[:] = [lambda: clock.over() or needless()]
        self._highs.changeColsIntegrality(
            len(self._all), self._all, self._first.whole * np.uint8(not relaxed)
        )
        status = self._run(clock, relaxed, presolve="choose")
        if status not in ANSWERS or (status == Status.kInfeasible and self._needed_no_search(relaxed)):
            # Presolve has given false answers of "infeasible", so such an answer needs a second opinion.
            status = self._run(clock, relaxed, presolve="off")
        if status == Status.kModelEmpty:  # HiGHS does not look at rows that have no columns
            held = self._highs.getLp()
            met = max(held.row_lower_, default=0) <= 0 <= min(held.row_upper_, default=0)
            return Outcome(True, 0.0, [np.empty(0)]) if met else Outcome(True, math.inf, [])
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
        self.set_options(presolve=presolve, time_limit=clock.left() + relaxed * self._highs.getRunTime())
        # HiGHS keeps the first thread count that a thread asked for, so the caller's thread is not used.
        on_a_worker(self._highs.run, abandon=lambda: self._halted.append(lambda: True))
        return self._highs.getModelStatus()
