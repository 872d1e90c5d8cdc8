"""Which plan a page puts first: the best balance, or the answer to a budget or a limit on sensors."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Self

from pareto_wsn.decide.choosing import NoFitError, Wishes, decide, knee
from pareto_wsn.decide.front import Front
from pareto_wsn.network.distance_to_front import least_cost
from pareto_wsn.problem.front import Point

BALANCE, CHEAPEST, FEWEST = "Best balance", "Cheapest", "Fewest sensors"
ASKED, NEAREST = "Best fit", "Nearest fit"


@dataclass(frozen=True)
class Recommendation:
    """If no point `fits` the limits, `index` is of the nearest. Only bounds can make that `impossible`."""

    index: int
    budget: Decimal | None
    max_sensors: int | None
    fits: bool
    impossible: bool
    roles: dict[int, list[str]]

    @classmethod
    def of(cls, front: Front, wishes: Wishes) -> Self:
        """The front must have a point."""
        budget, most = wishes.budget, wishes.max_sensors
        try:
            point, fits = decide(front, wishes).point, True
        except NoFitError as error:
            point, fits = error.nearest or front.points[0], False
        index = _index(front, point.count)
        asked = {} if budget is None and most is None else {ASKED if fits else NEAREST: index}
        return cls(
            index, budget, most, fits, not fits and _ruled_out(front, budget, most), roles(front, asked)
        )

    def allow(self, point: Point) -> bool:
        too_dear = self.budget is not None and point.cost > self.budget
        return not too_dear and (self.max_sensors is None or point.count <= self.max_sensors)


def roles(front: Front, asked: dict[str, int] | None = None) -> dict[int, list[str]]:
    """The points that stand out, by rising index, and why. A lone point has nothing to stand out from."""
    found: dict[int, list[str]] = {}
    if len(front.points) > 1:
        first = asked or {BALANCE: _index(front, knee(front.points).count)}
        for role, index in (first | {FEWEST: 0, CHEAPEST: len(front.points) - 1}).items():
            found.setdefault(index, []).append(role)
    return dict(sorted(found.items()))


def _index(front: Front, count: int) -> int:
    return [point.count for point in front.points].index(count)


def _ruled_out(front: Front, budget: Decimal | None, most: int | None) -> bool:
    most = len(front.instance.sites) if most is None else most
    too_few = most < (front.count_bound or 0)
    return front.status == "optimal" or too_few or (budget is not None and budget < least_cost(front, most))
