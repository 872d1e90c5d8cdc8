"""Finding the site that a plan's sensor means, from its position, its degrees or its site's id."""

import math
from collections import Counter
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import ConfigDict
from scipy.spatial import KDTree

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.cells import clean
from pareto_wsn.problem.faults import closest
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.places import Latitude, Longitude, Site
from pareto_wsn.problem.record import Coordinate, Extra, Name, Record, Whole
from pareto_wsn.problem.sensor import SAME_POSITION, Sensor

SAME_DEGREES = 1e-6  # about 0.1 m: maps are often saved with six decimals


class Entry(Record):
    """A sensor as a plan gives it."""

    model_config = ConfigDict(extra="ignore")

    type: Name
    x: Coordinate | None = None
    y: Coordinate | None = None
    lon: Longitude | None = None
    lat: Latitude | None = None
    id: Name | None = None
    site: Whole | None = None
    extra: Extra | None = None


class Siting:
    """Position outranks id, and a position that is no site's stays as given, for the verifier to report."""

    def __init__(self, instance: Instance | None, *, may_be_rounded: bool) -> None:
        self._instance, self._may_be_rounded = instance, may_be_rounded
        self._sites: tuple[Site, ...] = instance.sites if instance else ()
        # A table's cells lose their outer spaces and gain capitals, so a name that is still unique will do.
        names = [kind.name for kind in instance.types] if instance else []
        loose = Counter(map(_loosely, names))
        self._types = {_loosely(name): name for name in names if loose[_loosely(name)] == 1}
        self._by_id: dict[Any, list[int]] = {}
        for index, site in enumerate(self._sites):
            if site.id is not None:
                self._by_id.setdefault(clean(site.id), []).append(index)

    def sensor(self, entry: Entry) -> Sensor:
        kind, named = self._types.get(_loosely(entry.type), entry.type), self._by_id.get(clean(entry.id), [])
        if (entry.x is None) != (entry.y is None):
            raise InputError(f"{'x' if entry.x is None else 'y'}: is missing")
        if entry.x is not None and entry.y is not None:
            here = self._at(entry.x, entry.y, named)
        elif self._instance is None:
            raise InputError("has no x and y, and without the instance its site cannot be looked up")
        elif entry.lon is not None and entry.lat is not None:
            here = self._at_degrees(entry.lon, entry.lat)
        else:
            here = self._only(entry.id, named)
        if not here:
            position = {} if entry.x is not None else self._projected(entry)
            return Sensor.from_dict(entry.to_dict() | position | {"type": kind})
        index = min(here, key=lambda site: (site not in named, site != entry.site))
        return Sensor(**self._sites[index].to_dict(), site=index, type=kind)

    def _at(self, x: float, y: float, named: list[int]) -> list[int]:
        if not self._sites:
            return []
        exact = sorted(self._positions.query_ball_point((x, y), SAME_POSITION))
        if exact or not self._may_be_rounded:
            return exact
        return [s for s in named if _rounds_to(self._sites[s].x, x) and _rounds_to(self._sites[s].y, y)]

    def _at_degrees(self, lon: float, lat: float) -> list[int]:
        """The sites that are there, the nearest first."""
        near = self._degrees.query_ball_point((lon, lat), SAME_DEGREES)
        return sorted(near, key=lambda site: math.dist(self._degrees.data[site], (lon, lat)))

    def _only(self, name: str | None, named: list[int]) -> list[int]:
        if name is None:
            raise InputError("has no position: give x and y, lon and lat, or the id of its site")
        if len(named) > 1:
            raise InputError(f"{len(named)} sites have the id {name!r}; give its x and y too")
        if not named:
            similar = closest(name, filter(None, self._by_id))
            raise InputError(
                f"no site has the id {name!r}" + (f"; did you mean {similar!r}?" if similar else "")
            )
        return named

    def _projected(self, entry: Entry) -> dict[str, float]:
        from pareto_wsn.files.maps.projection import Plane

        sink = self._instance and self._instance.sink
        if not sink or sink.lon is None or sink.lat is None:
            raise InputError(f"no site is at lon {entry.lon}, lat {entry.lat}; give x and y")
        ((x, y),) = Plane(sink.lon, sink.lat).metres(np.array([(entry.lon, entry.lat)]))
        return {"x": x, "y": y}

    @cached_property
    def _positions(self) -> KDTree:
        return KDTree([(site.x, site.y) for site in self._sites])

    @cached_property
    def _degrees(self) -> KDTree:
        nowhere = (999.0, 999.0)
        return KDTree([nowhere if None in (s.lon, s.lat) else (s.lon, s.lat) for s in self._sites])


def _loosely(name: str) -> str:
    return (clean(name) or "").casefold()


def _rounds_to(exact: float, written: float) -> bool:
    """Whether `written` is `exact` as a spreadsheet would show it with fewer decimals."""
    places = max(0, -int(Decimal(repr(written)).normalize().as_tuple().exponent))
    return abs(exact - written) <= 0.5 * 10.0**-places + 1e-12
