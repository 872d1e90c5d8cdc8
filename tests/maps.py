"""Small GeoJSON files."""

import json

from tests.inputs import saved


def feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def box(left, bottom, right, top, **properties):
    ring = [[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]
    return feature("Polygon", [ring], **properties)


def saved_map(folder, *features):
    return saved(folder, "map.geojson", json.dumps({"type": "FeatureCollection", "features": features}))


def local_map(folder, *features):
    return {"file": saved_map(folder, *features), "crs": "local"}
