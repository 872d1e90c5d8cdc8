"""Polygons and circles, sampled at the centres of a square grid."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.point_layer import MOST, Area, Axes, Key, Layer
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import listed, shown
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.record import Coordinate, Floor, Length, Record

_ADVICE = "use a larger step"
_UNSAMPLED = 2  # steps; the corner of a room can be 1.4 from the nearest sample, and a sharp one more
_EDGE_PROBES = 20_000


def corners_of(corners: Any) -> NDArray[np.float64]:
    """A line's corners as an array. A ValueError says what is wrong with them."""
    for corner in corners:
        try:
            pair = (
                [] if isinstance(corner, str) else [float(v) for v in corner[:2] if not isinstance(v, bool)]
            )
        except (TypeError, ValueError, LookupError, OverflowError):
            pair = []
        if len(pair) != 2 or not all(abs(value) <= limits.LENGTH for value in pair):
            raise ValueError(f"the corner {shown(corner)} is not a pair of numbers")
    return np.array([corner[:2] for corner in corners], dtype=np.float64)


def ring_of(corners: Any) -> NDArray[np.float64]:
    if not isinstance(corners, list | tuple | np.ndarray) or len(corners) < 3:
        raise ValueError(f"{shown(corners)} is not a list of three or more corners")
    return corners_of(corners)


Ring = Annotated[Any, AfterValidator(ring_of)]


class Outline(Record):
    """A polygon that an instance gives itself, in the coordinates of its sites and sink."""

    polygon: Ring
    holes: tuple[Ring, ...] = ()
    step: Length
    z: Coordinate | None = None
    floor: Floor | None = None

    def layer(self, key: Key, axes: Axes, crs: str | None) -> Layer:
        values = self.model_dump(include={"z", "floor"}, exclude_none=True)
        area = Area(f"{key}.polygon", [self.polygon, *self.holes], values)
        return Layer(key, [], str, axes, crs, areas=[area], step=self.step)


def sample(areas: Sequence[Area], step: float, key: Key, coverage: int) -> list[dict[str, Any]]:
    """The keys of a place at each cell centre in an area. The grid starts at the least x and y of all.

    Where areas of one floor overlap the greater coverage holds; `coverage` is that of one without its own.
    """
    import shapely

    polygons = [_polygon(area) for area in areas]
    where, bounds = areas[0].place, shapely.bounds(polygons)
    origin = bounds[:, :2].min(axis=0)
    limits.enforce(
        shapely.union_all(polygons).area / step / step, MOST[key], key, where=where, advice=_ADVICE
    )
    first, last = np.floor((bounds[:, :2] - origin) / step), np.ceil((bounds[:, 2:] - origin) / step)
    cells = (last - first).prod(axis=1).sum()
    limits.enforce(cells, limits.AREA_CELLS, "cells around the area", where=where, advice=_ADVICE)
    samples: dict[tuple[Any, ...], dict[str, Any]] = {}
    missed, gaps = [], {}
    for area, polygon, low, high in zip(areas, polygons, first, last, strict=True):
        xs, ys = (origin[axis] + (np.arange(low[axis], high[axis]) + 0.5) * step for axis in (0, 1))
        across, up = np.nonzero(shapely.intersects_xy(polygon, xs[:, None], ys))
        limits.enforce(len(across), MOST[key], key, where=area.place, advice=_ADVICE)
        points = np.column_stack([xs[across], ys[up]])
        if not len(points):
            missed.append(area.place)
            points = shapely.get_coordinates(polygon.point_on_surface()).round(6)
        if (gap := _farthest_from(points, polygon, step)) > _UNSAMPLED * step:
            gaps[area.place] = gap
        for x, y in points.tolist():
            at, new = (x, y, area.values.get("floor") or 0), {"x": x, "y": y, **area.values}
            samples[at] = _overlaid(samples[at], new, coverage) if at in samples else new
        limits.enforce(len(samples), MOST[key], key, where=where, advice=_ADVICE)
    if len(missed) == len(areas):
        raise InputError(f"{where}: no point falls inside at a step of {step:g}; use a smaller step")
    if missed:
        note(f"{_places(missed)}: too small or thin for a step of {step:g}, so each gets one point inside")
    if gaps:
        note(
            f"{_places(list(gaps))}: a narrow part lies up to {max(gaps.values()):.3g} from the nearest "
            f"sample at a step of {step:g}, so it has no {key}; use a smaller step"
        )
    return list(samples.values())


def _polygon(area: Area) -> Any:
    import shapely

    if area.radius is not None:
        return shapely.Point(area.rings[0][0]).buffer(area.radius, quad_segs=64)
    polygon = shapely.Polygon(area.rings[0], area.rings[1:])
    if not polygon.is_valid:
        cause = shapely.is_valid_reason(polygon).partition("[")[0].lower()
        raise InputError(f"{area.place}: is not a valid polygon: {cause}")
    return polygon


def _farthest_from(points: NDArray[np.float64], polygon: Any, step: float) -> float:
    """How far the polygon's edge strays from its samples. A part too thin for the grid is all edge."""
    import shapely
    from scipy.spatial import KDTree

    edge = shapely.segmentize(polygon.boundary, max(step, polygon.length / _EDGE_PROBES))
    return float(KDTree(points).query(shapely.get_coordinates(edge))[0].max())


def _overlaid(one: dict[str, Any], other: dict[str, Any], coverage: int) -> dict[str, Any]:
    """The place that asks for more, with whatever only the other says."""
    more, less = sorted((one, other), key=lambda place: -place.get("coverage", coverage))
    merged = {key: value for key, value in less.items() if key != "coverage"} | more
    return merged | {
        key: max(one[key], other[key]) for key in ("weight", "required") if key in one and key in other
    }


def _places(places: list[str]) -> str:
    """`a, feature 1` and `a, feature 2` as `a, feature 1, 2`."""
    return listed([places[0], *(place.rpartition(" ")[2] for place in places[1:])])
