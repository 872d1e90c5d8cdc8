"""Setting verified deployments against what a front claims."""

from pareto_wsn.decide.comparison.result import Comparison, Found
from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError, ProofError
from pareto_wsn.network.distance_to_front import broken_claims, least_cost
from pareto_wsn.network.metrics import point_metrics
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.front import Point
from pareto_wsn.problem.seal import seal_of, sealed
from pareto_wsn.problem.sensor import label


def uphold(front: Front, found: Found, finder: str) -> None:
    """Raise ProofError if a verified deployment contradicts anything that the front states."""
    for claim in broken_claims(front, found.count, found.cost, found.sensors):
        sensors = ", ".join(f"{sensor.type} {label(sensor)}" for sensor in found.sensors) or "empty"
        raise ProofError(
            f"a proof is wrong: {finder} has a verified deployment of {found.count} sensors at "
            f"{found.cost:f}, but the front says that {claim}. Unless the front file was edited, this is a "
            f"fault in pareto-wsn; please report it with the file. The deployment: {sensors}"
        )


def require_mergeable(front: Front) -> None:
    if front.constrained:
        raise InputError(
            "the front is constrained by rows that only its own solve knew, so no other deployment can be "
            "merged into it"
        )


@checked
def merge(front: Front, comparison: Comparison) -> Front:
    """The front with the comparison's better deployments in place of the unproven points that they beat.

    A new point gets the lower bound that the front had already proven for its count. No bound rises.
    """
    require_mergeable(front)
    comparison.check_instance(front.instance)
    better = comparison.improvements(front)
    for found in better:
        uphold(front, found, "the comparison")
    kept = [p for p in front.points if not any(f.count <= p.count and f.cost <= p.cost for f in better)]
    points = sorted([*kept, *(_point(front, found) for found in better)], key=lambda point: point.count)
    merged = front.model_copy(update={"points": tuple(points)})
    return sealed(merged) if front.digest == seal_of(front) else merged  # an edited front stays unsealed


def _point(front: Front, found: Found) -> Point:
    bound = least_cost(front, found.count)
    needs_all = found.count == front.count_bound or least_cost(front, found.count - 1) > found.cost
    return Point(
        count=found.count,
        cost=found.cost,
        lower_bound=bound,
        proven=bound == found.cost and needs_all,
        sensors=found.sensors,
        metrics=point_metrics(front.instance, found.sensors),
    )
