"""GeoJSON data, which every map format is read into: a table of properties, and the shapes of each row."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.areas import corners_of, ring_of
from pareto_wsn.files.maps.map_options import LOCAL, METRES_IN, MapSource
from pareto_wsn.files.tables.cells import clean
from pareto_wsn.files.tables.table import Table
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import capped, listed, shown
from pareto_wsn.problem.notes import note

Kind = Literal["Point", "LineString", "Polygon"]
_KINDS: dict[str, Kind] = {"Point": "Point", "LineString": "LineString", "Polygon": "Polygon"}


@dataclass(frozen=True)
class Shape:
    """`coordinates` are a point's as given, or a list of arrays: one for a line, or a polygon's rings."""

    row: int
    kind: Kind
    coordinates: Any


@dataclass(frozen=True)
class Features:
    """`crs` is None for longitude and latitude. `metres` is the length of a LOCAL unit, if it is known."""

    table: Table
    shapes: list[Shape]
    crs: str | None
    metres: float | None

    def of_kind(self, *kinds: Kind) -> list[Shape]:
        return [shape for shape in self.shapes if shape.kind in kinds]

    def table_of(self, shapes: list[Shape]) -> Table:
        """A row for each of the shapes."""
        return self.table.only([shape.row for shape in shapes])

    def leave_out(self, kind: Kind, reason: str) -> None:
        if numbers := dict.fromkeys(self.table.row_numbers[shape.row] for shape in self.of_kind(kind)):
            note(f"{self.table.name}: left out {reason}: feature {listed(map(str, numbers))}")


def is_geojson(data: Any) -> bool:
    """A graph of nodes may have a "type" of its own."""
    kind = data.get("type") if isinstance(data, dict) else None
    return isinstance(kind, str) and (kind.startswith("Feature") or "nodes" not in data)


def features_of(data: dict[str, Any], name: str, source: MapSource) -> Features:
    """The features that the source's `where` keeps."""
    features = _features(data, name)
    table = _properties(features, name, source).filtered()
    shapes: list[Shape] = []
    faults, empty = [], []
    for row, number in enumerate(table.row_numbers):
        geometry = features[number - 1].get("geometry")
        try:
            parts = list(_parts(geometry)) if geometry is not None else []
        except ValueError as error:
            faults.append(f"{table.place(row)}: {error}")
            continue
        shapes += [Shape(row, *part) for part in parts]
        if not parts:
            entity = (features[number - 1].get("properties") or {}).get("entity")
            empty.append(f"{number} ({entity})" if "unit" in data and entity else str(number))
    if faults:
        raise InputError(*capped(faults))
    if empty and shapes:
        note(f"{name}: left out for having no geometry: feature {listed(empty)}")
    crs = source.crs or (LOCAL if source.unit else _crs(data, name))
    return Features(table, shapes, crs, _metres(data, name, source) if crs == LOCAL else None)


def _features(data: dict[str, Any], name: str) -> list[dict[str, Any]]:
    if data["type"] != "FeatureCollection":
        return [data if data["type"] == "Feature" else {"geometry": data}]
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


def _properties(features: list[dict[str, Any]], name: str, source: MapSource) -> Table:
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


def _parts(geometry: Any) -> Iterator[tuple[Kind, Any]]:
    stated = geometry.get("type") if isinstance(geometry, dict) else geometry
    kind = _KINDS.get(stated.removeprefix("Multi")) if isinstance(stated, str) else None
    if kind is None and stated != "GeometryCollection":
        raise ValueError(f"its geometry is {shown(stated)}, but only points, lines and polygons are read")
    member = "coordinates" if kind else "geometries"
    content = geometry.get(member) if isinstance(geometry, dict) else None
    if not isinstance(content, list):
        raise ValueError(f'its geometry has no list of "{member}"')
    for part in [content] if stated == kind and content else content:
        if kind is None:
            yield from _parts(part)
        elif not isinstance(part, list) or len(part) < (1 if kind == "Polygon" else 2):
            raise ValueError(f"{shown(part)} are not the coordinates of a {stated}")
        elif kind == "Point":
            yield kind, part
        else:
            yield kind, [ring_of(ring) for ring in part] if kind == "Polygon" else [corners_of(part)]


def _crs(data: dict[str, Any], name: str) -> str | None:
    match data.get("crs"):
        case None:
            return None
        case str(crs) | {"properties": {"name": str(crs)}}:
            return LOCAL if crs.startswith(("LOCAL_CS", "ENGCRS")) else crs
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
    raise InputError(f'{name}: its crs is not understood; name it with crs = "EPSG:..." beside the file')


def _metres(data: dict[str, Any], name: str, source: MapSource) -> float | None:
    unit = source.unit or data.get("unit")
    if unit is None and "unit" in data:
        note(f'{name}: states no unit, so it is taken to be that of the ranges; else give, say, unit = "mm"')
    return METRES_IN.get(str(unit))
