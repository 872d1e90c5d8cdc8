"""What a plan loses to its worst single failure, and which point of a front loses less."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from pareto_wsn.network.analyse import Analysis, analyse
from pareto_wsn.problem.front import FrontData, Point
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import Sensor


@dataclass(frozen=True)
class Loss:
    """How many targets go dark or short of coverage, and how many other sensors are cut off.

    `sensor` is the one that fails; None if there is no sensor at all.
    """

    sensor: Sensor | None
    dark: int
    short: int
    cut_off: int

    @classmethod
    def of(cls, analysis: Analysis) -> Self:
        if (worst := analysis.worst_failure) is None:
            return cls(None, 0, 0, 0)
        sensor = analysis.network.sensors[worst.sensor]
        return cls(sensor, len(worst.dark), len(worst.short), len(worst.cut_off))


def worst_loss(instance: Instance, sensors: Sequence[Sensor]) -> Loss:
    return Loss.of(analyse(instance, sensors))


def safer_point(front: FrontData, point: Point, losses: Sequence[Loss] | None = None) -> Point | None:
    """The nearest point whose worst failure leaves fewer targets dark. `losses` has one for each point.

    Distance is the difference in count plus that in cost, each as a share of the front's extent.
    """
    points = front.points
    dark = [loss.dark for loss in losses or (worst_loss(front.instance, p.sensors) for p in points)]
    own = dark[[other.count for other in points].index(point.count)]
    counts, costs = points[-1].count - points[0].count, Fraction(points[0].cost - points[-1].cost)

    def distance(other: Point) -> Fraction:
        return abs(other.count - point.count) * costs + abs(Fraction(other.cost - point.cost)) * counts

    safer = [other for other, lost in zip(points, dark, strict=True) if lost < own]
    return min(safer, key=lambda other: (distance(other), other.cost), default=None)
