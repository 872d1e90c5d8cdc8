"""Gathers the causes that can be proven, and says what is left if there is none."""

from collections.abc import Iterator

import numpy as np

from pareto_wsn.problem.arguments import ArgumentError, checked
from pareto_wsn.problem.diagnosis.best_case import BestCase
from pareto_wsn.problem.diagnosis.cover import cover_reasons
from pareto_wsn.problem.diagnosis.reason import Reason, reason
from pareto_wsn.problem.diagnosis.requirements import bridge_reasons, hop_reasons, share_reason
from pareto_wsn.problem.diagnosis.routes import route_reasons
from pareto_wsn.problem.diagnosis.witnesses import witnesses
from pareto_wsn.problem.faults import listed
from pareto_wsn.problem.feasibility import is_covered
from pareto_wsn.problem.front import FrontData
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Placements


@checked
def diagnose(instance: Instance, placements: Placements | None = None) -> tuple[Reason, ...]:
    """Why an instance that is known to be infeasible is so.

    Cover and routes are judged as if a site could hold all that it allows at once, with no limit on stock, so
    each such reason is a proof. If none applies, the cause lies in what was relaxed.
    """
    if not isinstance(placements, Placements | None):
        raise ArgumentError(f"diagnose: `placements` must be left out, not a {type(placements).__name__}")
    case = BestCase(instance, Placements.of(instance) if placements is None else placements)
    return tuple(_proven(case)) or tuple(_remaining(case))


def why_infeasible(front: FrontData) -> tuple[Reason, ...]:
    """Under a user's own rows the instance alone may be feasible, so only proofs are given for it."""
    if not front.constrained:
        return diagnose(front.instance)
    proven = tuple(_proven(BestCase(front.instance, Placements.of(front.instance))))
    return proven or (Reason("conflict", "no deployment meets both the instance and the added constraints"),)


def _proven(case: BestCase) -> Iterator[Reason]:
    placements, share = case.placements, share_reason(case)
    wanted = placements.demand > 0
    if share:
        yield share
    elif placements.requirements.has_share:
        wanted &= ~placements.requirements.optional
    if not any(placements.stock) and not placements.installed and wanted.any():
        yield Reason("stock", "the stock is too small: every type has a stock of 0")
        return
    for reasons in (cover_reasons, route_reasons, hop_reasons, bridge_reasons):
        yield from reasons(case, wanted)


def _remaining(case: BestCase) -> Iterator[Reason]:
    placements, types = case.placements, case.instance.types
    stock, rules = placements.stock, placements.requirements.names
    cures = sorted({more for deployment, more in witnesses(case) if is_covered(placements, deployment)})
    if () in cures:
        return  # that is a deployment
    scarce = [k for k, amount in enumerate(stock) if 0 < amount < placements.n_sites]
    stocks = listed(f"{stock[k]} of {types[k].name!r}" for k in scarce)
    if scarce and cures:
        more = " or ".join(" and ".join(repr(types[k].name) for k in kinds) for kinds in cures)
        plentiful = case.available & ~np.isin(case.kind, scarce) | case.installed
        unserved = ~case.served(np.isfinite(case.hops_through(plentiful))) & plentiful.any()
        unserved[np.flatnonzero(placements.requirements.optional)] = False
        targets = np.flatnonzero(unserved)
        needy = f"; these are needed for {case.names.targets(targets)}" if len(targets) else ""
        message = f"the stock is too small ({stocks}){needy}; more of {more} would give a deployment"
        yield reason("stock", message, targets)
        return
    conflict = "some site would need two types at once"
    if case.instance.format == 1:
        conflict += ", one to sense and one to relay"
    if len(rules) > 1 or "routes" in rules:
        conflict = (
            f"no choice of one type for each site gives the cover and routes under {' and '.join(rules)}"
        )
    if scarce:
        yield Reason("stock", f"the stock is too small ({stocks}), or else {conflict}")
    else:
        yield Reason("conflict", f"a site holds one sensor, but {conflict}")
