"""Backgrounds from an image with its extent, or from the lines and outlines of a map or a drawing."""

import base64
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.errors import InputError
from pareto_wsn.files.decoding import read_bytes
from pareto_wsn.files.instance.referenced_files import is_listed, load_features, source_of
from pareto_wsn.files.json_toml import naming
from pareto_wsn.files.maps.map_options import LOCAL, MapSource
from pareto_wsn.problem import limits
from pareto_wsn.problem.background import Background, Extent
from pareto_wsn.problem.record import Floor, Name

if TYPE_CHECKING:
    from pareto_wsn.files.maps.projection import Plane

Pairs = NDArray[np.float64]

# Every front and every page of the instance holds a copy.
MOST_IMAGE_BYTES = 20_000_000
MOST_CORNERS = 500_000

_SIGNATURES = {
    "png": rb"\x89PNG\r\n",
    "jpeg": rb"\xff\xd8\xff",
    "gif": rb"GIF8",
    "webp": rb"RIFF....WEBP",
    "svg+xml": rb"(\xef\xbb\xbf)?\s*<(?=.{0,4000}?svg\b)",
}
_PICTURES = {".png", ".jpg", ".jpeg", ".gif", ".webp", ".svg", ".tif", ".tiff", ".bmp", ".pdf"}
_UNSEEN_TURN = 0.001  # radians


class BackgroundSource(MapSource):
    extent: Extent | None = None
    floor: Floor | None = None
    credit: Name | None = None


class Coordinates(NamedTuple):
    """Those of the sites. With no `plane` they are plain x and y, in which a metre is `metre` long."""

    plane: "Plane | None"
    crs: str | None
    metre: float


def load_background(given: Any, folder: Path, sites: Coordinates) -> list[Any]:
    """`given` is one background or a list."""
    with naming("background"):
        return [item if _is_stored(item) else _from_file(item, folder, sites) for item in _items(given)]


def needs_loading(given: Any) -> bool:
    return given is not None and not all(map(_is_stored, _items(given)))


def _items(given: Any) -> Any:
    return given if is_listed(given) else [given]


def _is_stored(item: Any) -> bool:
    return isinstance(item, Background) or (
        isinstance(item, Mapping) and bool(item.keys() & {"image", "lines"})
    )


def _from_file(given: Any, folder: Path, sites: Coordinates) -> Background:
    origin, source = source_of(given, folder, BackgroundSource)
    if isinstance(origin, Path) and origin.suffix.lower() in _PICTURES:
        content = _image(origin, source, sites)
    else:
        content = _lines(origin, source, sites)
    return Background.from_dict(content | {"floor": source.floor, "credit": source.credit})


def _image(path: Path, source: BackgroundSource, sites: Coordinates) -> dict[str, Any]:
    content, (plane, crs, _) = read_bytes(path), sites
    kind = next((kind for kind, start in _SIGNATURES.items() if re.match(start, content, re.DOTALL)), None)
    if kind is None:
        raise InputError(f"{path}: is not a PNG, JPEG, GIF, WebP or SVG image; save it as one")
    limits.enforce(len(content), MOST_IMAGE_BYTES, "bytes", where=str(path), advice="save it smaller")
    if source.extent is None:
        edges = "west, south, east, north" if plane else "left, bottom, right, top"
        raise InputError(f"{path}: say where its edges lie, in the sites' coordinates: extent = [{edges}]")
    if kind == "svg+xml":  # or it would keep its own proportions within the extent
        content = re.sub(
            rb"(<svg\b[^>]*?)\spreserveAspectRatio=(\S*?[\"'][^\"']*[\"'])", rb"\1", content, count=1
        )
        content = re.sub(rb"<svg\b", b'<svg preserveAspectRatio="none"', content, count=1)
    left, bottom, right, top = source.extent
    corners = np.array([(left, top), (right, top), (left, bottom), (right, bottom)])
    corners = _on_the_plane(corners, source.crs or (crs if plane else LOCAL), plane, str(path))
    low, high = corners.min(axis=0), corners.max(axis=0)
    origin, across, down = corners[0], corners[1] - corners[0], corners[2] - corners[0]
    image = _embedded(kind, content)
    if abs(across[1]) > _UNSEEN_TURN * abs(across[0]):  # a grid's north is not quite the Earth's
        matrix = np.array([across, down, origin - (low[0], high[1])]) * (1, -1) * 1000 / (high - low)
        image = _turned(image, matrix)
    return {"image": image, "extent": (*low, *high)}


def _turned(image: str, matrix: Pairs) -> str:
    """An SVG of 1000 by 1000 that holds the image where the matrix puts a unit square."""
    stretched = 'preserveAspectRatio="none"'
    drawing = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1000 1000" {stretched} '
        'width="1000" height="1000">'
        f'<image width="1" height="1" transform="matrix({" ".join(map(str, matrix.ravel()))})" {stretched} '
        f'href="{image}"/></svg>'
    )
    return _embedded("svg+xml", drawing.encode())


def _embedded(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _lines(origin: Any, source: BackgroundSource, sites: Coordinates) -> dict[str, Any]:
    features = load_features(origin, source, "backgrounds")
    name, (plane, crs, metre) = features.table.name, sites
    if source.extent is not None:
        raise InputError(f"{name}: has coordinates of its own; only an image takes an extent")
    lines = [
        np.vstack([line, line[:1]]) if shape.kind == "Polygon" and (line[0] != line[-1]).any() else line
        for shape in features.of_kind("LineString", "Polygon")
        for line in shape.coordinates
    ]
    if not lines:
        raise InputError(f"{name}: holds no lines or polygons")
    corners = np.vstack(lines) * (features.metres * metre if features.metres else 1)
    limits.enforce(len(corners), MOST_CORNERS, "corners", where=name, advice="keep fewer with `where`")
    own = crs if features.crs == LOCAL and plane and crs else features.crs
    placed = _on_the_plane(corners, own if own or plane else LOCAL, plane, name)
    ends = np.cumsum([len(line) for line in lines])[:-1]
    return {"lines": [line.tolist() for line in np.split(placed.round(2) if plane else placed, ends)]}


def _on_the_plane(pairs: Pairs, crs: str | None, plane: "Plane | None", name: str) -> Pairs:
    """With no `crs`, the pairs are longitude and latitude."""
    if (crs == LOCAL) != (plane is None):
        mine, theirs = "plain x and y", "places on the Earth"
        mine, theirs = (mine, theirs) if crs == LOCAL else (theirs, mine)
        raise InputError(f"{name}: has {mine}, but the sites have {theirs}; give both the same `crs`")
    if plane is None:
        return pairs
    from pareto_wsn.files.maps.coordinate_systems import in_range, to_degrees

    degrees = to_degrees(pairs, crs, name)
    if not in_range(degrees).all():
        raise InputError(f"{name}: is out of range for {crs or 'longitude and latitude'}; name its `crs`")
    if plane.distances(degrees).min() > 1000 * limits.KILOMETRES_FROM_SINK:
        raise InputError(f"{name}: lies far from the sites; are longitude and latitude swapped?")
    return plane.metres(degrees)
