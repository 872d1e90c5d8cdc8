"""Columns called x and y that may hold something other than lengths on the ground."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.point_layer import Layer
from pareto_wsn.files.maps.utm_zones import mention_if_two_zones
from pareto_wsn.problem.instance import SensorType
from pareto_wsn.problem.notes import note

if TYPE_CHECKING:
    from pareto_wsn.files.maps.projection import Pairs, Plane

_SAME_TOWN = 50_000  # metres
_MAP_GRID = 100_000  # no site's own origin is this far from all of it
_MERCATOR_RADIUS = 6_378_137


def mention_doubts(layer: Layer, types: Sequence[SensorType]) -> None:
    """For a layer that is read as lengths on a plane."""
    pairs = layer.coordinates()
    pairs = pairs[~np.isnan(pairs).any(axis=1)]
    if not len(pairs):
        return
    spread = np.ptp(pairs, axis=0).max()
    shortest = min((size for kind in types for size in (kind.sensing, kind.radio) if size), default=0)
    # GIS exports call longitude X. Read as lengths, a whole town would lie within any sensor's range.
    could_be_degrees = (np.abs(pairs) <= (180, 90)).all() or (np.abs(pairs) <= (90, 180)).all()
    if (
        could_be_degrees
        and np.abs(pairs).max() > 2
        and 0 < spread < max(min(1, shortest / 10), shortest / 200)
    ):
        note(
            f"{layer.name}: x and y span only {spread:.3g} and are read as lengths; "
            "if they are degrees, give the sink as lon and lat"
        )
    elif np.abs(pairs).max(axis=1).min() > _MAP_GRID:
        _mention_map_grid(layer, pairs)


def _mention_map_grid(layer: Layer, pairs: "Pairs") -> None:
    if not mention_if_two_zones(layer.name, pairs) and not layer.is_utm:
        stretch = np.cosh(min(abs(np.median(pairs[:, 1])) / _MERCATOR_RADIUS, np.pi))
        note(
            f"{layer.name}: x and y look like map coordinates, and are read as lengths on the ground. "
            f"That is wrong for Web Mercator, which would stretch them {stretch:.2f} times here"
            + ("" if layer.units else ", and for a grid in feet beside ranges in metres")
            + '; to be sure, name their system with crs = "EPSG:..."'
        )


def adopted(layer: Layer, plane: "Plane", other: Layer | None) -> tuple[Layer, "Pairs"]:
    """Take x and y to be in the coordinates of the rest, if that puts them by the sink."""
    from pareto_wsn.files.maps.coordinate_systems import in_range, to_degrees

    def near_sink(pairs: "Pairs", crs: str | None) -> "Pairs | None":
        degrees = to_degrees(pairs, crs, layer.name)
        plausible = in_range(degrees).all() and (crs is not None or not layer.units)
        return degrees if plausible and np.median(plane.distances(degrees)) <= _SAME_TOWN else None

    given = layer.coordinates()
    for crs in dict.fromkeys([other.crs if other else None, None]):
        for step, order in ((1, "longitude and latitude"), (-1, "latitude and longitude, in that order")):
            if (degrees := near_sink(given[:, ::step], crs)) is not None:
                read = f"coordinates in {crs}" + ", northing first" * (step < 0) if crs else order
                note(f"{layer.name}: x and y are read as {read}")
                return replace(layer, crs=crs), degrees
    raise InputError(
        f"{layer.name}: has x and y, but {other.name if other else 'the sink'} has lon and lat; "
        'use one kind for all, or name the system of x and y with crs = "EPSG:..."'
    )
