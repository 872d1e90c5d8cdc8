"""The rules of an instance: who links whom, who covers what, what it costs, and where routes may end.

Everything asks this model, or the `Placements` built from it, but for the verifier and the paper's model.
"""

import math
from collections.abc import Sequence
from decimal import Decimal, localcontext
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.problem.geometry import within
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.places import Place, positions_of
from pareto_wsn.problem.propagation import UNLISTED, Medium, Pairs, Points, Radio, Sight, Table
from pareto_wsn.problem.sensor import Sensor, SiteFinder

if TYPE_CHECKING:
    from pareto_wsn.problem.walls import Walls

NO_SENSING = -1.0
EXACT = 200  # digits: the default 28 would round a sum of very unequal costs


class SiteModel:
    """Cheap to make: each part is worked out when first asked for. The arrays are by type, or by sink."""

    def __init__(self, instance: Instance) -> None:
        self.instance, types, sinks = instance, instance.types, instance.all_sinks
        self.kinds = {kind.name: index for index, kind in enumerate(types)}
        self.radios = np.array([kind.radio for kind in types])
        self.sensing = np.array([NO_SENSING if kind.sensing is None else kind.sensing for kind in types])
        self.relays = np.array([kind.relays for kind in types])
        self.gateways = np.array([kind.gateway for kind in types])
        self.sink_positions = positions_of(sinks)
        self.sink_radios = np.array([math.inf if sink.radio is None else sink.radio for sink in sinks])
        self.finder = SiteFinder(instance)

    def links(self, sensors: Sequence[Sensor]) -> Pairs:
        """(sensor, sensor), each link both ways. Only a sensor that relays may forward over one."""
        points, radios = self._points(sensors), self.radios[self._kinds(sensors)]
        pairs = _reached(self.radio, points, radios, points)
        return pairs.where((pairs.first != pairs.second) & within(pairs.distance, radios[pairs.second]))

    def sink_links(self, sensors: Sequence[Sensor]) -> Pairs:
        """(sensor, sink)."""
        pairs = _reached(self.radio, self._points(sensors), self.radios[self._kinds(sensors)], self.sinks)
        return pairs.where(within(pairs.distance, self.sink_radios[pairs.second]))

    def covers(self, sensors: Sequence[Sensor]) -> Pairs:
        """(sensor, target)."""
        return _reached(self.sight, self._points(sensors), self.sensing[self._kinds(sensors)], self.targets)

    def radio_distances(self, here: Sequence[Sensor | Place], there: Sequence[Sensor | Place]) -> NDArray:
        """[i, j], whatever the ranges: infinite where a table lists no link. Sensors must be `located`."""
        rows = self._rows if self.instance.links is not None else {}
        points = (Points.of(places, (rows.get(p.id, UNLISTED) for p in places)) for places in (here, there))
        first, second, distance = self.radio.pairs(next(points), next(points), 1e150)
        distances = np.full((len(here), len(there)), math.inf)
        distances[first, second] = distance
        return distances

    def walls_between(self, one: Sensor | Place, other: Sensor | Place) -> list[int]:
        """The walls that the path meets, by their place in the instance's list."""
        if (walls := self._walls) is None or not (one.has_position and other.has_position):
            return []
        start, end = np.array([(one.x, one.y), (other.x, other.y)])
        segments = walls.meetings(start, one.floor or 0, end[None], np.array([other.floor or 0]))[2]
        return np.unique(walls.owners[segments]).tolist()

    def cost(self, sensor: Sensor) -> Decimal:
        """With its site's own cost. An installed sensor costs nothing."""
        (site,) = self.finder.sites_of([sensor])
        kind = self.kinds[sensor.type]
        return self.instance.types[kind].cost if site is None else self.cost_on(site, kind)

    def cost_on(self, site: int, kind: int) -> Decimal:
        place, model = self.instance.sites[site], self.instance.types[kind]
        with localcontext(prec=EXACT):
            return Decimal(0) if place.installed == model.name else model.cost + (place.cost or 0)

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        """[site, type]: whether it may be bought for the site, stock aside."""
        allowed = np.ones((len(self.instance.sites), len(self.kinds)), dtype=np.bool_)
        for index, site in enumerate(self.instance.sites):
            if site.installed is not None:
                allowed[index] = False
            elif site.allow is not None:
                allowed[index] = [name in site.allow for name in self.kinds]
        return allowed

    @cached_property
    def has_lengths(self) -> bool:
        """Whether the distance of every link is known."""
        return all(link.distance is not None for link in self.instance.links or ())

    @cached_property
    def sites(self) -> Points:
        return Points.of(self.instance.sites, range(len(self.instance.sites)))

    @cached_property
    def sinks(self) -> Points:
        first, sinks = len(self.instance.sites), self.instance.all_sinks
        return Points.of(sinks, range(first, first + len(sinks)))

    @cached_property
    def targets(self) -> Points:
        return Points.of(self.instance.targets, range(len(self.instance.targets)))

    @cached_property
    def radio(self) -> Medium:
        if (links := self.instance.links) is None:
            return Radio(self.instance)
        row = self._rows
        listed = [(row[link.from_], row[link.to], link.distance) for link in links if link.from_ != link.to]
        return Table(listed + [(b, a, distance) for a, b, distance in listed], (len(row), len(row)))

    @cached_property
    def sight(self) -> Medium:
        if (covers := self.instance.covers) is None:
            return Sight(self.instance)
        sites = {site.id: index for index, site in enumerate(self.instance.sites)}
        targets = {target.id: index for index, target in enumerate(self.instance.targets)}
        listed = ((sites[cover.site], targets[cover.target], cover.distance) for cover in covers)
        return Table(listed, (len(sites), len(targets)))

    @cached_property
    def _rows(self) -> dict[str | None, int]:
        return {place.id: row for row, place in enumerate((*self.instance.sites, *self.instance.all_sinks))}

    @cached_property
    def _walls(self) -> "Walls | None":
        return Radio(self.instance).walls

    def _kinds(self, sensors: Sequence[Sensor]) -> NDArray[np.int64]:
        return np.array([self.kinds[sensor.type] for sensor in sensors], dtype=np.int64)

    def _points(self, sensors: Sequence[Sensor]) -> Points:
        """A sensor on no site stands where it says, and is in no table."""
        sites = self.finder.sites_of(sensors)
        places = [
            s if site is None else self.instance.sites[site] for s, site in zip(sensors, sites, strict=True)
        ]
        points = Points.of(places, (UNLISTED if site is None else site for site in sites))
        np.nan_to_num(points.positions, copy=False, nan=1e100)  # out of every range
        return points


def _reached(medium: Medium, here: Points, ranges: NDArray[np.float64], there: Points) -> Pairs:
    pairs = medium.pairs(here, there, ranges.max(initial=0))
    return pairs.where(within(pairs.distance, ranges[pairs.first]))
