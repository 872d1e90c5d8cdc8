"""What a front says, in plain words that claim no more than was proven."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from pareto_wsn.decide.front import Front
from pareto_wsn.problem.amounts import with_currency
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.places import Place
from pareto_wsn.problem.record import plain
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.problem.wording import counted
from pareto_wsn.report.ground import Ground


@dataclass(frozen=True)
class MoneyFormat:
    """Writes every cost of an instance with the same number of decimals, and never rounds one."""

    places: int
    currency: str | None = None

    @classmethod
    def of(cls, instance: Instance) -> Self:
        costs = {kind.cost for kind in instance.types} | {site.cost for site in instance.sites if site.cost}
        places = max(map(_places, costs))
        return cls(2 if places == 1 else places, instance.currency)

    def __call__(self, amount: Decimal) -> str:
        return with_currency(f"{amount:,.{max(self.places, _places(amount))}f}", self.currency)


@dataclass(frozen=True)
class Step:
    """What moving to a neighbouring point does. `index` is that point's, if there is one."""

    title: str
    effect: str
    index: int | None = None


def sentence(message: str) -> str:
    """A key of the instance keeps its spelling."""
    start = (
        message[:1]
        if message.partition(" ")[0] in ("cover_share", "max_hops", "routes")
        else message[:1].upper()
    )
    return start + message[1:] + "." * (not message.endswith("?"))


def cost_title(currency: str | None) -> str:
    """For an axis of bare numbers."""
    return f"Cost ({currency})" if currency else "Cost"


def rounded(value: float, digits: int = 3) -> str:
    """About `digits` significant digits, with whole numbers in full."""
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def degrees_text(place: Place | Sensor) -> str:
    if place.lon is None or place.lat is None:
        return ""
    return f"{abs(place.lat):.6f}° {'NS'[place.lat < 0]}, {abs(place.lon):.6f}° {'EW'[place.lon < 0]}"


def named(place: Place | Sensor) -> str:
    """As a sentence or a list calls a place."""
    floor = "" if place.floor is None else f" on floor {place.floor}"
    return place.id or (degrees_text(place) or f"({place.x:.8g}, {place.y:.8g})") + floor


def map_notes(ground: Ground) -> list[str]:
    """What a reader could not tell from the map itself."""
    credits = dict.fromkeys(
        f"Background: {layer.credit.rstrip('.')}." for layer in ground.backgrounds if layer.credit
    )
    if not ground.to_scale:
        return ["The places have no positions: this is a diagram of who hears whom, with no scale."]
    unplaced = sum(not target.has_position for target in ground.instance.targets)
    return [
        *([] if ground.on_earth else ["North is taken to be the direction of y."]),
        *([f"Not drawn, for want of a position: {counted(unplaced, 'target')}."] if unplaced else []),
        *credits,
    ]


def requirements(front: Front) -> list[str]:
    """What every plan does beyond covering each target, each as the end of "Every plan here ..."."""
    instance, found = front.instance, []
    if instance.cover_share is not None:
        weighted = any(target.weight not in (None, 1) for target in instance.targets)
        share = (
            f"covers at least {plain(instance.cover_share * 100):f}% of the targets{' by weight' * weighted}"
        )
        required = sum(bool(target.required) for target in instance.targets)
        found.append(f"{share} ({counted(required, 'required target')} included)" if required else share)
    if instance.max_hops is not None:
        found.append(f"gives each sensor a route of at most {counted(instance.max_hops, 'hop')}")
    if instance.routes == 2:
        found.append("leaves every other sensor a route when any one fails")
    if front.constrained:
        found.append("obeys further rules that were given to the solver, which this page cannot show")
    return found


def step_to_fewer(front: Front, index: int) -> Step:
    point, title = front.points[index], "One sensor fewer"
    if index == 0:
        return Step(title, "is impossible" if point.count == front.count_bound else "was not achieved")
    other = front.points[index - 1]
    effect = f"costs {MoneyFormat.of(front.instance)(other.cost - point.cost)} more"
    if (fewer := point.count - other.count) > 1:
        effect += f", and for that {fewer:,} fewer will do"
    return Step(title, effect, index - 1)


def step_to_more(front: Front, index: int) -> Step:
    point, title = front.points[index], "One sensor more"
    if point.cost == front.cost_bound:
        return Step(title, "saves nothing: no plan is cheaper")
    nothing = "saves nothing" if front.status == "optimal" else "gave no saving so far"
    if index == len(front.points) - 1:
        return Step(title, nothing)
    other = front.points[index + 1]
    saving, more = MoneyFormat.of(front.instance)(point.cost - other.cost), other.count - point.count
    return Step(
        title, f"saves {saving}" if more == 1 else f"{nothing}; {more:,} more save {saving}", index + 1
    )


def _places(amount: Decimal) -> int:
    return len(f"{amount:f}".partition(".")[2].rstrip("0"))
