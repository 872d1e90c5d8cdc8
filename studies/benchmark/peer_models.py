"""One step of the epsilon loop in each general solver, with the strongest model that we know for it.

Each imports its solver only when called, as OR-Tools and highspy cannot share a process.
"""

import math
import time
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array, kron, vstack

from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.reach import hops_from_sink, row


class Step(NamedTuple):
    """The cheapest solution found with at most so many sensors, if any, and a lower bound on its price."""

    chosen: list[int] | None
    bound: float


def plain_cover(placements: Placements, limit: int, deadline: float) -> Step:
    """Set cover in HiGHS. It knows no routes, so its bounds hold but its solutions may be cut off."""
    import highspy

    n_sites, n_types, size = placements.n_sites, placements.n_types, len(placements)
    one_a_site, of_type = (
        kron(eye_array(n_sites), np.ones((1, n_types))),
        kron(np.ones((1, n_sites)), eye_array(n_types)),
    )
    rows = csr_array(vstack([placements.covered_by, one_a_site, of_type, np.ones((1, size))]), dtype=float)
    lower = np.r_[placements.demand, np.zeros(n_sites + n_types + 1)]
    upper = np.r_[np.full(placements.n_targets, np.inf), np.ones(n_sites), placements.stock, limit]
    highs, columns = highspy.Highs(), np.arange(size)
    highs.silent()
    highs.addVars(size, np.zeros(size), placements.usable.astype(float))
    highs.changeColsCost(size, columns, placements.placement_prices.astype(float))
    highs.changeColsIntegrality(size, columns, np.ones(size, dtype=np.uint8))
    highs.addRows(len(lower), lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
    highs.setOptionValue("mip_rel_gap", 0)
    highs.setOptionValue("time_limit", _left(deadline))
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return Step(None, math.inf)
    solution = highs.getSolution()
    chosen = np.flatnonzero(np.array(solution.col_value) > 0.5).tolist() if solution.value_valid else None
    return Step(chosen, highs.getInfo().mip_dual_bound)


def _left(deadline: float) -> float:
    return max(deadline - time.monotonic(), 0.01)


def shared_rows(
    placements: Placements, y: list[Any], mix: list[Any], limit: int, add: Callable, total: Callable
) -> Any:
    """Sites, stock, cover, hop counts and the epsilon bound. Gives the cost."""
    n_types = placements.n_types
    hops = hops_from_sink(placements, placements.usable)
    for placement in np.flatnonzero((hops == 0) | (hops > limit)):
        add(y[placement] <= 0)
    for site in range(placements.n_sites):
        add(total(y[site * n_types : (site + 1) * n_types]) <= 1)
    for kind in range(n_types):
        add(total(y[kind::n_types]) == mix[kind])
    for target, need in enumerate(placements.demand.tolist()):
        add(total([y[p] for p in row(placements.covered_by, target)]) >= need)
    for placement in np.flatnonzero(~placements.at_sink):
        add(total([y[p] for p in row(placements.parents, placement)]) >= y[placement])
    add(total([y[p] for p in np.flatnonzero(placements.at_sink)]) >= int(placements.demand.any()))
    add(total(mix) <= limit)
    priced = (
        (placements.prices, mix) if placements.uniform_prices else (placements.placement_prices.tolist(), y)
    )
    return total([price * number for price, number in zip(*priced, strict=True)])


def cp_sat(placements: Placements, limit: int, deadline: float) -> Step:
    """Each site has a parent site and a depth."""
    from ortools.sat.python import cp_model

    model, n_types = cp_model.CpModel(), placements.n_types
    y = [model.new_bool_var("") for _ in range(len(placements))]
    mix = [model.new_int_var(0, stock, "") for stock in placements.stock]
    model.minimize(shared_rows(placements, y, mix, limit, model.add, sum))
    depth = [model.new_int_var(1, max(limit, 1), "") for _ in range(placements.n_sites)]
    children, forwarders = defaultdict(set), defaultdict(set)
    for child, parent in zip(*placements.parents.nonzero(), strict=True):
        children[child // n_types, parent // n_types].add(child)
        forwarders[child // n_types, parent // n_types].add(parent)
    parents = defaultdict(list)
    for (site, parent), own in children.items():
        hangs = model.new_bool_var("")
        parents[site].append(hangs)
        model.add_bool_or([y[p] for p in own]).only_enforce_if(hangs)
        model.add_bool_or([y[p] for p in forwarders[site, parent]]).only_enforce_if(hangs)
        model.add(depth[site] > depth[parent]).only_enforce_if(hangs)
    for placement in np.flatnonzero(~placements.at_sink):
        model.add_bool_or(parents[placement // n_types]).only_enforce_if(y[placement])
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = _left(deadline)
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    chosen = [p for p, placed in enumerate(y) if solver.value(placed)] if found else None
    return Step(chosen, math.inf if status == cp_model.INFEASIBLE else solver.best_objective_bound)


def scip(placements: Placements, limit: int, deadline: float) -> Step:
    """Placements only, with lazy cuts: what is cut off from the sink needs a sensor on a separator."""
    from pyscipopt import SCIP_RESULT, Conshdlr, Model, quicksum

    model = Model()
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
    model.setParam("limits/time", _left(deadline))
    model.optimize()
    chosen = np.flatnonzero(placed(model.getBestSol())).tolist() if model.getNSols() else None
    return Step(chosen, math.inf if model.getStatus() == "infeasible" else model.getDualbound())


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
