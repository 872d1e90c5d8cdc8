"""Each point of a front as a plan: its network, its worst failure and its bill of materials."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import cached_property
from typing import Any, NamedTuple

from pareto_wsn.decide.front import Front
from pareto_wsn.decide.safety import Loss, safer_point
from pareto_wsn.network.analyse import Analysis, analyse
from pareto_wsn.network.graph import Network
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.front import Point
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.problem.site_model import EXACT, SiteModel

MOST_PRICES = 3  # a type with more takes one line of the bill, and each price is in the table of sites


class BillLine(NamedTuple):
    """Sensors of one type, each from `least` to `most`; `for_sites` of the `total` is the sites' own."""

    type: str
    quantity: int
    least: Decimal
    most: Decimal
    total: Decimal
    for_sites: Decimal


@dataclass(frozen=True, eq=False)
class Plan:
    """Its figures are worked out afresh, so they agree with the map and with the stated settings."""

    point: Point
    analysis: Analysis

    @property
    def network(self) -> Network:
        return self.analysis.network

    @cached_property
    def metrics(self) -> dict[str, Any]:
        return self.analysis.metrics(thorough=False)

    @cached_property
    def loss(self) -> Loss:
        return Loss.of(self.analysis)

    @property
    def bought(self) -> dict[str, int]:
        return self._by_type(self.point.sensors)

    @property
    def installed(self) -> dict[str, int]:
        return self._by_type(self.network.sensors[self.network.bought :])

    @cached_property
    def bill(self) -> list[BillLine]:
        model = self.network.model
        priced: dict[str, dict[Decimal, list[Sensor]]] = {name: defaultdict(list) for name in self.bought}
        for sensor in self.point.sensors:
            priced[sensor.type][model.cost(sensor)].append(sensor)
        lines = []
        for by_price in priced.values():
            groups = [by_price[price] for price in sorted(by_price)]
            groups = groups if len(groups) <= MOST_PRICES else [[s for group in groups for s in group]]
            lines += [_bill_line(model, group) for group in groups]
        return lines

    def _by_type(self, sensors: tuple[Sensor, ...]) -> dict[str, int]:
        used = Counter(sensor.type for sensor in sensors)
        return {name: used[name] for name in self.network.model.kinds if used[name]}


def _bill_line(model: SiteModel, sensors: list[Sensor]) -> BillLine:
    costs = [model.cost(sensor) for sensor in sensors]
    sites = [model.instance.sites[site] for site in model.finder.sites_of(sensors) if site is not None]
    with localcontext(prec=EXACT):
        total, for_sites = sum(costs, Decimal(0)), sum((site.cost for site in sites if site.cost), Decimal(0))
    return BillLine(sensors[0].type, len(sensors), min(costs), max(costs), total, for_sites)


def plans_of(front: Front, settings: NetworkSettings | None = None) -> list[Plan]:
    instance = front.instance
    return [Plan(point, analyse(instance, point.sensors, settings)) for point in front.points]


def safer_plans(front: Front, plans: list[Plan]) -> list[int | None]:
    """For each plan, the index of the nearest whose worst failure loses fewer targets."""
    losses, indices = [plan.loss for plan in plans], {point.count: n for n, point in enumerate(front.points)}
    safer = (safer_point(front, point, losses) for point in front.points)
    return [None if point is None else indices[point.count] for point in safer]
