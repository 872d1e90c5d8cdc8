"""Picking one point of a front, and saying why."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction
from typing import Annotated, Any

from pydantic import Field

from pareto_wsn.errors import InputError
from pareto_wsn.network.graph import Network
from pareto_wsn.network.metrics import point_metrics
from pareto_wsn.network.overall_cost import RANKING_NOTE, overall_cost
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.amounts import cost_text, gap_text, with_currency
from pareto_wsn.problem.front import FrontData, Point
from pareto_wsn.problem.record import Money, Numeric, Record, Whole, plain
from pareto_wsn.problem.site_model import SiteModel
from pareto_wsn.problem.wording import count_and_cost


class NoFitError(LookupError):
    """No point of the front meets the limits. `nearest` misses them least; None if the front has no point."""

    def __init__(self, message: str, nearest: Point | None = None) -> None:
        super().__init__(message)
        self.nearest = nearest


class Wishes(Record):
    """Limits that a point must meet, and what ranks the points that do."""

    budget: Money | None = None
    max_sensors: Whole | None = None
    max_hops: Whole | None = None
    min_lifetime_days: Annotated[float, Field(ge=0), Numeric] | None = None
    max_cut_sensors: Whole | None = None
    sensor_cost: Money | None = None
    overall_cost: bool = False
    settings: NetworkSettings | None = None


@dataclass(frozen=True)
class Choice:
    """A point and the sentences that explain it.

    With a cost for each sensor, the point is the best of those that fit between the two figures of
    `sensor_cost_range`; the second is None if there is no upper end.
    """

    point: Point
    reasons: tuple[str, ...]
    sensor_cost_range: tuple[Fraction, Fraction | None] | None = None


@dataclass(frozen=True)
class _Limit:
    """A bound on one figure of a point. `words` has a place for that figure."""

    key: str
    bound: Any
    words: str
    is_floor: bool = False
    currency: str | None = None

    def __str__(self) -> str:
        return self.words.format(f"at {'least' if self.is_floor else 'most'} {self.text(self.bound)}")

    def text(self, value: Any) -> str:
        return with_currency(_figure(value), self.currency)

    def miss(self, figures: dict[str, Any]) -> Fraction:
        """By what share of the bound the figure misses it; 0 if it does not."""
        if self.key not in figures:  # a lifetime, where no sensor runs on a battery
            return Fraction(0)
        excess = Fraction(figures[self.key]) - Fraction(self.bound)
        return max(-excess if self.is_floor else excess, Fraction(0)) / (Fraction(self.bound) or 1)


def knee(points: Sequence[Point]) -> Point:
    """The point farthest below the line between the ends, both axes scaled to 0..1; ties to the cheaper."""
    fewest, cheapest = points[0], points[-1]
    counts, costs = cheapest.count - fewest.count, Fraction(fewest.cost) - Fraction(cheapest.cost)
    # The scaled line is count + cost = 1. Multiplied by both extents, it is exact and needs no division.
    return min(points, key=lambda point: (point.count * costs + Fraction(point.cost) * counts, point.cost))


def decide(front: FrontData, wishes: Wishes) -> Choice:
    """Choose among the points that meet every limit. Raises NoFitError if none does."""
    if wishes.sensor_cost is not None and wishes.overall_cost:
        raise InputError(
            "rank by a cost for each sensor or by overall cost, which has installation_cost; not both"
        )
    if not front.points:
        cause = "the instance is infeasible" if front.status == "infeasible" else "none was found in time"
        raise NoFitError(f"The front has no point: {cause}.")
    _require_lengths(front, wishes)
    limits = _limits(wishes, front.instance.currency)
    figures = {point.count: _figures(front, point, limits, wishes.settings) for point in front.points}
    fitting = [p for p in front.points if not any(limit.miss(figures[p.count]) for limit in limits)]
    if not fitting:
        raise _no_fit(front, limits, figures)
    choice = _rank(front, fitting, wishes)
    reasons = list(choice.reasons)
    if limits:
        verb = "has" if len(fitting) == 1 else "have"
        reasons.insert(0, f"{len(fitting)} of the {len(front.points)} points {verb} {_joined(limits)}.")
    if front.status == "partial":
        reasons.append(_caveat(front, choice.point))
    return Choice(choice.point, tuple(reasons), choice.sensor_cost_range)


def describe(front: FrontData, point: Point) -> str:
    return count_and_cost(point.count, point.cost, front.instance)


def _require_lengths(front: FrontData, wishes: Wishes) -> None:
    batteries = wishes.overall_cost and wishes.settings and wishes.settings.battery_change_cost
    if (batteries or wishes.min_lifetime_days is not None) and not SiteModel(front.instance).has_lengths:
        key = "battery_change_cost" if batteries else "min_lifetime_days"
        raise InputError(
            f"{key}: battery life is unknown, as some of the instance's `links` have no distance"
        )


def _rank(front: FrontData, points: list[Point], wishes: Wishes) -> Choice:
    if wishes.sensor_cost is not None:
        return _by_sensor_cost(points, wishes.sensor_cost, front.instance.currency)
    if wishes.overall_cost:
        return _by_overall_cost(front, points, wishes.settings)
    if len(points) == 1:
        return Choice(
            points[0], ("It is the only one." if len(front.points) > 1 else "It is the only point.",)
        )
    if wishes.max_sensors is not None:
        return Choice(points[-1], ("It is the cheapest of them.",))
    if wishes.budget is not None:
        return Choice(points[0], ("It has the fewest sensors of them.",))
    point = knee(points)
    if point is points[-1]:
        return Choice(point, ("It is the cheaper end, as no point lies below the line between the ends.",))
    ends = f"{describe(front, points[0])} to {describe(front, points[-1])}"
    return Choice(point, (f"It is the best balance: the point farthest below the line from {ends}.",))


def _by_sensor_cost(points: list[Point], each: Decimal, currency: str | None) -> Choice:
    def money(amount: Fraction | Decimal) -> str:
        return with_currency(_figure(amount), currency)

    def total(point: Point) -> Fraction:
        return Fraction(point.cost) + point.count * Fraction(each)

    best = min(points, key=lambda point: (total(point), point.cost))
    # Two points tie where the added cost of the sensors between them equals the difference in hardware.
    ties = {
        p.count: (Fraction(best.cost) - Fraction(p.cost)) / (p.count - best.count)
        for p in points
        if p is not best
    }
    low = max((tie for count, tie in ties.items() if count > best.count), default=Fraction(0))
    high = min((tie for count, tie in ties.items() if count < best.count), default=None)
    span = f"of {money(low)} or more" if high is None else f"from {money(low)} to {money(high)}"
    reasons = (
        f"With {money(each)} added for each sensor, its total of {money(total(best))} is the least.",
        f"It stays best for an added cost {span} a sensor.",
    )
    return Choice(best, reasons, (low, high))


def _by_overall_cost(front: FrontData, points: list[Point], settings: NetworkSettings | None) -> Choice:
    costs = {p.count: overall_cost(Network.of(front.instance, p.sensors), settings) for p in points}
    best = min(points, key=lambda point: (costs[point.count].total, point.cost))
    cost = costs[best.count]
    total, hardware, installation, batteries = (
        cost_text(amount, front.instance)
        for amount in (cost.total, cost.hardware, cost.installation, cost.batteries)
    )
    reason = (
        f"Its overall cost of {total} is the least: hardware {hardware}, installation {installation}, and "
        f"battery changes {batteries}."
    )
    return Choice(best, (reason, RANKING_NOTE))


def _limits(wishes: Wishes, currency: str | None) -> list[_Limit]:
    every = [
        _Limit("cost", wishes.budget, "a cost of {}", currency=currency),
        _Limit("count", wishes.max_sensors, "a sensor count of {}"),
        _Limit("max_hops", wishes.max_hops, "a hop count of {}"),
        _Limit("lifetime_days", wishes.min_lifetime_days, "a lifetime of {} days", is_floor=True),
        _Limit("cut_sensors", wishes.max_cut_sensors, "a cut sensor count of {}"),
    ]
    return [limit for limit in every if limit.bound is not None]


def _figures(
    front: FrontData, point: Point, limits: list[_Limit], settings: NetworkSettings | None
) -> dict[str, Any]:
    """The point's figures that the limits ask for. Stored metrics serve unless the settings are new."""
    figures = ({} if settings else point.metrics) | {"count": point.count, "cost": point.cost}
    if any(not isinstance(figures.get(limit.key), int | float | Decimal) for limit in limits):
        figures |= point_metrics(front.instance, point.sensors, settings)
    return figures


