"""Named coordinate systems: their unit, the order of their axes and where on the Earth they are used."""

import re
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.numbers import METRES
from pareto_wsn.problem.faults import shown

Pairs = NDArray[np.float64]


def system(crs: str, where: str) -> CRS:
    """Esri's own codes, from 100000 up, often go under EPSG's name."""
    code = re.fullmatch(r"(?:.*EPSG:+(?:[0-9.]+:)?)?([0-9]{5,6})", crs.strip(), re.IGNORECASE)
    for name in (crs, *([f"ESRI:{code[1]}"] if code else [])):
        try:
            found = _from_name(name)
        except (ProjError, UnicodeError, ValueError):
            continue
        if found.is_projected or found.is_geographic:
            return found
        raise InputError(f"{where}: the crs {shown(crs)} cannot be turned into longitude and latitude")
    raise InputError(f'{where}: the crs {shown(crs)} is not known; give a code such as crs = "EPSG:32619"')


@lru_cache(maxsize=32)
def _from_name(name: str) -> CRS:
    return CRS.from_user_input(name)


@lru_cache(maxsize=32)
def _transformer(source: CRS) -> Transformer:
    return Transformer.from_crs(source, "OGC:CRS84", always_xy=True)


def is_degrees(crs: str | None, where: str) -> bool:
    """Whether coordinates in `crs` are plain longitude and latitude already."""
    return crs is None or system(crs, where).equals("OGC:CRS84", ignore_axis_order=True)


def to_degrees(pairs: Pairs, crs: str | None, where: str) -> Pairs:
    """The first of each pair runs east, whatever the system's own order."""
    if crs is None or is_degrees(crs, where):
        return pairs
    try:
        return np.column_stack(_transformer(system(crs, where)).transform(*pairs.T.tolist()))
    except ProjError:
        raise InputError(
            f"{where}: the crs {shown(crs)} cannot be turned into longitude and latitude"
        ) from None


def in_range(degrees: Pairs) -> NDArray[np.bool_]:
    return (np.abs(degrees[:, 0]) <= 180) & (np.abs(degrees[:, 1]) <= 90)


def unit_of_system(named: CRS) -> str | None:
    """The unit of a projected system. All kinds of foot are feet."""
    size = named.axis_info[0].unit_conversion_factor
    units = (unit for unit, metres in METRES.items() if abs(size / float(metres) - 1) < 1e-4)
    return next(units, None) if named.is_projected else None


def x_is_northing(named: CRS) -> bool:
    return (
        named.is_projected and named.axis_info[0].direction == "north" and named.axis_info[0].abbrev in "xX"
    )


def degrees_outside(named: CRS, degrees: Pairs) -> float:
    """How far the middle one of the points lies outside the area of use; 0 if the system states none."""
    area = named.area_of_use or _area_of_listed_twin(named)
    valid = in_range(degrees)
    if 2 * valid.sum() <= len(valid):
        return np.inf
    if area is None:
        return 0
    lon, lat = degrees[valid].T
    width = (area.east - area.west) % 360 or 360
    past_east = np.maximum((lon - area.west) % 360 - width, 0)
    across = np.minimum(past_east, 360 - width - past_east) * np.cos(np.radians(lat))
    return float(np.median(np.maximum.reduce([across, area.south - lat, lat - area.north])))


@lru_cache(maxsize=32)
def _area_of_listed_twin(named: CRS) -> Any:
    """A shapefile spells its system out, without the area."""
    code = named.to_authority(min_confidence=90) if named.name != "unknown" else None
    return CRS.from_authority(*code).area_of_use if code else None
