"""JSON that is not GeoJSON: a list of nodes, or the nodes and ways that OpenStreetMap's servers send."""

from collections.abc import Mapping, Sequence
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.cells import Row, clean
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import listed, shown
from pareto_wsn.problem.notes import note


def is_osm(data: Any) -> bool:
    elements = data.get("elements") if isinstance(data, dict) else None
    return isinstance(elements, list) and all(
        isinstance(element, dict) and element.get("type") in ("node", "way", "relation")
        for element in elements
    )


def is_osm_area(corners: Sequence[Any], tags: Mapping[str, Any]) -> bool:
    """A closed way is an area, unless it is a road or a fence that runs in a ring."""
    is_ring = len(corners) > 3 and corners[0] == corners[-1]
    return is_ring and tags.get("area", "no" if tags.keys() & {"highway", "barrier"} else "yes") != "no"


def osm_collection(data: dict[str, Any]) -> dict[str, Any]:
    """A FeatureCollection. A node with no tags that a way runs through is only a corner of that way."""

    def position(node: Any) -> list[Any] | None:
        return [node.get("lon"), node.get("lat")] if isinstance(node, dict) and "lon" in node else None

    def items(element: dict[str, Any], key: str) -> list[Any]:
        return element[key] if isinstance(element.get(key), list) else []

    elements = data["elements"]
    positions = {str(node.get("id")): position(node) for node in elements if node["type"] == "node"}
    corners = {str(node) for way in elements for node in items(way, "nodes")}
    features = []
    for element in elements:
        tags = element["tags"] if isinstance(element.get("tags"), dict) else {}
        if element["type"] == "node" and not tags and str(element.get("id")) in corners:
            continue
        line = list(map(position, items(element, "geometry")))
        line = line or [positions.get(str(node)) for node in items(element, "nodes")]
        geometry: dict[str, Any] | None = None
        if line and None not in line:
            is_area = is_osm_area(line, tags)
            geometry = {
                "type": "Polygon" if is_area else "LineString",
                "coordinates": [line] if is_area else line,
            }
        elif point := position(element) or position(element.get("center")):
            geometry = {"type": "Point", "coordinates": point}
        properties = tags | {"id": f"{element['type']}/{element.get('id')}"}
        features.append({"type": "Feature", "geometry": geometry, "properties": properties})
    return {"type": "FeatureCollection", "features": features}


def record_rows(data: Any, name: str, hint: str) -> list[Row]:
    """A header and a row for each record of a list, or of an object that holds them by id.

    They may stand under a key: `hint`, "nodes", or the only one that holds records. The values of an inner
    object, such as `position`, are columns too.
    """
    while isinstance(data, dict):
        holders = [key for key, value in data.items() if _holds_records(value) or _wraps_records(value)]
        chosen = [key for key in (hint, "nodes") if key in holders][:1] or holders
        if len(chosen) != 1:
            break
        if others := [shown(key) for key in holders if key != chosen[0]]:
            note(f"{name}: {shown(chosen[0])} is read as the {hint}, and not {listed(others)}")
        data = data[chosen[0]]
    if not _holds_records(data):
        raise InputError(f'{name}: is not GeoJSON: it has no "type"; nor is it one list of {hint}')
    if isinstance(data, dict):
        data = [{"id": key} | record for key, record in data.items()]
    records = [_flat(record) for record in data]
    header = list(dict.fromkeys(key for record in records for key in record))
    limits.enforce(len(header) * len(records), limits.CELLS, "cells", where=name)
    rows = [(number, [clean(record.get(key)) for key in header]) for number, record in enumerate(records, 1)]
    return [(0, header), *rows]


def _holds_records(value: Any) -> bool:
    items = list(value.values()) if isinstance(value, dict) else value
    return isinstance(items, list) and bool(items) and all(isinstance(item, dict) for item in items)


def _wraps_records(value: Any) -> bool:
    """Such as `{"count": 2, "items": [...]}`. A node that has a list of its own has coordinates too."""
    parts = list(value.values()) if isinstance(value, dict) else []
    return not any(isinstance(part, float) for part in parts) and any(
        isinstance(part, list) and _holds_records(part) for part in parts
    )


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    match record:
        case {"type": "Point", "coordinates": [lon, lat, *_]}:
            return {"lon": lon, "lat": lat}
    flat = {key: value for key, value in record.items() if not isinstance(value, dict)}
    for outer, inner in record.items():
        if isinstance(inner, dict):
            flat |= {f"{outer} {key}" if key in flat else key: value for key, value in _flat(inner).items()}
    return flat
