"""Checking coordinates against the area in which their system is used."""

import numpy as np
from pyproj import CRS

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.coordinate_systems import (
    Pairs,
    degrees_outside,
    in_range,
    system,
    to_degrees,
    unit_of_system,
    x_is_northing,
)
from pareto_wsn.files.maps.point_layer import Layer
from pareto_wsn.files.maps.utm_zones import mention_if_two_zones
from pareto_wsn.files.tables.numbers import METRES
from pareto_wsn.problem.notes import note

NAME_AXES = 'say which column runs east and which north with columns = {x = "...", y = "..."}'
_INSIDE, _NEARBY, _FAR = 0.1, 1, 10  # degrees outside the area


def checked_degrees(given: Pairs, crs: str, layer: Layer) -> Pairs:
    """Longitude and latitude of the points; by another reading, if only that one lies in the area."""
    named, name, swapped = system(crs, layer.name), layer.name, given[:, ::-1]
    degrees, other = to_degrees(given, crs, name), to_degrees(swapped, crs, name)
    outside, label = degrees_outside(named, degrees), crs if len(crs) < 40 else named.name

    def mention(remark: str) -> None:
        if name != "sink":  # it is in the system of the sites, whose note says the same
            note(f"{name}: {remark}")

    if named.is_projected and named.area_of_use and in_range(given).all():
        is_tiny = np.ptp(given, axis=0).max() < 1 and np.abs(given).max() > 2
        if degrees_outside(named, given) <= _NEARBY and (outside > _NEARBY or is_tiny):
            mention(f"its coordinates are read as degrees of longitude and latitude, not in {label}")
            return given
    if named.utm_zone:
        mention_if_two_zones(name, given)
    fits_swapped = degrees_outside(named, other) <= _INSIDE
    # Countries stretch a UTM zone over its neighbours, so lying outside one proves little.
    if fits_swapped and not named.utm_zone and outside > (_INSIDE if x_is_northing(named) else _NEARBY):
        mention(f"x is read as the northing and y as the easting, as only that lies in the area of {label}")
        return other
    if outside <= _NEARBY:
        if fits_swapped and x_is_northing(named) and not layer.has_named_axes:
            mention(
                f"x is read as the easting, which puts the first point at {_first(degrees)}. {label} itself "
                f"has X as the northing, which gives {_first(other)}; {NAME_AXES}"
            )
        return degrees
    cause = "x and y seem to be swapped" if fits_swapped else _other_unit(given, named, crs, name)
    where = f"at {_first(degrees)}, " if np.isfinite(degrees[0]).all() else ""
    fault = (
        f"({given[0, 0]:.10g}, {given[0, 1]:.10g}) lies {where}outside the area of use of "
        f'crs = "{label}"; {cause or "is that the right system?"}'
    )
    if named.is_projected and (outside > _FAR or in_range(given).all() or (cause and not named.utm_zone)):
        raise InputError(f"{name}: {fault}")
    if np.isfinite(outside):
        mention(fault)
    return degrees


def _other_unit(given: Pairs, named: CRS, crs: str, name: str) -> str | None:
    if (own := unit_of_system(named)) is None:
        return None
    if in_range(given).all():
        return "they seem to be degrees"
    unit = "feet" if own == "metres" else "metres"
    degrees = to_degrees(given * float(METRES[unit] / METRES[own]), crs, name)
    fits = degrees_outside(named, degrees) <= _INSIDE
    return (
        f"they seem to be in {unit}, but it counts in {own}; if so, say so in the headers" if fits else None
    )


def _first(degrees: Pairs) -> str:
    return f"lon {degrees[0, 0]:.3f}, lat {degrees[0, 1]:.3f}"
