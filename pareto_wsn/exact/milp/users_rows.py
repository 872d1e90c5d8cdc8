"""A user's own Pyomo rows: adding them to a model, and testing a deployment against them."""

import threading
from collections.abc import Callable

import numpy as np
import pyomo.environ as pyo

from pareto_wsn.errors import InputError
from pareto_wsn.exact.milp.placement_model import placement_model
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.runtime.clock import Clock, OutOfTimeError
from pareto_wsn.runtime.highs import ModelError, PersistentHighs

Constraints = Callable[[pyo.ConcreteModel], object]
_UNDERSTOOD = (
    pyo.Var,
    pyo.Constraint,
    pyo.Param,
    pyo.Set,
    pyo.RangeSet,
    pyo.SetOf,
    pyo.Expression,
    pyo.Block,
)
_HARMLESS = (pyo.Objective, pyo.Suffix, pyo.BuildAction, pyo.BuildCheck)


class UsersRows:
    """`model` names every type on every site, and holds the user's rows. The callback runs once."""

    def __init__(self, placements: Placements, constraints: Constraints, clock: Clock) -> None:
        self.model = placement_model("cover", placements, range(len(placements)))
        self.clock, self._lock = clock, threading.Lock()
        self._answers: dict[Deployment, bool] = {}
        own = [self.model.y, self.model.cost, self.model.one_a_site, self.model.in_stock, self.model.epsilon]
        try:
            constraints(self.model)
        except Exception as error:
            raise InputError(f"constraints: the function raised {type(error).__name__}: {error}") from error
        for part in own:
            if part.parent_block() is not self.model or not part.active:
                raise InputError(f"constraints: the model's own {part.name} must stay as it is")
        for part in self.model.component_objects(active=True):
            if part.ctype is pyo.Objective and part is not self.model.cost:
                raise InputError(f"constraints: {part.name} is an objective, but the front has its own two")
            if part.ctype not in (*_UNDERSTOOD, *_HARMLESS):
                raise InputError(f"constraints: HiGHS cannot take {part.name}, a {part.ctype.__name__}")
        try:
            self._highs = PersistentHighs(self.model, Clock())
        except ModelError as error:
            raise InputError(f"constraints: {error}") from None
        self._columns = self._highs.columns(self.model.y.values())

    def __call__(self, deployment: Deployment) -> bool:
        """Whether some values of the user's variables meet the rows."""
        with self._lock:
            if deployment not in self._answers:
                values = np.zeros(len(self._columns))
                values[list(deployment)] = 1
                outcome = self._highs.solve_with(self._columns, values, self.clock)
                if not outcome.finished:
                    raise OutOfTimeError
                self._answers[deployment] = bool(outcome.solutions)
            return self._answers[deployment]