def _no_fit(front: FrontData, limits: list[_Limit], figures: dict[int, dict[str, Any]]) -> NoFitError:
    nearest = min(front.points, key=lambda p: (sum(limit.miss(figures[p.count]) for limit in limits), p.cost))
    own = figures[nearest.count]
    needs = [limit.words.format(limit.text(own[limit.key])) for limit in limits if limit.miss(own)]
    lines = [
        f"No point has {_joined(limits)}.",
        f"The nearest is {describe(front, nearest)}: it would fit if you allowed {_joined(needs)}.",
    ]
    bounds = {limit.key: limit.bound for limit in limits}
    if set(bounds) == {"cost", "count"}:  # either limit could give way, so name the other way too
        within = [p for p in front.points if p.count <= bounds["count"]][-1:]
        within += [p for p in front.points if p.cost <= bounds["cost"]][:1]
        lines += [f"Another way is {describe(front, point)}." for point in within if point is not nearest]
    if front.status == "partial":
        lines.append("The front is partial, so a longer run may find more points.")
    return NoFitError("\n".join(lines), nearest)


def _caveat(front: FrontData, point: Point) -> str:
    if point.proven:
        return "The point is proven, but the front is partial: a longer run may find one that suits better."
    return (
        f"The front is partial and the point is not proven: its gap is {gap_text(point.gap)}, as no "
        f"deployment of so few sensors costs less than {cost_text(point.lower_bound, front.instance)}."
    )


def _figure(value: Any) -> str:
    """A decimal exactly; anything else to six digits, rounded down so that a lifetime named is one met."""
    exact = Fraction(str(value))
    digits = 6 if isinstance(value, float) or 10**200 % exact.denominator else 400
    return f"{plain(Context(digits, ROUND_DOWN).divide(exact.numerator, exact.denominator)):f}"


def _joined(parts: Sequence[object]) -> str:
    *others, last = map(str, parts)
    return f"{', '.join(others)} and {last}" if others else last
