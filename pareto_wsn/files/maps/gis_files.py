"""GeoPackage, Shapefile, KML, GPX and OSM XML through GDAL, and GeoDataFrames, as GeoJSON data."""

import json
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import PathLike
from pareto_wsn.files.maps.gdal_input import Dataset, datasets_in
from pareto_wsn.files.maps.map_options import LOCAL
from pareto_wsn.files.maps.node_lists import is_osm_area
from pareto_wsn.files.tables.column_roles import same_name
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import listed, shown
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.record import storable

_SUFFIXES = {".gpkg", ".shp", ".zip", ".kml", ".kmz", ".gpx", ".osm"}
_KML_DISPLAY = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon", "snippet"}
_GPX_VERTICES = {"route_points", "track_points"}  # the routes and tracks again


@dataclass(frozen=True)
class _MapLayer:
    name: str
    features: list[dict[str, Any]]
    crs: str | None


def is_gis_file(path: PathLike) -> bool:
    return Path(path).suffix.lower() in _SUFFIXES


def read_gis(path: PathLike, layers: Sequence[str] = (), hint: str = "", encoding: str | None = None) -> Any:
    """A FeatureCollection of the `layers` named, whose `crs` is None for longitude and latitude.

    The folders of a KML file and the parts of a GPX or OSM file are one map. Among the tables of other
    formats, the one called `hint` is the default.
    """
    datasets, name = datasets_in(Path(path)), str(path)
    found = [layer for dataset in datasets for layer in _layers_of(dataset, name, encoding)]
    if not found:
        raise InputError(f"{name}: holds no features")
    titles = listed(shown(layer.name) for layer in found)
    for wanted in layers:
        if not any(same_name(layer.name, wanted) for layer in found):
            raise InputError(f"{name}: has no layer {wanted!r}; it has {titles}")
    chosen = [layer for layer in found if any(same_name(layer.name, wanted) for wanted in layers)]
    if not chosen and len(found) > 1 and any(dataset.suffix in (".gpkg", ".shp") for dataset in datasets):
        chosen = [layer for layer in found if same_name(layer.name, hint)]
        if not chosen:
            raise InputError(
                f"{name}: it is ambiguous which layer to read: {titles}; "
                f'choose with layer = "{found[0].name}"' + (f", or call one {hint!r}" if hint else "")
            )
        note(f"{name}: of its layers {titles}, only {shown(chosen[0].name)} is read as the {hint}")
    chosen = chosen or found
    if len({layer.crs for layer in chosen}) > 1:
        raise InputError(f"{name}: the layers are in different coordinate systems; read one at a time")
    if len(chosen) > 1 and datasets[0].suffix not in (".gpx", ".osm"):
        if not layers:
            note(f'{name}: its folders {titles} are all read; choose with layer = "{found[0].name}"')
        for layer in chosen:
            for feature in layer.features:
                feature["properties"].setdefault("layer", layer.name)
    features = [feature for layer in chosen for feature in layer.features]
    return {"type": "FeatureCollection", "features": features, "crs": chosen[0].crs}


def is_geo_frame(given: Any) -> bool:
    return hasattr(given, "columns") and getattr(given, "active_geometry_name", None) is not None


def frame_collection(frame: Any) -> Any:
    """A GeoDataFrame as a FeatureCollection. An index with a name or with text is a property."""
    shapes, crs = frame.geometry, frame.crs
    others = frame.drop(columns=[name for name, kind in frame.dtypes.items() if kind.name == "geometry"])
    if any(others.index.names):
        others = others.reset_index(drop=any(name in others.columns for name in others.index.names))
    elif others.index.inferred_type == "string" and "id" not in others.columns:
        others = others.reset_index(names="id")
    cells = others.astype(object).where(others.notna(), None).to_numpy().tolist()
    features = [
        _feature(shape, dict(zip(map(str, others.columns), row, strict=True)))
        for shape, row in zip(shapes, cells, strict=True)
    ]
    return {"type": "FeatureCollection", "features": features, "crs": _crs_name(crs)}


