"""The entries of a plan that is a map. An editor moves a point's geometry, and leaves its properties."""

import math
from typing import Any

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.coordinate_systems import in_range, to_degrees
from pareto_wsn.files.maps.geojson import Features
from pareto_wsn.files.maps.map_options import LOCAL
from pareto_wsn.files.plan.entries import Pair, agree
from pareto_wsn.problem.faults import shown
from pareto_wsn.problem.places import Position

# The 2008 form of GeoJSON may name its system. GDAL reads this one as a plane that is not on the Earth.
LOCAL_CRS = 'LOCAL_CS["Local x and y, not longitude and latitude"]'


def place_by_geometry(entries: list[dict[str, Any]], features: Features, on_earth: bool) -> None:
    """Give each entry its point. One that was moved from where its properties say no longer has that site."""
    points = _points(features)
    pairs = np.reshape(list(points.values()), (-1, 2))
    in_degrees = features.crs != LOCAL and (on_earth or any("lon" in entry for entry in entries))
    if in_degrees and points:
        pairs = to_degrees(pairs, features.crs, features.table.name)
    # A map that was re-projected and does not say into what has lost its positions, not moved them.
    is_usable = not in_degrees or in_range(pairs).all()
    axes = ("lon", "lat") if in_degrees and is_usable else ("x", "y")
    for row, (a, b) in zip(points, pairs.tolist(), strict=True):
        entry = entries[row]
        if not math.isfinite(a + b):
            continue
        if is_usable and entry.keys() >= {*axes}:
            if agree((float(entry[axes[0]]), float(entry[axes[1]])), (a, b), in_degrees):
                continue
            for key in ("id", "site", "x", "y", "lon", "lat"):
                entry.pop(key, None)
        entry |= dict(zip(axes, (a, b), strict=True))


def _points(features: Features) -> dict[int, Pair]:
    points: dict[int, Pair] = {}
    for shape in features.shapes:
        where = features.table.place(shape.row)
        if shape.kind != "Point" or shape.row in points:
            raise InputError(f"{where}: is not one Point with the sensor's type in its properties")
        try:
            position = Position.from_dict(list(shape.coordinates[:2]))
        except InputError:
            raise InputError(f"{where}: {shown(shape.coordinates)} is not a position") from None
        points[shape.row] = position.x, position.y
    return points
