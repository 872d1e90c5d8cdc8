"""How far a feasible plan lies from a front, and whether it contradicts what the front claims."""

from collections import Counter
from collections.abc import Iterator, Sequence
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
    """A plan ties with a point (`on`), is beaten by one (`behind`), or is `ahead` of the front.

    Only a partial front can be passed, or a `constrained` one, whose bounds say nothing about the plan.
    """

    place: Literal["on", "behind", "ahead"]
    count: int
    cost: Decimal
    cheapest: Point | None  # the cheapest point that has no more sensors and costs no more
    fewest: Point | None  # of the same points, the one with the fewest sensors
    lower_bound: Decimal  # no deployment of at most `count` sensors costs less
    constrained: bool = False


def distance_to_front(front: FrontData, instance: Instance, sensors: Sequence[Sensor]) -> DistanceToFront:
    """The sensors must be feasible. Raises ProofError if they beat what the front claims to have proven."""
    require_same_problem(front, instance)
    count, cost = len(sensors), cost_of(instance, sensors)
    as_good = [point for point in front.points if point.count <= count and point.cost <= cost]
    bound = Decimal(0) if front.constrained else least_cost(front, count)
    if any(broken_claims(front, count, cost, sensors)):
        raise ProofError(f"this feasible plan of {count} sensors at {cost:f} beats what the front claims")
    if not as_good:
        return DistanceToFront("ahead", count, cost, None, None, bound, front.constrained)
    cheapest = as_good[-1]
    tied = (cheapest.count, cheapest.cost) == (count, cost)
    bound = cheapest.cost if front.status == "optimal" and not front.constrained else bound
    return DistanceToFront(
        "on" if tied else "behind", count, cost, cheapest, as_good[0], bound, front.constrained
    )


def least_cost(front: FrontData, count: int) -> Decimal:
    """The best stated bound on the cost of at most `count` sensors: one for more sensors holds for fewer."""
    stated = [point.lower_bound for point in front.points if point.count >= count]
    in_force = max((step.count for step in front.bounds if step.count <= count), default=0)
    stated += [step.lower_bound for step in front.bounds if step.count >= in_force]
    return max([front.cost_bound or Decimal(0), *stated])


def broken_claims(front: FrontData, count: int, cost: Decimal, sensors: Sequence[Sensor]) -> Iterator[str]:
    """What the front states that a feasible deployment refutes."""
    if front.constrained:  # its claims are of deployments that obey its rows too
        return
    if front.status == "infeasible":
        yield "there is no deployment"
    for point in front.points:
        if point.proven and count <= point.count and cost <= point.cost:
            if (count, cost) != (point.count, point.cost):
                yield f"{point.count} sensors at {point.cost:f} is a proven point"
    if count < (front.count_bound or 0):
        yield f"every deployment has at least {front.count_bound} sensors"
    if cost < (bound := least_cost(front, count)):
        yield f"no deployment of at most {count} sensors costs less than {bound:f}"
    if front.status == "optimal" and not any(p.count <= count and p.cost <= cost for p in front.points):
        yield "it is complete without that point"
    used = Counter(sensor.type for sensor in sensors)
    for mix in front.refuted_mixes:
        if all(used[kind.name] <= most for kind, most in zip(front.instance.types, mix, strict=False)):
            yield f"no deployment fits within the mix {mix}"


def require_same_problem(front: FrontData, instance: Instance) -> None:
    if different := differences(instance, front.instance, any_order=True):
        raise InputError(f"the front is of another instance: they differ in {' and '.join(different)}")
