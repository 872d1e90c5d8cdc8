"""Where a map puts an instance's places, and what it can truthfully draw of them."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.problem.diagnosis import Reason
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.layout import layout_of
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.problem.site_model import SiteModel

FLATTEST = 5  # the long side of a map over its short one
MARGIN = 0.04  # on each side, as a share of the long one; twice that where circles reach beyond the places
OUTSKIRTS = 0.25  # how far beyond the places a map reaches to take in walls and images, likewise


class Extent(NamedTuple):
    x: list[float]
    y: list[float]

    @property
    def aspect(self) -> float:
        return (self.y[1] - self.y[0]) / (self.x[1] - self.x[0])


class Ground:
    """What all maps of an instance share, so that plans can be compared by eye. `reasons` are drawn too.

    Unless it is `to_scale`, the positions are a layout of the graph. If it is, a target's may be NaN.
    """

    def __init__(self, instance: Instance, reasons: Sequence[Reason] = ()) -> None:
        self.instance, self.reasons, self.model = instance, reasons, SiteModel(instance)
        nodes = (*instance.sites, *instance.all_sinks)
        self.to_scale = all(place.has_position for place in nodes)
        self.on_earth = self.to_scale and any(place.lon is not None for place in nodes)
        self.sites, self.sinks, self.targets = (
            (instance.site_positions(), self.model.sink_positions, instance.target_positions())
            if self.to_scale
            else layout_of(self.model)[:3]
        )
        self.floors = sorted({place.floor or 0 for place in (*nodes, *instance.targets)})
        self.walls = (instance.walls or ()) if self.to_scale else ()
        self.backgrounds = (instance.background or ()) if self.to_scale else ()

    @property
    def unit(self) -> str:
        """Only a projected map has a known one."""
        return "m" if self.on_earth else ""

    @cached_property
    def has_discs(self) -> bool:
        """Whether a sensor covers just what its circle holds. Walls, tables and heights all say otherwise."""
        places = (*self.instance.sites, *self.instance.targets)
        levels = {(place.floor or 0, place.z or 0) for place in places}
        level = len(levels) == len({floor for floor, _ in levels})
        return (
            self.to_scale and level and self.instance.covers is None and not any(w.opaque for w in self.walls)
        )

    @cached_property
    def extent(self) -> Extent:
        places = np.vstack([self.sites, self.targets, self.sinks])
        low, high = np.nanmin(places, axis=0), np.nanmax(places, axis=0)
        longest = (high - low).max() or max(self.model.sensing.max() * 2, 0) or 1
        if corners := self._surroundings():
            near = np.clip(corners, low - OUTSKIRTS * longest, high + OUTSKIRTS * longest)
            low, high = np.minimum(low, near.min(axis=0)), np.maximum(high, near.max(axis=0))
        sides = (
            np.maximum(high - low, longest / FLATTEST)
            + 2 * MARGIN * (2 if self.has_discs or self.reasons else 1) * longest
        )
        return Extent(*((low + high)[:, None] / 2 + np.outer(sides, (-0.5, 0.5))).tolist())

    def shows_backgrounds(self) -> bool:
        """Whether each one's bounds overlap the map by more than a speck."""
        low, high = np.transpose(self.extent)
        for layer in self.backgrounds:
            corners = np.vstack(layer.lines) if layer.lines else np.reshape(layer.extent or (), (-1, 2))
            overlap = np.minimum(corners.max(axis=0), high) - np.maximum(corners.min(axis=0), low)
            if overlap.min() < 0 or overlap.max() < 0.01 * (high - low).max():
                return False
        return True

    def position(self, sensor: Sensor) -> NDArray[np.float64]:
        """Of a sensor that has been `located`."""
        return np.array([sensor.x, sensor.y]) if sensor.site is None else self.sites[sensor.site]

    def site_label(self, sensor: Sensor) -> str:
        """Its site's id. Where that is missing or repeats, the site's number tells it apart."""
        number = "" if sensor.site is None or (sensor.id and self._ids[sensor.id] == 1) else f"#{sensor.site}"
        return f"{sensor.id or ''} {number}".strip()

    def sink_label(self, index: int) -> str:
        return self.instance.all_sinks[index].id or (f"Sink {index + 1}" if len(self.sinks) > 1 else "Sink")

    @cached_property
    def _ids(self) -> Counter[str | None]:
        return Counter(site.id for site in self.instance.sites)

    def _surroundings(self) -> list[tuple[float, float]]:
        images = [layer.extent for layer in self.backgrounds if layer.extent]
        corners = [corner for extent in images for corner in (extent[:2], extent[2:])]
        return [*corners, *(corner for wall in self.walls for corner in wall.line)]
