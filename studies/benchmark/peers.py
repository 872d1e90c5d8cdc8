"""General solvers in an epsilon loop, each with the strongest model that we know for it.

python -m studies.benchmark.peers cp-sat|scip INSTANCE SECONDS
"""

import json
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

import pareto_wsn as wsn
from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.reach import hops_from_sink, row

# Given the most sensors and the seconds left: whether the step was finished, and any deployment.
Solver = Callable[[Placements, int, float], tuple[bool, list[int]]]


def trace(solver: Solver, placements: Placements, seconds: float) -> dict[str, Any]:
    """Least cost, then again with one sensor fewer than that took, until there is no deployment."""
    started, limit, points = time.monotonic(), placements.n_sites, []
    while True:
        finished, chosen = solver(placements, limit, max(started + seconds - time.monotonic(), 0.01))
        if not finished or not chosen:
            return {"proven": finished, "seconds": time.monotonic() - started, "points": points[::-1]}
        point = [len(chosen), float(placements.money(placements.price(chosen)))]
        points = [other for other in points if other[1] < point[1]] + [point]
        limit = len(chosen) - 1


def shared_rows(
    placements: Placements, y: list[Any], mix: list[Any], limit: int, add: Callable, total: Callable
) -> Any:
    """Sites, stock, cover, hop counts and the epsilon bound. Gives the cost."""
    n_types = placements.n_types
    hops = hops_from_sink(placements, np.ones(len(placements), dtype=bool))
    for placement in np.flatnonzero((hops == 0) | (hops > limit)):
        add(y[placement] <= 0)
    for site in range(placements.n_sites):
        add(total(y[site * n_types : (site + 1) * n_types]) <= 1)
    for kind in range(n_types):
        add(total(y[kind::n_types]) == mix[kind])
    for target, need in enumerate(placements.demand.tolist()):
        add(total([y[p] for p in row(placements.covered_by, target)]) >= need)
    for placement in np.flatnonzero(~placements.at_sink):
        add(total([y[p] for p in row(placements.links, placement)]) >= y[placement])
    add(total([y[p] for p in np.flatnonzero(placements.at_sink)]) >= 1)
    add(total(mix) <= limit)
    return total([price * number for price, number in zip(placements.prices, mix, strict=True)])


def cp_sat(placements: Placements, limit: int, seconds: float) -> tuple[bool, list[int]]:
    """Each site has a parent site and a depth."""
    from ortools.sat.python import cp_model

    started, model, n_types = time.monotonic(), cp_model.CpModel(), placements.n_types
    y = [model.new_bool_var("") for _ in range(len(placements))]
    mix = [model.new_int_var(0, stock, "") for stock in placements.stock]
    model.minimize(shared_rows(placements, y, mix, limit, model.add, sum))
    depth = [model.new_int_var(1, max(limit, 1), "") for _ in range(placements.n_sites)]
    linking = defaultdict(set)
    for here, there in zip(*placements.links.nonzero(), strict=True):
        linking[here // n_types, there // n_types].add(here)
    parents = defaultdict(list)
    for (site, parent), own in linking.items():
        hangs = model.new_bool_var("")
        parents[site].append(hangs)
        model.add_bool_or([y[p] for p in own]).only_enforce_if(hangs)
        model.add_bool_or([y[p] for p in linking[parent, site]]).only_enforce_if(hangs)
        model.add(depth[site] > depth[parent]).only_enforce_if(hangs)
    for placement in np.flatnonzero(~placements.at_sink):
        model.add_bool_or(parents[placement // n_types]).only_enforce_if(y[placement])
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(started + seconds - time.monotonic(), 0.01)
    status = solver.solve(model)
    chosen = [p for p, placed in enumerate(y) if solver.value(placed)] if status == cp_model.OPTIMAL else []
    return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), chosen


def scip(placements: Placements, limit: int, seconds: float) -> tuple[bool, list[int]]:
    """Placements only, with lazy cuts: what is cut off from the sink needs a sensor on a separator."""
    from pyscipopt import SCIP_RESULT, Conshdlr, Model, quicksum

    started, model = time.monotonic(), Model()
    model.hideOutput()
    y = [model.addVar(vtype="B") for _ in range(len(placements))]
    mix = [model.addVar(vtype="I", ub=stock) for stock in placements.stock]
    model.setObjective(shared_rows(placements, y, mix, limit, model.addCons, quicksum))

    def placed(solution: Any) -> np.ndarray:
        return np.array([model.getSolVal(solution, variable) > 0.5 for variable in y])

    class Routes(Conshdlr):
        def conscheck(self, _constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
            chosen = placed(solution)
            routed = hops_from_sink(placements, chosen)[chosen].all()
            return {"result": SCIP_RESULT.FEASIBLE if routed else SCIP_RESULT.INFEASIBLE}

        def consenfolp(self, *_: Any) -> dict[str, Any]:
            cuts = list(separators(placements, placed(None)))
            for separator, stranded in cuts:
                model.addCons(quicksum(y[p] for p in separator) >= (1 if stranded is None else y[stranded]))
            return {"result": SCIP_RESULT.CONSADDED if cuts else SCIP_RESULT.FEASIBLE}

        consenfops = consenfolp

        def conslock(self, _constraint: Any, kind: Any, up: int, down: int) -> None:
            for variable in y:
                model.addVarLocksType(model.getTransformedVar(variable), kind, up + down, up + down)

    model.includeConshdlr(Routes(), "routes", "", enfopriority=-10, chckpriority=-10, needscons=False)
    model.setParam("misc/usesymmetry", 0)  # it cannot see the lazy rows
    model.setParam("misc/allowstrongdualreds", False)
    model.setParam("limits/time", max(started + seconds - time.monotonic(), 0.01))
    model.optimize()
    status = model.getStatus()
    chosen = np.flatnonzero(placed(model.getBestSol())).tolist() if status == "optimal" else []
    return status in ("optimal", "infeasible"), chosen


def separators(placements: Placements, chosen: np.ndarray) -> Any:
    """The sink's component must be left if a target lies beyond it; each other component must be entered."""
    routed = hops_from_sink(placements, chosen) > 0
    waiting = chosen & ~routed
    if waiting.any() and (routed @ placements.covers.astype(int) < placements.demand).any():
        yield np.flatnonzero((placements.at_sink | routed @ placements.links) & ~routed), None
    while waiting.any():
        component = np.arange(len(chosen)) == waiting.argmax()
        while (more := component @ placements.links & waiting & ~component).any():
            component |= more
        border = component @ placements.links & ~component
        outside = hops_from_sink(placements, ~border & ~component) > 0
        needed = border & (placements.at_sink | outside @ placements.links)
        yield from ((np.flatnonzero(needed), member) for member in np.flatnonzero(component))
        waiting &= ~component


if __name__ == "__main__":
    name, path, limit = sys.argv[1:]
    __import__("ortools.sat.python.cp_model" if name == "cp-sat" else "pyscipopt")  # not to be timed
    solver = cp_sat if name == "cp-sat" else scip
    print(json.dumps(trace(solver, Placements.of(wsn.read_instance(path)), float(limit))))
