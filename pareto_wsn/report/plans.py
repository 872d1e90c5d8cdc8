"""Each point of a front as a plan: its network and its bill of materials."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from pareto_wsn.decide.front import Front
from pareto_wsn.network.analyse import Analysis, analyse
from pareto_wsn.network.graph import Network
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.front import Point
from pareto_wsn.problem.instance import SensorType
from pareto_wsn.problem.site_model import SiteModel


class BillLine(NamedTuple):
    kind: SensorType
    each: Decimal
    quantity: int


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
    def bill(self) -> list[BillLine]:
        model = SiteModel(self.network.instance)
        used = Counter((model.kinds[sensor.type], model.cost(sensor)) for sensor in self.point.sensors)
        return [BillLine(model.instance.types[kind], each, n) for (kind, each), n in sorted(used.items())]


def plans_of(front: Front, settings: NetworkSettings | None = None) -> list[Plan]:
    return [Plan(point, analyse(front.instance, point.sensors, settings)) for point in front.points]
