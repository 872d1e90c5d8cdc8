"""Loading the files and frames that an instance refers to, each as a table or as a map's features."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.files.decoding import decode, read_bytes
from pareto_wsn.files.json_toml import parse_document
from pareto_wsn.files.maps.dxf import drawing_collection
from pareto_wsn.files.maps.geojson import Features, features_of, is_geojson
from pareto_wsn.files.maps.gis_files import frame_collection, is_geo_frame, is_gis_file, read_gis
from pareto_wsn.files.maps.map_options import MapSource
from pareto_wsn.files.maps.node_lists import is_osm, osm_collection, record_rows
from pareto_wsn.files.tables.cells import frame_rows
from pareto_wsn.files.tables.header_row import POSITIONS, Needs, parse_table, table_of
from pareto_wsn.files.tables.read_options import Source
from pareto_wsn.files.tables.table import Table
from pareto_wsn.problem.faults import shown

S = TypeVar("S", bound=Source)
_FRAME = "the frame"
_TABLES = {".csv", ".tsv", ".txt", ".xlsx"}
_SUFFIXES = {*_TABLES, ".json", ".geojson", ".dxf"}
_JSON_START = re.compile(rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"')


def is_listed(given: Any) -> bool:
    return isinstance(given, list | tuple | np.ndarray)


def is_reference(given: Any) -> bool:
    """Whether an item of a list is a file or a frame, and not a place or a wall itself."""
    is_options = isinstance(given, Mapping) and "file" in given
    return is_options or isinstance(given, os.PathLike) or _is_frame(given) or _is_file_name(given)


def source_of(given: Any, folder: Path, kind: type[S]) -> tuple[Any, S]:
    """A path or a pandas frame, and how to read it."""
    options = dict(given) if isinstance(given, Mapping) else {"file": given}
    origin = options.pop("file", None)
    if origin is None and options.keys() & {"x", "lon", "site", "name", "line", "from"}:
        raise InputError(
            "must be a list, even of one item; in TOML, a list of tables has [[double brackets]]"
        )
    source = kind.from_dict(options)
    if _is_frame(origin):
        return origin, source
    if origin is None:
        raise InputError("file: is missing")
    if not isinstance(origin, str | os.PathLike) or not str(origin).strip():
        raise InputError(f"{shown(origin)} is neither a list nor the name of a file")
    if re.match(r"\w\w+://|/vsi", str(origin)):
        raise InputError(f"{shown(str(origin))} is not a local file; download it first")
    path = folder / (os.path.expanduser(origin) if "\0" not in str(origin) else origin)
    from_windows = folder / str(origin).replace("\\", "/")
    return from_windows if not os.path.exists(path) and os.path.exists(from_windows) else path, source


def load_table(origin: Any, source: Source, needs: Needs, key: str) -> Table:
    if not isinstance(origin, Path):
        return table_of(frame_rows(origin), _FRAME, needs, source)
    content = read_bytes(origin)
    return _table_in(content, _document(content, origin, source), str(origin), source, needs, key)


def load_table_or_features(origin: Any, source: MapSource, needs: Needs, key: str) -> Table | Features:
    if is_geo_frame(origin):
        return features_of(frame_collection(origin), _FRAME, _by_layer_property(source))
    if not isinstance(origin, Path):
        return load_table(origin, source, needs, key)
    name = str(origin)
    if is_gis_file(origin):
        return features_of(read_gis(origin, source.layer, key, source.encoding), name, source)
    content = read_bytes(origin)
    if origin.suffix.lower() == ".dxf":
        drawing = drawing_collection(content, name, source.layer, opens_blocks=key == "walls")
        return features_of(drawing, name, source)
    if origin.suffix.lower() == ".dwg":
        raise InputError(f"{name}: DWG is not read; save the drawing as DXF")
    data = _document(content, origin, source)
    if isinstance(data, list) and all(is_geojson(item) and item["type"] == "Feature" for item in data):
        data = {"type": "FeatureCollection", "features": data}
    if is_geojson(data) or is_osm(data):
        return features_of(osm_collection(data) if is_osm(data) else data, name, _by_layer_property(source))
    return _table_in(content, data, name, source, needs, key)


def load_features(origin: Any, source: MapSource, key: str) -> Features:
    is_table = isinstance(origin, Path) and origin.suffix.lower() in _TABLES
    found = None if is_table else load_table_or_features(origin, source, POSITIONS, key)
    if not isinstance(found, Features):
        name = origin if isinstance(origin, Path) else _FRAME
        raise InputError(f"{name}: is a table, but {key} come from a map, such as GeoJSON, or from DXF")
    return found


def _document(content: bytes, path: Path, source: Source) -> Any:
    """The data of a JSON file; None for any other."""
    if path.suffix.lower() in (".geojson", ".json") or _JSON_START.match(content):
        return parse_document(decode(content, str(path), source.encoding), str(path)) or {}
    return None


def _table_in(content: bytes, data: Any, name: str, source: Source, needs: Needs, key: str) -> Table:
    if data is None:
        return parse_table(content, name, needs, source, key)
    return replace(table_of(record_rows(data, name, key), name, needs, source), row_word="item")


def _by_layer_property(source: MapSource) -> MapSource:
    """GeoJSON has no layers, but one that was exported from a drawing keeps them as a property."""
    where = (source.where or {}) | {"layer": list(source.layer)}
    return source.model_copy(update={"where": where}) if source.layer else source


def _is_frame(given: Any) -> bool:
    return hasattr(given, "columns") and hasattr(given, "index")


def _is_file_name(given: Any) -> bool:
    return isinstance(given, str) and (is_gis_file(given) or Path(given).suffix.lower() in _SUFFIXES)
