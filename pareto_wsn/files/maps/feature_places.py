"""Sites, targets or sinks from a map's points, polygons and circles."""

import re
from dataclasses import replace
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.areas import corners_of
from pareto_wsn.files.maps.geojson import Features, Shape
from pareto_wsn.files.maps.map_options import LOCAL
from pareto_wsn.files.maps.place_columns import place_values
from pareto_wsn.files.maps.point_layer import DEGREES, PLANE, Area, Key, Layer, points_of
from pareto_wsn.files.tables.column_roles import words_of
from pareto_wsn.files.tables.table import Table
from pareto_wsn.problem.faults import capped, listed
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.places import Place

GEOMETRY = "geometry"
"""Named as the column of z, it means the points' third coordinate."""

_RADIUS = re.compile(r"(?:circle)?radius(?:in)?(m|meters|metres|km|ft)?")
_SHARED_WITH_SAMPLES = {"z", "floor", "coverage", "weight", "required", "cost", "allow"}


def feature_layer(features: Features, key: Key) -> Layer:
    name, step = features.table.name, features.table.source.step
    shapes = _usable_shapes(features, key)
    table = _with_heights(features.table_of(shapes), shapes)
    radii = _radii(table, shapes, key)
    is_area = [shape.kind == "Polygon" or row in radii for row, shape in enumerate(shapes)]
    if step is not None and not any(is_area):
        raise InputError(f"{name}: a step is given, but there is no polygon or circle to sample")
    pairs = [tuple(s.coordinates[:2] if s.kind == "Point" else s.coordinates[0][0].tolist()) for s in shapes]
    values = place_values(table, key)
    places = points_of(table, key, pairs, used=set(), faults={}, values=values)
    floorless = (str(table.row_numbers[row]) for row, place in enumerate(places) if place.floor is None)
    if "floor" in values.columns and (numbers := listed(dict.fromkeys(floorless))):
        note(f"{name}: with no floor of their own, these are on floor 0: feature {numbers}")
    scale = features.metres or 1
    if scale != 1:
        places = [
            p.model_copy(update={"x": round(p.x * scale, 9), "y": round(p.y * scale, 9)}) for p in places
        ]
    areas = [
        Area(
            table.place(row),
            [corners_of([(place.x, place.y)])] if row in radii else [r * scale for r in shape.coordinates],
            _inherited(place, table.place(row)),
            radii.get(row),
        )
        for row, (shape, place) in enumerate(zip(shapes, places, strict=True))
        if is_area[row]
    ]
    plain = [row for row in range(len(shapes)) if not is_area[row]]
    layer = Layer(
        name, [places[row] for row in plain], lambda at: table.place(plain[at]), areas=areas, step=step
    )
    layer = replace(layer, in_metres=values.in_metres, currency=values.currency)
    if features.crs == LOCAL:
        return replace(layer, axes=PLANE, units={"metres"} if features.metres else set())
    return replace(layer, axes=DEGREES, crs=features.crs)


def _usable_shapes(features: Features, key: Key) -> list[Shape]:
    table, points = features.table, features.of_kind("Point")
    sampled = key != "sinks" and table.source.step is not None
    advice = 'say how far apart to sample them: {file = "...", step = 5}'
    # A map's buildings are no sites, but an area to cover must never go missing.
    if features.of_kind("Polygon") and not sampled and key != "sinks" and (key == "targets" or not points):
        raise InputError(f"{table.name}: holds polygons; {advice}")
    shapes = features.of_kind("Point", "Polygon") if sampled else points
    if not shapes:
        lines = ": its features are lines, but only points and polygons are read"
        raise InputError(f"{table.name}: holds no points{lines if features.of_kind('LineString') else ''}")
    features.leave_out("LineString", f"for being lines, which give no {key}")
    if not sampled:
        features.leave_out(
            "Polygon", "for being polygons" + (", as no step is given" if key == "sites" else "")
        )
    return shapes


def _with_heights(table: Table, shapes: list[Shape]) -> Table:
    heights = [s.coordinates[2] if s.kind == "Point" and len(s.coordinates) > 2 else None for s in shapes]
    if table.source.chosen.get("z") == GEOMETRY and GEOMETRY not in table.header:
        rows = [[*row, height] for row, height in zip(table.rows, heights, strict=True)]
        return replace(table, header=[*table.header, GEOMETRY], rows=rows)
    if any(heights) and "z" not in table.source.chosen:
        note(f'{table.name}: heights are ignored; to use them give columns = {{z = "{GEOMETRY}"}}')
    return table


def _radii(table: Table, shapes: list[Shape], key: Key) -> dict[int, float]:
    """In metres, by row. Map editors save a circle as a point with a radius."""
    names = ["".join(words_of(name)) for name in table.header]
    column = next((column for column, name in enumerate(names) if _RADIUS.fullmatch(name)), None)
    if column is None or key == "sinks":
        return {}
    rows = [row for row, cell in enumerate(table.cells(column)) if cell and shapes[row].kind == "Point"]
    if rows and table.source.step is None:
        note(
            f"{table.name}, feature {listed(str(table.row_numbers[row]) for row in rows)}: the radius is not "
            "read, so only the centre counts; to sample the whole circle give, say, step = 5"
        )
        return {}
    numbers = table.numbers({"radius": column}, optional={"radius"})
    lengths = numbers.lengths("radius", "metres")
    radii = {row: lengths[row] or 0 for row in rows}
    faults = [f"{table.place(row)}: the radius is negative" for row in rows if radii[row] < 0]
    if faults := faults + [fault for row in rows for fault in numbers.faults.get(row, [])]:
        raise InputError(*capped(faults))
    return {row: radius for row, radius in radii.items() if radius}


def _inherited(place: Place, where: str) -> dict[str, Any]:
    """What the samples of an area take from it. In a building, a plan must name the room too."""
    if getattr(place, "installed", None) is not None:
        raise InputError(f"{where}: an installed sensor needs a point, not an area")
    values = place.model_dump(include=_SHARED_WITH_SAMPLES, exclude_none=True)
    if place.floor is not None and place.id is not None:
        values["extra"] = {"area": place.id}
    return values
