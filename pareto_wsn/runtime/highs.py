"""A Pyomo model kept alive in HiGHS.

Rows go to highspy directly, because a solve must be interruptible and quiet, and Pyomo's own interface hides
the callbacks and captures the process's output streams.
"""

import math
from collections.abc import Iterable
from itertools import islice
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.repn import generate_standard_repn
from scipy.sparse import csr_array

from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.programs import HeldProgram, Program

ROWS_AT_A_TIME = 500
LARGEST = 1e15


class ModelError(RuntimeError):
    """The model holds something that HiGHS cannot take."""


class PersistentHighs(HeldProgram):
    def __init__(self, model: pyo.ConcreteModel, clock: Clock, seed: int = 0) -> None:
        variables = list(model.component_data_objects(pyo.Var, active=True))
        self._column = {id(variable): index for index, variable in enumerate(variables)}
        self._row: dict[int, int] = {}
        lower, upper = _limits(variables)
        for index, variable in enumerate(variables):
            if not (variable.is_integer() or variable.is_continuous()):
                raise ModelError(f"HiGHS cannot take the domain of {variable.name}")
            if variable.fixed:  # to a value outside its bounds, it leaves no solution
                lower[index], upper[index] = (
                    max(lower[index], variable.value),
                    min(upper[index], variable.value),
                )
        whole = np.array([variable.is_integer() for variable in variables], dtype=np.uint8)
        super().__init__(
            Program(csr_array((0, len(variables))), np.empty(0), np.empty(0), lower, upper, whole)
        )
        self.set_options(random_seed=seed)
        rows = iter(model.component_data_objects(pyo.Constraint, active=True))
        while batch := list(islice(rows, ROWS_AT_A_TIME)):
            clock.check()
            self.add(batch)

    def columns(self, variables: Iterable[Any]) -> NDArray[np.int32]:
        return np.array([self._column[id(variable)] for variable in variables], dtype=np.int32)

    def add(self, constraints: list[Any]) -> None:
        """Pass on rows that were added to the model."""
        bodies = [generate_standard_repn(constraint.body, quadratic=False) for constraint in constraints]
        for constraint, body in zip(constraints, bodies, strict=True):
            if not body.is_linear():
                raise ModelError(f"HiGHS cannot take {constraint.name}, which is not linear")
            if not all(id(variable) in self._column for variable in body.linear_vars):
                raise ModelError(f"{constraint.name} has a variable that is not part of the model")
            if not all(abs(value) < LARGEST for value in (body.constant, *body.linear_coefs)):
                raise ModelError(
                    f"HiGHS cannot take {constraint.name}, which has a number that is not finite or is huge"
                )
        constants = np.array([body.constant for body in bodies])
        lower, upper = _limits(constraints)
        starts = np.cumsum([0, *(len(body.linear_vars) for body in bodies)], dtype=np.int32)
        columns = self.columns(variable for body in bodies for variable in body.linear_vars)
        values = np.array([value for body in bodies for value in body.linear_coefs], dtype=float)
        self._row |= {id(row): index for index, row in enumerate(constraints, self._highs.getNumRow())}
        rows = (len(bodies), lower - constants, upper - constants, len(values), starts[:-1], columns, values)
        if self._highs.addRows(*rows) == highspy.HighsStatus.kError:
            raise ModelError("HiGHS refused rows of the model")

    def row_of(self, constraint: Any) -> int:
        return self._row[id(constraint)]

    def program(self) -> Program:
        self._highs.ensureRowwise()
        held = self._highs.getLp()
        rows = held.a_matrix_
        entries = (
            np.array(rows.value_),
            *(np.array(part, dtype=np.int32) for part in (rows.index_, rows.start_)),
        )
        matrix = csr_array(entries, shape=(held.num_row_, held.num_col_))
        return self._first._replace(
            matrix=matrix, least=np.array(held.row_lower_), most=np.array(held.row_upper_)
        )

    def refresh(self, constraints: list[Any]) -> None:
        """Pass on the bounds of rows whose parameters changed."""
        for constraint, lower, upper in zip(constraints, *_limits(constraints), strict=True):
            self._highs.changeRowBounds(self._row[id(constraint)], lower, upper)

    def minimise(self, expression: Any) -> None:
        objective = generate_standard_repn(expression, quadratic=False)
        costs = np.zeros(len(self._all))
        costs[self.columns(objective.linear_vars)] = objective.linear_coefs
        self.set_costs(costs)


def _limits(items: list[Any]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    lower = [-math.inf if item.lb is None else item.lb for item in items]
    upper = [math.inf if item.ub is None else item.ub for item in items]
    return np.array(lower, dtype=float), np.array(upper, dtype=float)
