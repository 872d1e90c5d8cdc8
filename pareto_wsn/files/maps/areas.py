"""Polygons, sampled at the centres of a square grid."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.point_layer import MOST, Area, Axes, Key, Layer
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import shown
from pareto_wsn.problem.record import Length, Record

_ADVICE = "use a larger step"


def ring_of(corners: Any) -> NDArray[np.float64]:
    """A polygon's corners as an array. A ValueError says what is wrong with them."""
    if not isinstance(corners, list | tuple | np.ndarray) or len(corners) < 3:
        raise ValueError(f"{shown(corners)} is not a list of three or more corners")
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


Ring = Annotated[Any, AfterValidator(ring_of)]


class Outline(Record):
    """A polygon that an instance gives itself, in the coordinates of its sites and sink."""

    polygon: Ring
    holes: tuple[Ring, ...] = ()
    step: Length

    def layer(self, key: Key, axes: Axes, crs: str | None) -> Layer:
        area = Area(f"{key}.polygon", [self.polygon, *self.holes])
        return Layer(key, [], str, axes, crs, areas=[area], step=self.step)


def sample(
    areas: Sequence[Area], step: float, key: Key, coverage: int
) -> list[tuple[float, float, int | None]]:
    """The x, y and coverage of each cell centre in an area. The grid starts at the least x and y of all.

    Where areas overlap the greater coverage holds; `coverage` is that of an area without its own.
    """
    import shapely

    polygons = [shapely.Polygon(area.rings[0], area.rings[1:]) for area in areas]
    for area, polygon in zip(areas, polygons, strict=True):
        if not polygon.is_valid:
            cause = shapely.is_valid_reason(polygon).partition("[")[0].lower()
            raise InputError(f"{area.place}: is not a valid polygon: {cause}")
    where, bounds = areas[0].place, shapely.bounds(polygons)
    origin = bounds[:, :2].min(axis=0)
    limits.enforce(
        shapely.union_all(polygons).area / step / step, MOST[key], key, where=where, advice=_ADVICE
    )
    first, last = np.floor((bounds[:, :2] - origin) / step), np.ceil((bounds[:, 2:] - origin) / step)
    cells = (last - first).prod(axis=1).sum()
    limits.enforce(cells, limits.AREA_CELLS, "cells around the area", where=where, advice=_ADVICE)
    needs: dict[tuple[float, float], int | None] = {}
    for area, polygon, low, high in zip(areas, polygons, first, last, strict=True):
        xs, ys = (origin[axis] + (np.arange(low[axis], high[axis]) + 0.5) * step for axis in (0, 1))
        across, up = np.nonzero(shapely.intersects_xy(polygon, xs[:, None], ys))
        limits.enforce(len(across), MOST[key], key, where=area.place, advice=_ADVICE)
        if not len(across):
            raise InputError(f"{area.place}: no point falls inside at a step of {step:g}; use a smaller step")
        for point in zip(xs[across].tolist(), ys[up].tolist(), strict=True):
            overlapping = (needs.get(point, area.coverage), area.coverage)
            needs[point] = max(overlapping, key=lambda need: coverage if need is None else need)
    return [(x, y, need) for (x, y), need in needs.items()]
