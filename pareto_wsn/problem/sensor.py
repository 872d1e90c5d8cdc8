"""A sensor as users see it, and the site that it stands on."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Self

from pydantic import ConfigDict, Field, model_validator
from scipy.spatial import KDTree

from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.places import Place, Site
from pareto_wsn.problem.record import Coordinate, Extra, Floor, Name, Record, Whole

SAME_POSITION = 1e-6


class Sensor(Record):
    """A sensor of a named type. `site` indexes the instance's sites; the rest is copied from that site."""

    model_config = ConfigDict(extra="ignore")

    x: Coordinate = Field(default=math.nan, exclude_if=math.isnan)
    y: Coordinate = Field(default=math.nan, exclude_if=math.isnan)
    z: Coordinate | None = None
    floor: Floor | None = None
    type: Name
    site: Whole | None = None
    id: Name | None = None
    lon: float | None = None
    lat: float | None = None
    extra: Extra | None = None

    @property
    def has_position(self) -> bool:
        return not math.isnan(self.x + self.y)

    @model_validator(mode="after")
    def _somewhere(self) -> Self:
        if math.isnan(self.x) != math.isnan(self.y):
            raise ValueError(f"{'x' if math.isnan(self.x) else 'y'}: is missing")
        if not self.has_position and self.site is None and self.id is None:
            raise ValueError("a sensor needs x and y, or the `site` or `id` of its site")
        return self


def label(place: Sensor | Place) -> str:
    """How messages name a place."""
    words = [repr(place.id)] if place.id else []
    if place.has_position:
        words.append(f"at ({place.x:.10g}, {place.y:.10g})")
    if place.floor:
        words.append(f"on floor {place.floor}")
    return " ".join(words) or f"on site {getattr(place, 'site', '?')}"


class SiteFinder:
    """Finds the site of each sensor. Where sites share a position, its `site`, id, floor and z decide."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._sites = instance, instance.sites

    def sites_of(self, sensors: Sequence[Sensor]) -> list[int | None]:
        """None for a sensor on no site. A site comes twice only if a sensor has no other to go to."""
        found: list[int | None] = [None] * len(sensors)
        taken: set[int] = set()
        for index in sorted(range(len(sensors)), key=lambda index: sensors[index].site is None):
            if (site := self._site_of(sensors[index], taken)) is not None:
                found[index] = site
                taken.add(site)
        return found

    def _site_of(self, sensor: Sensor, taken: set[int]) -> int | None:
        own = sensor.site
        if own is not None and own < len(self._sites) and _may_stand(sensor, self._sites[own]):
            # In format 1, sites on one position are all alike.
            if own not in taken or self._has_unlike_sites:
                return own
        options = [site for site in self._near(sensor) if _may_stand(sensor, self._sites[site])]

        def doubts(index: int) -> tuple[bool | int, ...]:
            site = self._sites[index]
            barred = site.installed is not None or (site.allow is not None and sensor.type not in site.allow)
            level = (site.floor or 0, site.z or 0) != (sensor.floor or 0, sensor.z or 0)
            misnamed = sensor.id is not None and sensor.id != site.id
            return misnamed and self._has_unlike_sites, index in taken, misnamed, level, barred, index

        return min(options, key=doubts, default=None)

    def _near(self, sensor: Sensor) -> list[int]:
        if sensor.has_position and self._tree is not None:
            return self._tree.query_ball_point((sensor.x, sensor.y), SAME_POSITION)
        return self._named.get(sensor.id, []) if sensor.id else []

    @cached_property
    def _has_unlike_sites(self) -> bool:
        return self._instance.format > 1

    @cached_property
    def _tree(self) -> KDTree | None:
        placed = all(site.has_position for site in self._sites)
        return KDTree(self._instance.site_positions()) if placed else None

    @cached_property
    def _named(self) -> dict[str | None, list[int]]:
        named: dict[str | None, list[int]] = {}
        for index, site in enumerate(self._sites):
            named.setdefault(site.id, []).append(index)
        return named


def _may_stand(sensor: Sensor, site: Site) -> bool:
    elsewhere = math.hypot(sensor.x - site.x, sensor.y - site.y) > SAME_POSITION  # not so with no position
    elsewhere |= sensor.z is not None and abs(sensor.z - (site.z or 0)) > SAME_POSITION
    return not elsewhere and sensor.floor in (None, site.floor or 0)
