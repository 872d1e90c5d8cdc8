"""The rules of an instance: who links whom, who covers what, what it costs, and where routes may end.

Everything asks this model, or the `Placements` built from it, but for the verifier and the paper's model.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.problem.geometry import pairs_within, within
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import Sensor


class Pairs(NamedTuple):
    """Pairs by index. `distance` is the one that was held against the range."""

    first: NDArray[np.int32]
    second: NDArray[np.int32]
    distance: NDArray[np.float64]

    def where(self, keep: NDArray) -> "Pairs":
        return Pairs(*(column[keep] for column in self))


class SiteModel:
    def __init__(self, instance: Instance) -> None:
        self.instance, sink = instance, instance.sink
        self.kinds = {kind.name: index for index, kind in enumerate(instance.types)}
        self.radios = np.array([kind.radio for kind in instance.types])
        self.sensing = np.array([kind.sensing for kind in instance.types])
        self.sink_positions = np.array([(sink.x, sink.y)], dtype=np.float64)
        self.sink_radios = np.array([math.inf if sink.radio is None else sink.radio])

    def links(self, sensors: Sequence[Sensor]) -> Pairs:
        """(sensor, sensor), each link both ways."""
        pairs = self._reached(sensors, self.radios, _positions(sensors))
        radios = self.radios[self._kinds(sensors)]
        return pairs.where((pairs.first != pairs.second) & within(pairs.distance, radios[pairs.second]))

    def sink_links(self, sensors: Sequence[Sensor]) -> Pairs:
        """(sensor, sink)."""
        pairs = self._reached(sensors, self.radios, self.sink_positions)
        return pairs.where(within(pairs.distance, self.sink_radios[pairs.second]))

    def covers(self, sensors: Sequence[Sensor]) -> Pairs:
        """(sensor, target)."""
        return self._reached(sensors, self.sensing, self.instance.target_positions())

    def cost(self, sensor: Sensor) -> Decimal:
        return self.instance.types[self.kinds[sensor.type]].cost

    def _kinds(self, sensors: Sequence[Sensor]) -> NDArray[np.int64]:
        return np.array([self.kinds[sensor.type] for sensor in sensors], dtype=np.int64)

    def _reached(self, sensors: Sequence[Sensor], ranges: NDArray, there: NDArray) -> Pairs:
        own = ranges[self._kinds(sensors)]
        pairs = Pairs(*pairs_within(_positions(sensors), there, own.max(initial=0)))
        return pairs.where(within(pairs.distance, own[pairs.first]))


def _positions(sensors: Sequence[Sensor]) -> NDArray[np.float64]:
    return np.array([(sensor.x, sensor.y) for sensor in sensors], dtype=np.float64).reshape(-1, 2)
