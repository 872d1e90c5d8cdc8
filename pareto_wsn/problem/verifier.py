"""Checks a deployment from coordinates alone. It shares only `within` with the engines."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from pareto_wsn.problem.geometry import within
from pareto_wsn.problem.instance import Instance, SensorType, Site
from pareto_wsn.problem.sensor import SAME_POSITION, Sensor


def verify(instance: Instance, sensors: Sequence[Sensor]) -> list[str]:
    """Every reason why the sensors are not a feasible deployment; empty if they are one."""
    catalogue = {kind.name: kind for kind in instance.types}
    unknown = [s for s in sensors if s.type not in catalogue]
    if unknown:
        return [f"sensor {_label(s)} has the unknown type {s.type!r}" for s in unknown]
    kinds = [catalogue[sensor.type] for sensor in sensors]
    return [
        *_site_faults(instance, sensors),
        *_stock_faults(kinds),
        *_coverage_faults(instance, sensors, kinds),
        *_route_faults(instance, sensors, kinds),
    ]


def _label(place: Sensor | Site) -> str:
    position = f"at ({place.x:.10g}, {place.y:.10g})"
    return f"{place.id!r} {position}" if place.id else position


def _site_faults(instance: Instance, sensors: Sequence[Sensor]) -> Iterator[str]:
    tree = KDTree(instance.site_positions())
    taken: set[int] = set()
    for sensor in sensors:
        sites = set(tree.query_ball_point((sensor.x, sensor.y), SAME_POSITION))
        if not sites:
            yield f"sensor {_label(sensor)} is not on a site"
        elif sites <= taken:
            yield f"sensor {_label(sensor)} shares its site with another sensor"
        else:
            taken.add(min(sites - taken))


def _stock_faults(kinds: list[SensorType]) -> Iterator[str]:
    for kind, used in Counter(kinds).items():
        if kind.stock is not None and used > kind.stock:
            yield f"type {kind.name!r} is used {used} times, but its stock is {kind.stock}"


def _coverage_faults(instance: Instance, sensors: Sequence[Sensor], kinds: list[SensorType]) -> Iterator[str]:
    xs, ys = instance.target_positions().T
    seen_by = np.zeros(len(xs), dtype=int)
    for sensor, kind in zip(sensors, kinds, strict=True):
        seen_by += within(np.hypot(xs - sensor.x, ys - sensor.y), kind.sensing)
    needs = instance.demands()
    for index in np.flatnonzero(seen_by < needs):
        label = _label(instance.targets[index])
        yield f"target {label} is covered by {seen_by[index]} sensors, but needs {needs[index]}"


def _route_faults(instance: Instance, sensors: Sequence[Sensor], kinds: list[SensorType]) -> Iterator[str]:
    xs, ys = np.array([s.x for s in sensors]), np.array([s.y for s in sensors])
    radios = np.array([kind.radio for kind in kinds])
    sink = instance.sink
    waiting = np.ones(len(sensors), dtype=bool)
    reached = [(sink.x, sink.y, math.inf if sink.radio is None else sink.radio)]
    for x, y, radio in reached:
        linked = waiting & within(np.hypot(xs - x, ys - y), np.minimum(radios, radio))
        waiting &= ~linked
        reached += zip(xs[linked], ys[linked], radios[linked], strict=True)
    for index in np.flatnonzero(waiting).tolist():
        yield f"sensor {_label(sensors[index])} has no route to the sink"
