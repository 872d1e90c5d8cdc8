"""Bringing walls into the coordinates of the sites, and checking that they lie among them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.files.instance.walls import GivenWalls
from pareto_wsn.files.maps.map_options import LOCAL
from pareto_wsn.files.maps.point_layer import DEGREES, PLANE, Layer
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.places import Place, positions_of

_SCALE_GAP = 50  # a mistaken unit is off by 100 or 1,000
_DECIMALS = 9  # drops the noise of a change of unit


def beside_sites(walls: GivenWalls, first_on_earth: Layer | None, on_earth: bool) -> Layer:
    layer = walls.layer
    if walls.file is None:
        crs = first_on_earth.crs if first_on_earth else None
        return replace(layer, axes=DEGREES, crs=crs) if on_earth else layer
    if on_earth or not layer.is_on_earth:
        return layer
    corners = layer.coordinates()
    if layer.crs is not None or (np.ptp(corners, axis=0).max() < 1 and np.abs(corners).max() <= 180):
        raise InputError(
            f"walls: {layer.name} lies on the Earth, but the sites have plain x and y; give them lon and lat "
            f'or a `crs`, or give the walls crs = "{LOCAL}" if they are in the same x and y'
        )
    note(f"{layer.name}: its coordinates are read as x and y, like those of the sites")
    return replace(layer, axes=PLANE)


def mention_if_apart(walls: Layer, sites: Sequence[Place]) -> None:
    """A drawing in another unit, or with another origin, would leave the sites with no wall between them."""
    corners, places = walls.coordinates(), positions_of([site for site in sites if site.has_position])
    if not len(places):
        return
    apart = (corners.min(axis=0) > places.max(axis=0)) | (corners.max(axis=0) < places.min(axis=0))
    size, spread = np.ptp(corners, axis=0).max(), np.ptp(places, axis=0).max()
    if apart.any() or (spread and not 1 / _SCALE_GAP < size / spread < _SCALE_GAP):
        note(
            f"{walls.name}: the walls span {_extent(corners)}, but the sites {_extent(places)}; "
            'do they share an origin and a unit? The unit of a drawing can be set, like unit = "mm"'
        )


def wall_records(layers: Sequence[Layer]) -> list[dict[str, Any]]:
    return [
        {"line": area.rings[0].round(_DECIMALS).tolist(), **area.values}
        for layer in layers
        for area in layer.areas
    ]


def _extent(pairs: Any) -> str:
    return " to ".join(f"({x:.6g}, {y:.6g})" for x, y in (pairs.min(axis=0), pairs.max(axis=0)))
