"""What a front says, in plain words that claim no more than was proven."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from pareto_wsn.decide.choosing import knee
from pareto_wsn.decide.front import Front
from pareto_wsn.problem.instance import Instance

KNEE, CHEAPEST, FEWEST = "Best balance", "Cheapest", "Fewest sensors"


@dataclass(frozen=True)
class MoneyFormat:
    """Writes every cost of an instance with the same number of decimals, and never rounds one."""

    places: int

    @classmethod
    def of(cls, instance: Instance) -> Self:
        places = max(_places(kind.cost) for kind in instance.types)
        return cls(2 if places == 1 else places)

    def __call__(self, amount: Decimal) -> str:
        return f"{amount:,.{max(self.places, _places(amount))}f}"


@dataclass(frozen=True)
class Step:
    """What moving to a neighbouring point does. `index` is that point's, if there is one."""

    title: str
    effect: str
    index: int | None = None


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def rounded(value: float, digits: int = 3) -> str:
    """About `digits` significant digits, with whole numbers in full."""
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def gap_text(gap: float) -> str:
    """Rounded up, so that an open gap never reads as closed."""
    return f"{max(math.ceil(round(gap * 1000, 9)), gap > 0) / 10:g}%"


def length_unit(instance: Instance) -> str:
    """Only a projected map has a known unit."""
    return "m" if instance.sink.lon is not None else ""


def roles(front: Front) -> dict[int, list[str]]:
    """The points that stand out, by rising index, and why. A lone point has nothing to stand out from."""
    found: dict[int, list[str]] = {}
    if len(front.points) > 1:
        for role, index in ((KNEE, knee_index(front)), (FEWEST, 0), (CHEAPEST, len(front.points) - 1)):
            found.setdefault(index, []).append(role)
    return dict(sorted(found.items()))


def knee_index(front: Front) -> int:
    return [point.count for point in front.points].index(knee(front.points).count)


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
