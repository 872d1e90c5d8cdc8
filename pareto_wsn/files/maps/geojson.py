"""Points and polygons from GeoJSON."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.areas import ring_of
from pareto_wsn.files.maps.point_layer import DEGREES, Area, Key, Layer, points_of
from pareto_wsn.files.tables.cells import clean
from pareto_wsn.files.tables.read_options import Source
from pareto_wsn.files.tables.table import Table
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import capped, listed, shown
from pareto_wsn.problem.notes import note


def geojson_layer(data: Any, name: str, key: Key, source: Source) -> Layer:
    features = _features(data, name)
    table = _properties(features, name, source).filtered()
    rows, pairs, polygons, faults, empty = [], [], [], [], []
    for row, number in enumerate(table.row_numbers):
        geometry = features[number - 1].get("geometry")
        try:
            parts = list(_parts(geometry)) if geometry is not None else []
        except ValueError as error:
            faults.append(f"{table.place(row)}: {error}")
            continue
        if not parts:
            empty.append(str(number))
        for position, rings in parts:
            rows.append(row)
            pairs.append(position)
            polygons.append(rings)
    if any(polygons) and source.step is None:
        faults.append(f'{name}: holds polygons; say how far apart to sample them: {{file = "...", step = 5}}')
    if source.step is not None and not any(polygons) and not faults:
        faults.append(f"{name}: a step is given, but there is no polygon to sample")
    if faults or not rows:
        raise InputError(*capped(faults or [f"{name}: holds no points"]))
    if empty:
        note(f"{name}: left out for having no geometry: feature {listed(empty)}")
    if any(len(pair) > 2 for pair in pairs):
        note(f"{name}: heights are ignored: distances are measured on the flat")
    table = replace(
        table, rows=[table.rows[r] for r in rows], row_numbers=[table.row_numbers[r] for r in rows]
    )
    points = points_of(table, key, [tuple(pair[:2]) for pair in pairs], used=set(), faults={})
    plain = [row for row, rings in enumerate(polygons) if not rings]
    areas = [
        Area(table.place(row), rings, getattr(points[row], "coverage", None))
        for row, rings in enumerate(polygons)
        if rings
    ]
    crs = source.crs or _crs(data, name)
    points = [points[row] for row in plain]
    return Layer(
        name, points, lambda index: table.place(plain[index]), DEGREES, crs, set(), areas, source.step
    )


def _features(data: Any, name: str) -> list[dict[str, Any]]:
    kind = data.get("type") if isinstance(data, dict) else None
    if not isinstance(kind, str):
        raise InputError(f'{name}: is not GeoJSON: it has no "type"')
    if kind != "FeatureCollection":
        return [data if kind == "Feature" else {"geometry": data}]
    features = data.get("features")
    if not isinstance(features, list) or not features:
        raise InputError(f'{name}: "features" is missing or empty')
    faults = [
        f"{name}, feature {number}: {shown(feature)} is not a GeoJSON feature"
        for number, feature in enumerate(features, start=1)
        if not isinstance(feature, dict) or "geometry" not in feature
    ]
    if faults:
        raise InputError(*capped(faults))
    return features


def _properties(features: list[dict[str, Any]], name: str, source: Source) -> Table:
    records = []
    for number, feature in enumerate(features, start=1):
        properties = feature.get("properties") or {}
        if not isinstance(properties, dict):
            raise InputError(f"{name}, feature {number}: its properties are not a set of keys and values")
        records.append(properties | ({"feature_id": feature["id"]} if "id" in feature else {}))
    header = list(dict.fromkeys(key for record in records for key in record))
    limits.enforce(len(header) * len(records), limits.CELLS, "cells of properties", where=name)
    rows = [[clean(record.get(key)) for key in header] for record in records]
    return Table(name, header, rows, range(1, len(rows) + 1), source, "feature")


def _parts(geometry: Any) -> Iterator[tuple[list[Any], list[Any]]]:
    """Each point as (position, no rings), and each polygon as (a corner, its rings)."""
    kind = geometry.get("type") if isinstance(geometry, dict) else geometry
    if kind not in ("Point", "MultiPoint", "Polygon", "MultiPolygon", "GeometryCollection"):
        raise ValueError(f"its geometry is {shown(kind)}, but only points and polygons are read")
    member = "geometries" if kind == "GeometryCollection" else "coordinates"
    content = geometry.get(member) if isinstance(geometry, dict) else None
    if not isinstance(content, list):
        raise ValueError(f'its geometry has no list of "{member}"')
    for part in content if kind not in ("Point", "Polygon") or not content else [content]:
        if kind == "GeometryCollection":
            yield from _parts(part)
        elif not isinstance(part, list) or len(part) < (2 if kind.endswith("Point") else 1):
            raise ValueError(f"{shown(part)} are not the coordinates of a {kind}")
        elif kind.endswith("Point"):
            yield part, []
        else:
            rings = [ring_of(ring) for ring in part]
            yield rings[0][0].tolist(), rings


def _crs(data: dict[str, Any], name: str) -> str | None:
    match data.get("crs"):
        case None:
            return None
        case str(crs) | {"properties": {"name": str(crs)}}:
            return crs
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
    raise InputError(f'{name}: its crs is not understood; name it with crs = "EPSG:..." beside the file')
