"""How good a result is, the same way for our fronts and for other solvers'."""

import math
from collections.abc import Callable, Iterable, Sequence

from pareto_wsn.decide.front import Front
from pareto_wsn.network.distance_to_front import least_cost

Pairs = Sequence[Sequence[float]]
"""Counts and costs, in rising count."""


def pairs_of(front: Front) -> list[list[float]]:
    return [[point.count, float(point.cost)] for point in front.points]


def cheapest(pairs: Iterable[Sequence[float]], count: float) -> float:
    return min((cost for size, cost in pairs if size <= count), default=math.inf)


def widest_gap(pairs: Pairs, count_bound: int, bound: Callable[[float], float]) -> float:
    """The widest gap at any count, between the points too, and of the fewest sensors against their bound.

    `bound(count)` is a lower bound on the cost of at most so many. It is lowest just before the next point.
    """
    if not pairs:
        return 1.0
    ends = [*(count - 1 for count, _ in pairs[1:]), math.inf]
    ratios = [(count_bound, pairs[0][0]), *((bound(end), cheapest(pairs, end)) for end in ends)]
    return max((1 - low / high for low, high in ratios if high), default=0.0)


def widest_gap_of(front: Front) -> float:
    if front.status != "partial":
        return 0.0
    most = len(front.instance.sites)
    return widest_gap(
        pairs_of(front), front.count_bound or 0, lambda count: float(least_cost(front, int(min(count, most))))
    )


def excess(pairs: Pairs, known: Pairs) -> float:
    """How far the cost lies above the best known, at the worst count; infinite if a count is out of reach."""
    costs = ((cheapest(pairs, count), cheapest(known, count)) for count, _ in known)
    return max((own / best - 1 if best else math.inf for own, best in costs if own > best), default=0.0)
