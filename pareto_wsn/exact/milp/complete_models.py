"""The Pyomo models, for users who want to extend them or to use another solver."""

import pyomo.environ as pyo

from pareto_wsn.errors import InputError
from pareto_wsn.exact.milp.arborescence import arborescence_model
from pareto_wsn.exact.milp.paper import check_for_paper, paper_model
from pareto_wsn.exact.milp.placement_model import price_scale
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.ledger.staircases import NEVER
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock


@checked
def build_model(
    instance: Instance, *, engine: str = "milp", max_sensors: int | None = None
) -> pyo.ConcreteModel:
    """The complete model of the `milp` or the `paper` engine: least cost with at most `max_sensors`.

    `y[site, type]` is 1 where a sensor is bought, by index in the instance's lists. The objective `cost` is
    in units of `cost_unit`; `count` is the number of sensors; `max_sensors` is a mutable parameter.
    """
    placements = Placements.of(instance)
    if engine == "paper":
        check_for_paper(instance)
        model = paper_model(instance, placements, Clock())
    elif engine != "milp":
        raise InputError(f"engine: {engine!r} has no model; use milp or paper")
    elif open_ledger(instance, placements).staircases.floors[-1] == NEVER:
        raise InputError("the instance is infeasible, as some target cannot be served; `diagnose` says why")
    else:
        model = arborescence_model(placements, Clock())
    model.cost_unit = pyo.Param(initialize=float(placements.unit) * price_scale(placements))
    if max_sensors is not None:
        model.max_sensors.set_value(max_sensors)
    return model