def _layers_of(dataset: Dataset, name: str, encoding: str | None) -> list[_MapLayer]:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always", RuntimeWarning)
        copy = dataset.copy_to(Path(folder))
        try:
            layers = [layer for layer in _read(dataset, copy, name, encoding) if layer.features]
        except InputError:
            raise
        except UnicodeError:
            raise InputError(f"{name}: its text cannot be decoded; give its `encoding`") from None
        except Exception as error:  # GDAL, GEOS and PROJ each have their own errors
            cause = str(error).replace(str(copy), dataset.title).partition(";")[0]
            raise InputError(f"{name}: is damaged, or cannot be read: {cause}") from None
    for remark in dict.fromkeys(str(r.message) for r in remarks if r.category is RuntimeWarning):
        note(f"{name}: {remark.replace(str(copy), dataset.title)}")
    return layers


def _read(dataset: Dataset, copy: Path, name: str, encoding: str | None) -> Iterator[_MapLayer]:
    import pyogrio.raw
    import shapely

    options: dict[str, Any] = {
        ".osm": {"TAGS_FORMAT": "JSON", "USE_CUSTOM_INDEXING": "NO"},
        ".shp": {"encoding": encoding},
    }
    for index, (title, geometry_type) in enumerate(pyogrio.list_layers(copy)):
        if geometry_type is None or (dataset.suffix == ".gpx" and title in _GPX_VERTICES):
            continue
        about, keys, shapes, columns = pyogrio.raw.read(
            copy, layer=index, return_fids=True, datetime_as_string=True, **options.get(dataset.suffix, {})
        )
        limits.enforce(len(shapes), limits.ROWS, "features", where=name)
        fields = dict(zip(about["fields"], columns, strict=True))
        if dataset.suffix == ".gpkg":  # GDAL keeps the primary key apart, though it may be the user's id
            fields[pyogrio.read_info(copy, layer=index)["fid_column"] or "fid"] = keys
        features = []
        for row, shape in enumerate(shapely.from_wkb(shapes, on_invalid="fix")):
            values = {key: column[row] for key, column in fields.items()}
            features.append(_as_its_author_wrote(_feature(shape, values), dataset))
        yield _MapLayer(dataset.title if title == copy.stem else title, features, _crs_name(about["crs"]))


def _feature(shape: Any, values: dict[str, Any]) -> dict[str, Any]:
    geometry = None if shape is None or shape.is_empty else storable(shape.__geo_interface__)
    properties = {key: value for key, value in storable(values).items() if value not in (None, "")}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _as_its_author_wrote(feature: dict[str, Any], dataset: Dataset) -> dict[str, Any]:
    """Without the fields that GDAL adds, and with those that it packs into one."""
    own, geometry = feature["properties"], feature["geometry"]
    if dataset.suffix == ".kml":
        if own.get("id") in dataset.placemark_ids:  # an editor's serial number, which must not hide the name
            feature["id"] = own.pop("id")
        renamed = {"Name": "name", "Description": "description", "id2": "id"}
        feature["properties"] = {renamed.get(k, k): v for k, v in own.items() if k not in _KML_DISPLAY}
    elif dataset.suffix == ".osm":
        own.pop("z_order", None)
        tags = own.pop("other_tags", {})
        own |= json.loads(tags) if isinstance(tags, str) else tags
        kind = "node" if geometry and geometry["type"] == "Point" else "way"
        if "osm_way_id" not in own and geometry and geometry["type"] not in ("Point", "LineString"):
            kind = "relation"
        own["id"] = f"{kind}/{own.pop('osm_way_id', None) or own.pop('osm_id', '')}"
        if geometry and geometry["type"] == "LineString" and is_osm_area(geometry["coordinates"], own):
            feature["geometry"] = {"type": "Polygon", "coordinates": [geometry["coordinates"]]}
    return feature


def _crs_name(given: Any) -> str | None:
    from pyproj import CRS

    if given is None:
        return LOCAL
    system = CRS.from_user_input(given)
    if system.is_engineering or system.name.lower().startswith("undefined"):
        return LOCAL
    if system.equals("OGC:CRS84", ignore_axis_order=True):
        return None
    code = system.to_authority(min_confidence=90)
    return ":".join(code) if code else system.to_wkt()
