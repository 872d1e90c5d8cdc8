"""Loading what an instance's `sites`, `targets` and `types` refer to."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.files.decoding import decode, read_bytes
from pareto_wsn.files.instance.catalogue import TYPES, Catalogue, catalogue_of
from pareto_wsn.files.json_toml import naming, parse_document
from pareto_wsn.files.maps.areas import Outline
from pareto_wsn.files.maps.geojson import geojson_layer
from pareto_wsn.files.maps.point_layer import PLANE, Axes, Key, Layer, listed_layer, table_layer
from pareto_wsn.files.tables.cells import frame_rows
from pareto_wsn.files.tables.header_row import POSITIONS, parse_table, table_of
from pareto_wsn.files.tables.read_options import Source
from pareto_wsn.problem.faults import shown


def is_listed(given: Any) -> bool:
    return isinstance(given, list | tuple | np.ndarray)


def load_layer(given: Any, key: Key, folder: Path, preferred: Axes | None, crs: str | None = None) -> Layer:
    """`preferred` chooses between two kinds of coordinates. A listed polygon is in those, or in `crs`."""
    if is_listed(given):
        return listed_layer(given, key, preferred)
    with naming(key):
        if isinstance(given, Mapping) and ("polygon" in given or "holes" in given):
            return Outline.from_dict(given).layer(key, preferred or PLANE, crs)
        origin, source = _source(given, folder)
        if isinstance(origin, Path):
            name, content = str(origin), read_bytes(origin)
            if origin.suffix.lower() in (".geojson", ".json") or re.match(
                rb'(\xef\xbb\xbf)?\s*\{\s*"', content
            ):
                data = parse_document(decode(content, name, source.encoding), name)
                return geojson_layer(data, name, key, source)
            table = parse_table(content, name, POSITIONS, source, key)
        else:
            table = table_of(frame_rows(origin), "the frame", POSITIONS, source)
        if source.step is not None:
            raise InputError(f"{table.name}: a step is given, but only GeoJSON holds polygons to sample")
        return table_layer(table, key, preferred)


def load_types(given: Any, folder: Path) -> Catalogue:
    with naming("types"):
        origin, source = _source(given, folder)
        if isinstance(origin, Path):
            return catalogue_of(parse_table(read_bytes(origin), str(origin), TYPES, source, "types"))
        return catalogue_of(table_of(frame_rows(origin), "the frame", TYPES, source))


def _source(given: Any, folder: Path) -> tuple[Any, Source]:
    """A path or a pandas frame, and how to read it."""
    options = dict(given) if isinstance(given, Mapping) else {"file": given}
    origin = options.pop("file", None)
    if origin is None and not options.keys() <= Source.model_fields.keys() and options.keys() & {"x", "name"}:
        raise InputError(
            "must be a list, even of one item; in TOML, a list of tables has [[double brackets]]"
        )
    source = Source.from_dict(options)
    if hasattr(origin, "columns") and hasattr(origin, "index"):
        return origin, source
    if origin is None:
        raise InputError("file: is missing")
    if not isinstance(origin, str | os.PathLike) or not str(origin).strip():
        raise InputError(f"{shown(origin)} is neither a list nor the name of a file")
    path = folder / os.path.expanduser(origin)
    from_windows = folder / str(origin).replace("\\", "/")
    return from_windows if not os.path.exists(path) and os.path.exists(from_windows) else path, source
