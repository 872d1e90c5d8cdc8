"""The front that users hold: its data, and the ways to decide from it."""

from collections import Counter
from decimal import Decimal
from typing import TYPE_CHECKING

from pareto_wsn.decide.choosing import Wishes, decide
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.amounts import cost_text, gap_text
from pareto_wsn.problem.display import Displayed, Rows, named
from pareto_wsn.problem.front import FrontData, Point
from pareto_wsn.problem.wording import count_and_cost, counted

if TYPE_CHECKING:
    import pandas as pd


class Front(Displayed, FrontData):
    """Points in rising count and falling cost, with what is proven about them."""

    def choose(
        self,
        *,
        budget: float | Decimal | None = None,
        max_sensors: int | None = None,
        max_hops: int | None = None,
        min_lifetime_days: float | None = None,
        max_cut_sensors: int | None = None,
        sensor_cost: float | Decimal | None = None,
        overall_cost: bool = False,
        settings: NetworkSettings | None = None,
    ) -> Point:
        """One of the points that meet every limit. Raises NoFitError, naming the nearest, if none does.

        It is the one of least cost plus `sensor_cost` for each sensor, or of least `overall_cost`, if either
        is given; else the cheapest if `max_sensors` is; else the fewest sensors if `budget` is; else the
        knee. `settings` are the inputs of lifetime and overall cost.
        """
        wishes = {
            "budget": budget,
            "max_sensors": max_sensors,
            "max_hops": max_hops,
            "min_lifetime_days": min_lifetime_days,
            "max_cut_sensors": max_cut_sensors,
            "sensor_cost": sensor_cost,
            "overall_cost": overall_cost,
            "settings": settings,
        }
        return decide(self, Wishes.from_dict(wishes)).point

    def to_frame(self, *, settings: NetworkSettings | None = None) -> "pd.DataFrame":
        """One row for each point: what is proven, its mix and its metrics, computed anew under `settings`."""
        from pareto_wsn.decide.front_table import front_frame  # pandas is slow to import

        return front_frame(self, settings)

    def _headline(self) -> str:
        facts = [self.status, *["constrained"] * self.constrained, counted(len(self.points), "point")]
        if self.points:
            ends = (count_and_cost(p.count, p.cost, self.instance) for p in (self.points[0], self.points[-1]))
            facts.append(" to ".join(dict.fromkeys(ends)))
        return named(self.instance.name, facts)

    def _rows(self) -> Rows:
        return [
            {
                "sensors": point.count,
                "cost": cost_text(point.cost, self.instance),
                "proven": point.proven,
                "gap": None if point.proven else gap_text(point.gap),
                "types": ", ".join(
                    f"{n} {name}" for name, n in Counter(s.type for s in point.sensors).most_common()
                ),
            }
            for point in self.points
        ]
