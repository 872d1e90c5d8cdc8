"""Why a hop limit, second routes or a cover share cannot be met."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from pareto_wsn.problem.diagnosis.best_case import BestCase
from pareto_wsn.problem.diagnosis.reason import Reason, reason
from pareto_wsn.problem.diagnosis.witnesses import witnesses
from pareto_wsn.problem.feasibility import short_targets
from pareto_wsn.problem.placements import Mask
from pareto_wsn.problem.record import plain
from pareto_wsn.problem.wording import counted, route_end


def hop_reasons(case: BestCase, wanted: Mask) -> Iterator[Reason]:
    if (most := case.instance.max_hops) is None:
        return
    names, end = case.names, route_end(case.instance)
    if len(far := np.flatnonzero(case.installed & case.routed & ~case.near)):
        sites, hops = case.site[far], counted(int(case.hops[far].min()), "hop")
        message = (
            f"max_hops is {most}, but what is installed on {names.sites(sites)} is {hops} or more from {end}"
        )
        yield reason("hops", message, (), sites)
    if len(targets := np.flatnonzero(wanted & case.served(case.routed) & ~case.served(case.near))):
        needed = []
        for target in targets:
            covering = case.covering(target, case.routed)
            covering = covering[np.argsort(case.hops[covering], kind="stable")]
            each_sites_best = np.sort(np.unique(case.site[covering], return_index=True)[1])
            needed.append(covering[each_sites_best[case.placements.demand[target] - 1]])
        named = names.targets(targets, (f"at least {counted(int(case.hops[p]), 'hop')}" for p in needed))
        message = f"max_hops is {most}, but a sensor would be too far from {end} for {named}"
        yield reason("hops", message, targets, case.site[needed])


def bridge_reasons(case: BestCase, wanted: Mask) -> Iterator[Reason]:
    if case.instance.routes is None:
        return
    names, exposed = case.names, case.bridge >= 0

    def depends_on(placements: np.ndarray) -> tuple[str, np.ndarray]:
        bridges = np.unique(case.bridge[placements])
        one = "one of " * (len(bridges) > 1)
        return f"passes {one}{names.sites(bridges)}, which no other site can bypass", bridges

    if len(installed := np.flatnonzero(case.installed & exposed)):
        (words, bridges), sites = depends_on(installed), case.site[installed]
        message = f"routes is 2, but every route of what is installed on {names.sites(sites)} {words}"
        yield reason("routes", message, (), [*sites, *bridges])
    if len(
        targets := np.flatnonzero(wanted & case.served(case.routed) & ~case.served(case.routed & ~exposed))
    ):
        words, bridges = depends_on(np.concatenate([case.covering(target, exposed) for target in targets]))
        message = f"routes is 2, but every route of a sensor needed for {names.targets(targets)} {words}"
        yield reason("routes", message, targets, bridges)


def share_reason(case: BestCase) -> Reason | None:
    """None if the best case reaches the share."""
    wanted = case.placements.requirements
    served = case.served(case.near & (case.bridge < 0))
    if not wanted.has_share or (most := int(wanted.weights[served].sum())) >= wanted.needed_weight:
        return None
    total, asked = int(wanted.weights.sum()), case.instance.cover_share
    places = max(len(str(total)), 4)  # enough to tell any two sums of weights apart
    scaled = most * 10**places
    reached = any(
        not overdrawn and not (short_targets(case.placements, deployment) & served).any()
        for deployment, overdrawn in witnesses(case)
    )
    if reached and (served | wanted.optional).all():
        words = f"the greatest share that can be reached is {_decimal(scaled // total, places)}"
    else:
        words = f"no deployment reaches more than {_decimal(-(-scaled // total), places)}"
    lost = np.flatnonzero(~served)
    return reason(
        "share",
        f"cover_share is {asked}, but {words}: {counted(len(lost), 'target')} cannot be covered",
        lost,
    )


def _decimal(scaled: int, places: int) -> str:
    return f"{plain(Decimal(scaled).scaleb(-places)):f}"
