"""How far a feasible plan lies from a front."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from pareto_wsn.errors import InputError, ProofError
from pareto_wsn.problem.deployment import cost_of
from pareto_wsn.problem.front import FrontData, Point
from pareto_wsn.problem.identity import differences
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import Sensor


@dataclass(frozen=True)
class DistanceToFront:
    """A plan ties with a point (`on`), is beaten by one (`behind`), or is `ahead` of a partial front."""

    place: Literal["on", "behind", "ahead"]
    count: int
    cost: Decimal
    cheapest: Point | None  # the cheapest point that has no more sensors and costs no more
    fewest: Point | None  # of the same points, the one with the fewest sensors
    lower_bound: Decimal  # no deployment of at most `count` sensors costs less


def distance_to_front(front: FrontData, instance: Instance, sensors: Sequence[Sensor]) -> DistanceToFront:
    """The sensors must be feasible. Raises ProofError if they beat what the front claims to have proven."""
    require_same_problem(front, instance)
    count, cost = len(sensors), cost_of(instance, sensors)
    as_good = [point for point in front.points if point.count <= count and point.cost <= cost]
    bound = max(
        [
            front.cost_bound or Decimal(0),
            *(point.lower_bound for point in front.points if point.count >= count),
            *[step.lower_bound for step in front.bounds if step.count <= count][-1:],
        ]
    )
    if cost < bound or count < (front.count_bound or 0) or (front.status != "partial" and not as_good):
        raise ProofError(f"this feasible plan of {count} sensors at {cost:f} beats what the front claims")
    if not as_good:
        return DistanceToFront("ahead", count, cost, None, None, bound)
    cheapest = as_good[-1]
    tied = (cheapest.count, cheapest.cost) == (count, cost)
    bound = cheapest.cost if front.status == "optimal" else bound
    return DistanceToFront("on" if tied else "behind", count, cost, cheapest, as_good[0], bound)


def require_same_problem(front: FrontData, instance: Instance) -> None:
    if different := differences(instance, front.instance, any_order=True):
        raise InputError(f"the front is of another instance: they differ in {' and '.join(different)}")
