"""Why sensors that are needed can have no route."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pareto_wsn.problem.diagnosis.best_case import BestCase, Indices
from pareto_wsn.problem.diagnosis.gaps import Gap, Gaps
from pareto_wsn.problem.diagnosis.reason import MOST_GROUPS, Kind, Reason, reason
from pareto_wsn.problem.placements import Mask
from pareto_wsn.problem.wording import route_end

NOT_LISTED = "`links` gives no way there that the types and their ranges allow"
WHY = {
    "relays": "",
    "forwarded": "; the only ways there lead through end devices, which forward nothing",
    "devices": "; the end devices in range have nothing with a route to talk to",
}


def route_reasons(case: BestCase, wanted: Mask) -> Iterator[Reason]:
    if not case.routed.any():
        if wanted.any() or case.installed.any():
            yield from _nowhere_to_end(case)
        return
    targets = np.flatnonzero(wanted & case.served(case.available) & ~case.served(case.routed))
    installed = np.flatnonzero(case.installed & ~case.routed)
    if len(targets) or len(installed):
        gaps = Gaps(case) if case.instance.links is None else None
        yield from _installed_reasons(case, gaps, installed)
        yield from _target_reasons(case, gaps, targets)


def _nowhere_to_end(case: BestCase) -> Iterator[Reason]:
    instance = case.instance
    if gateways := [kind for kind in instance.types if kind.gateway]:
        cause = "no site allows a gateway"
        if case.model.allowed[:, case.model.gateways].any():
            cause = "each gateway that a site allows has a stock of 0"
        named = ", ".join(repr(kind.name) for kind in gateways)
        yield Reason(
            "gateway", f"{cause} ({named})" + ("" if instance.all_sinks else ", and there is no sink")
        )
    if instance.all_sinks:
        yield _sink_reason(case)


def _sink_reason(case: BestCase) -> Reason:
    instance, model, names = case.instance, case.model, case.names
    head = f"nothing reaches {'the' if len(instance.all_sinks) == 1 else 'a'} sink"
    if not case.available.any():
        return Reason("sink", f"{head}: no site may hold any type in stock")
    if instance.links is not None:
        return Reason("sink", f"{head}: {NOT_LISTED}")
    gaps = Gaps(case)
    gap = gaps.narrowest(np.flatnonzero(case.available))
    assert gap is not None  # there is a sink
    if instance.format > 1:
        words, walls = gaps.words(gap)
        return reason("wall" if walls else "sink", f"{head}: {words}", (), [gap.site], walls)
    stocked = np.array(case.placements.stock) > 0
    whose = "the longest radio range" + ("" if stocked.all() else " in stock")
    if gap.reach < model.radios[stocked].max():
        whose = "the sink's own radio range"
    message = (
        f"{head}: the nearest site, {names.site(gap.site)}, is {names.length(gap.width)} away, "
        f"and {whose} is {names.length(gap.reach)}"
    )
    swapped = model.sites.tree.query(model.sinks.positions[0, [1, 0, 2]])[0]
    hint = "; are its x and y swapped?" if swapped <= gap.reach < gap.width / 10 else ""
    return reason("sink", message + hint, (), [gap.site])


def _installed_reasons(case: BestCase, gaps: Gaps | None, installed: Indices) -> Iterator[Reason]:
    groups = defaultdict(list)
    for placement in installed:
        groups[gaps and gaps.narrowest(np.array([placement]))].append(case.site[placement])
    for gap, sites in _largest(groups):
        head = f"what is installed on {case.names.sites(sites)} has no route to {route_end(case.instance)}"
        found = _with_gap(case, gaps, gap, reason("installed", head, (), sites))
        yield replace(found, kind="installed")


def _target_reasons(case: BestCase, gaps: Gaps | None, targets: Indices) -> Iterator[Reason]:
    placements, names, end = case.placements, case.names, route_end(case.instance)
    forwarded = np.zeros(placements.n_targets, dtype=np.bool_)
    if not placements.relays.all():
        forwarded = case.served(np.isfinite(case.hops_through(case.available, case.available)))
    groups = defaultdict(list)
    for target in targets.tolist():
        stranded = case.covering(target, case.available & ~case.routed)
        sort = (
            "forwarded" if forwarded[target] else "relays" if placements.relays[stranded].any() else "devices"
        )
        groups[gaps and gaps.narrowest(stranded), sort].append(target)
    for key, some in _largest(groups):
        if key is None:
            yield reason("cut_off", f"also cut off from {end}: {names.targets(some)}", some)
            continue
        gap, sort = key
        kind: Kind = "cut_off" if sort == "relays" else "end_device"
        head = f"cut off from {end}: {names.targets(some)}{WHY[sort]}"
        yield _with_gap(case, gaps, gap, reason(kind, head, some))


def _with_gap(case: BestCase, gaps: Gaps | None, gap: Gap | None, found: Reason) -> Reason:
    if gaps is None:
        return replace(found, message=f"{found.message}; {NOT_LISTED}")
    if gap is None:
        return found
    words, walls = gaps.words(gap)
    sites = [*found.sites, gap.site, *[gap.other] * (gap.other < len(case.instance.sites))]
    return reason("wall" if walls else found.kind, f"{found.message}; {words}", found.targets, sites, walls)


def _largest(groups: dict) -> list[tuple]:
    """The largest groups, and then all the rest under the key None."""
    ranked = sorted(groups.items(), key=lambda group: -len(group[1]))
    rest = sorted(item for _, items in ranked[MOST_GROUPS:] for item in items)
    return ranked[:MOST_GROUPS] + [(None, rest)] * bool(rest)
