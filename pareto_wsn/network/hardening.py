"""The cheapest sensors to add to a plan, so that no single failure cuts another sensor off."""

import math
import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from numbers import Real
from typing import Literal

from pareto_wsn.errors import InputError, ProofError
from pareto_wsn.network.bitsets import members
from pareto_wsn.network.detours import Detours
from pareto_wsn.network.graph import Network
from pareto_wsn.network.hardening_model import hardening_model, solve_relaxation
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.deployment import cost_of, deployment_of, sensors_of
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.sensor import Sensor, label
from pareto_wsn.problem.verifier import verify
from pareto_wsn.problem.wording import counted, route_end
from pareto_wsn.runtime.clock import Clock

MOST_SUMS = 20_000


@dataclass(frozen=True)
class Hardening:
    """`optimal`: nothing cheaper than `added` will do. `infeasible`: nothing will, for the `reasons` given.

    `partial` is anything less, and `added` is then None if none was found. No hardening adds less than
    `lower_bound`.
    """

    status: Literal["optimal", "partial", "infeasible"]
    added: tuple[Sensor, ...] | None = None
    added_cost: Decimal | None = None
    lower_bound: Decimal | None = None
    sensors: tuple[Sensor, ...] | None = None  # the plan's, then the added ones
    reasons: tuple[str, ...] = ()


@checked
def harden(
    instance: Instance,
    sensors: Sequence[Sensor],
    *,
    time_limit: float | None = 60,
    stop: threading.Event | None = None,
) -> Hardening:
    """Add sensors on free sites, within stock, so that all survivors of any one failure reach the sink.

    The plan must be feasible, but for `routes`, and its own sensors stay as they are. The added ones obey all
    the rules of the site, and its hop limit.
    """
    if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
        raise InputError(f"time_limit: {time_limit!r} is not a number of seconds, 0 or more")
    clock = Clock(stops=(stop,) if stop else ()).within(math.inf if time_limit is None else time_limit)
    sensors = tuple(sensors)
    if faults := verify(instance.changed(routes=None) if instance.routes else instance, sensors):
        raise InputError(*(f"the plan is not feasible: {fault}" for fault in faults))
    if not Network.of(instance, sensors).cut_sensors:
        return Hardening("optimal", (), Decimal(0), Decimal(0), sensors)
    placements = Placements.of(instance)
    detours = Detours(placements, deployment_of(instance, sensors))
    best = detours.completed(0, clock)
    if best is None and (reasons := tuple(_without_detour(instance, detours, clock))):
        return Hardening("infeasible", reasons=reasons)
    best, bound = _close_gap(detours, best, clock)
    if bound is None:
        return Hardening("infeasible", reasons=(_what_stands_in_the_way(instance, detours),))
    if best is None:
        return Hardening("partial", lower_bound=placements.money(bound))

    added = sensors_of(instance, members(best))
    hardened = (*sensors, *added)
    if (
        verify(instance, hardened)
        or Network.of(instance, hardened).cut_sensors
        or bound > detours.price(best)
    ):
        raise ProofError("the hardened plan failed its independent check")
    status: Literal["optimal", "partial"] = "optimal" if bound == detours.price(best) else "partial"
    return Hardening(status, added, cost_of(instance, added), placements.money(bound), hardened)


def _close_gap(detours: Detours, best: int | None, clock: Clock) -> tuple[int | None, int | None]:
    """Solve, add the barriers that the solution misses, and repeat. The bound is None if nothing will do."""
    barriers: dict[int, None] = {}
    supports: dict[tuple[int, int], None] = {}
    bound, added = 0, 0
    while not clock.over() and (best is None or bound < detours.price(best)) and not detours.will_do(added):
        for barrier in (barrier for cut in detours.cuts(added) for barrier in detours.barriers(added, cut)):
            barriers[barrier] = None
            if clock.over():
                return best, bound
        supports |= dict.fromkeys(_supports(detours, added))
        model = hardening_model(detours, barriers, supports)
        relaxed = solve_relaxation(model, clock)
        if relaxed.bound is None:
            return best, None if best is None else bound  # a known hardening overrules the solver
        bound = max(bound, _next_sum(relaxed.bound, detours))
        if relaxed.added is None:
            break
        added = relaxed.added
        found = detours.completed(added, clock)
        if found is not None and (best is None or detours.price(found) < detours.price(best)):
            best = found
    return best, bound


def _supports(detours: Detours, added: int) -> Iterator[tuple[int, int]]:
    """(added placement, set): a hardening that holds the first holds one of the set, as `added` does not."""
    for placement in members(detours.too_far(added)):
        yield placement, sum(detours.shortcuts(added, placement))
    for cut in detours.exposed(added):
        yield from product(members(cut[1]), [*detours.barriers(added, cut)] or [0])


def _next_sum(bound: int, detours: Detours) -> int:
    """The least sum of prices in stock that is at least `bound`, if that is quick to find."""
    prices = set(detours.placements.placement_prices[list(members(detours.spare))].tolist())
    sums, newest = {0}, {0}
    while newest and len(sums) < MOST_SUMS and len(newest) * len(prices) < 10 * MOST_SUMS:
        newest = {total + price for total in newest if total < bound for price in prices} - sums
        sums |= newest
    return bound if newest else min((total for total in sums if total >= bound), default=bound)


def _without_detour(instance: Instance, detours: Detours, clock: Clock) -> Iterator[str]:
    full = detours.plan.bit_count() == len(instance.sites)
    if full or not any(detours.left):
        yield f"no sensor can be added: the plan uses {'every site' if full else 'the whole stock'}"
        return
    within = "" if instance.max_hops is None else f" within {counted(instance.max_hops, 'hop')}"
    means = "the longest radio in stock on every free site"
    if instance.format > 1:
        means = f"all that may be bought for every free site{within}"
    stuck: dict[int, int] = defaultdict(int)
    for sensor, part in detours.cuts(0):
        if not clock.over() and not detours.cheapest_detour(0, (sensor, part)):
            stuck[sensor] |= part
    for sensor, part in stuck.items():
        (bridge,), behind = sensors_of(instance, [sensor]), sensors_of(instance, members(part))
        others = f" and {len(behind) - 1} more" if len(behind) > 1 else ""
        yield (
            f"if sensor {label(bridge)} fails, sensor {label(behind[0])}{others} cannot reach "
            f"{route_end(instance)}, even with {means}"
        )


def _what_stands_in_the_way(instance: Instance, detours: Detours) -> str:
    """Each cut has a detour, so it is one of the rules that the search for detours leaves out."""
    left = zip(instance.types, detours.left, strict=True)
    scarce = ", ".join(f"{count} of {kind.name!r}" for kind, count in left if kind.stock is not None)
    needs = []
    if instance.max_hops is not None:
        needs.append(f"a sensor more than {counted(instance.max_hops, 'hop')} away")
    if any(kind.gateway for kind in instance.types):
        needs.append("two sensors on one site")
    if not all(kind.relays for kind in instance.types):
        needs.append("a sensor that one failure would cut off in turn")
    if scarce:
        needs.append(f"more than the stock that is left: {scarce}")
    return f"routes around every cut sensor exist, but need {', or '.join(needs)}"
