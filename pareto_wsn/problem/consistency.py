"""Whether a front holds together: its deployments are feasible, and none contradicts its claims."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from pareto_wsn.problem.deployment import cost_of
from pareto_wsn.problem.front import FrontData, Point
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import SAME_POSITION
from pareto_wsn.problem.verifier import Verifier

_SHOWN_FOR_A_POINT = 3


def front_faults(front: FrontData) -> Iterator[str]:
    yield from _status_faults(front)
    for index, (before, point) in enumerate(pairwise(front.points), start=1):
        if point.count <= before.count or point.cost >= before.cost:
            yield (
                f"points[{index}]: ({point.count}, {point.cost}) follows ({before.count}, {before.cost}), "
                "but points must be in order of rising count and falling cost"
            )
    verifier = Verifier(front.instance)
    for index, point in enumerate(front.points):
        for fault in (*_point_faults(front.instance, verifier, point), *_refuted_claims(front, point)):
            yield f"points[{index}]: {fault}"
    if any(a.count >= b.count or a.lower_bound < b.lower_bound for a, b in pairwise(front.bounds)):
        yield "bounds: must be in order of rising count, with no rise in cost"
    if any(len(mix) != len(front.instance.types) for mix in front.refuted_mixes):
        yield "refuted_mixes: each must have one number for each type"


def _status_faults(front: FrontData) -> Iterator[str]:
    if front.status == ("infeasible" if front.points else "optimal"):
        yield f"status: a front with {len(front.points)} points cannot be {front.status}"
    if front.status == "optimal":
        for index, point in enumerate(front.points):
            if not point.proven:
                yield f"points[{index}]: is not proven, but the status is optimal"
    for key in ("count_bound", "cost_bound"):
        if getattr(front, key) is None and front.status != "infeasible":
            yield f"{key}: is null, but the status is {front.status}"


def _point_faults(instance: Instance, verifier: Verifier, point: Point) -> Iterator[str]:
    if point.count != len(point.sensors):
        yield f"its count is {point.count}, but it has {len(point.sensors)} sensors"
    faults = verifier.faults(point.sensors)
    yield from faults[:_SHOWN_FOR_A_POINT]
    if len(faults) > _SHOWN_FOR_A_POINT:
        yield f"its deployment has {len(faults) - _SHOWN_FOR_A_POINT:,} more faults"
    if {sensor.type for sensor in point.sensors} <= {kind.name for kind in instance.types}:
        if (cost := cost_of(instance, point.sensors)) != point.cost:
            yield f"its cost is {point.cost}, but its sensors cost {cost}"
    for sensor in point.sensors:
        if sensor.site is not None and not faults:
            site = instance.sites[sensor.site] if sensor.site < len(instance.sites) else None
            if site is None or math.hypot(site.x - sensor.x, site.y - sensor.y) > SAME_POSITION:
                yield f"the sensor at ({sensor.x:.10g}, {sensor.y:.10g}) is not on site {sensor.site}"
    if point.lower_bound > point.cost:
        yield f"its lower_bound, {point.lower_bound}, is above its cost, {point.cost}"
    elif point.proven and point.lower_bound != point.cost:
        yield f"it is called proven, but its lower_bound, {point.lower_bound}, is not its cost"


def _refuted_claims(front: FrontData, point: Point) -> Iterator[str]:
    if front.count_bound is not None and point.count < front.count_bound:
        yield f"its count, {point.count}, is below the count_bound of {front.count_bound}"
    if front.cost_bound is not None and point.cost < front.cost_bound:
        yield f"its cost, {point.cost}, is below the cost_bound of {front.cost_bound}"
    for bound in front.bounds:
        if point.count <= bound.count and point.cost < bound.lower_bound:
            yield f"it costs less than the bound of {bound.lower_bound} for {bound.count} sensors"
    used = Counter(sensor.type for sensor in point.sensors)
    own = [used[kind.name] for kind in front.instance.types]
    for mix in front.refuted_mixes:
        if len(mix) == len(own) and all(map(int.__le__, own, mix)):
            yield f"it fits within {list(mix)}, which is listed among the refuted_mixes"
