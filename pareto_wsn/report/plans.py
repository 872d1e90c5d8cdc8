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
from pareto_wsn.problem.deployment import cost_of
from pareto_wsn.problem.front import Point
from pareto_wsn.problem.instance import SensorType


class BillLine(NamedTuple):
    kind: SensorType
    quantity: int
    total: Decimal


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
        instance, sensors = self.network.instance, self.point.sensors
        used = Counter(sensor.type for sensor in sensors)
        return [
            BillLine(kind, used[kind.name], cost_of(instance, (s for s in sensors if s.type == kind.name)))
            for kind in instance.types
            if used[kind.name]
        ]


def plans_of(front: Front, settings: NetworkSettings | None = None) -> list[Plan]:
    return [Plan(point, analyse(front.instance, point.sensors, settings)) for point in front.points]
