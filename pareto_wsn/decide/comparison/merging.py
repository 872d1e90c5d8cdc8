"""Setting verified deployments against what a front claims."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from pareto_wsn.decide.comparison.result import Comparison, Found
from pareto_wsn.decide.front import Front
from pareto_wsn.errors import ProofError
from pareto_wsn.network.metrics import point_metrics
from pareto_wsn.problem.front import Point


def uphold(front: Front, found: Found, finder: str) -> None:
    """Raise ProofError if a verified deployment contradicts anything that the front states."""
    for claim in _broken_claims(front, found):
        sensors = ", ".join(f"{s.type} at ({s.x:.10g}, {s.y:.10g})" for s in found.sensors)
        raise ProofError(
            f"a proof is wrong: {finder} has a verified deployment of {found.count} sensors at "
            f"{found.cost:f}, but the front says that {claim}. Unless the front file was edited, this is a "
            f"fault in pareto-wsn; please report it with the file. The deployment: {sensors}"
        )


def merge(front: Front, comparison: Comparison) -> Front:
    """The front with the comparison's better deployments in place of the unproven points that they beat.

    A new point gets the lower bound that the front had already proven for its count. No bound rises.
    """
    comparison.check_instance(front.instance)
    better = comparison.improvements(front)
    for found in better:
        uphold(front, found, "the comparison")
    kept = [p for p in front.points if not any(f.count <= p.count and f.cost <= p.cost for f in better)]
    points = sorted([*kept, *(_point(front, found) for found in better)], key=lambda point: point.count)
    return front.model_copy(update={"points": tuple(points)})


def _least_cost(front: Front, count: int) -> Decimal:
    """The best stated bound on the cost of at most `count` sensors: one for more sensors holds for fewer."""
    stated = [point.lower_bound for point in front.points if point.count >= count]
    in_force = max((step.count for step in front.bounds if step.count <= count), default=0)
    stated += [step.lower_bound for step in front.bounds if step.count >= in_force]
    return max([front.cost_bound or Decimal(0), *stated])


def _point(front: Front, found: Found) -> Point:
    bound = _least_cost(front, found.count)
    needs_all = found.count == front.count_bound or _least_cost(front, found.count - 1) > found.cost
    return Point(
        count=found.count,
        cost=found.cost,
        lower_bound=bound,
        proven=bound == found.cost and needs_all,
        sensors=found.sensors,
        metrics=point_metrics(front.instance, found.sensors),
    )


def _broken_claims(front: Front, found: Found) -> Iterator[str]:
    count, cost = found.count, found.cost
    if front.status == "infeasible":
        yield "there is no deployment"
    for point in front.points:
        if point.proven and count <= point.count and cost <= point.cost:
            if (count, cost) != (point.count, point.cost):
                yield f"{point.count} sensors at {point.cost:f} is a proven point"
    if count < (front.count_bound or 0):
        yield f"every deployment has at least {front.count_bound} sensors"
    if cost < (bound := _least_cost(front, count)):
        yield f"no deployment of at most {count} sensors costs less than {bound:f}"
    if front.status == "optimal" and not any(p.count <= count and p.cost <= cost for p in front.points):
        yield "it is complete without that point"
    used = Counter(sensor.type for sensor in found.sensors)
    for mix in front.refuted_mixes:
        if all(used[kind.name] <= most for kind, most in zip(front.instance.types, mix, strict=False)):
            yield f"no deployment fits within the mix {mix}"
