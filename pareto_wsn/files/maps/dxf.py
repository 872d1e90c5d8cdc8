"""The model space of a DXF drawing, seen from above, as GeoJSON data."""

import io
import logging
from collections.abc import Iterator, Sequence
from logging.handlers import BufferingHandler
from typing import Any

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.map_options import LOCAL
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import listed, shown
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.record import storable

_UNIT_CODES = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "usft"}
_CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "SOLID", "TRACE"}
_CURVE_ERROR = 0.002  # how far a chord may stray from its curve, as a share of the curve's size
_GAP = 0.05  # between the edges of a boundary, as a share of its size
_MOST_ENTITIES = 1_000_000  # blocks within blocks multiply


def drawing_collection(
    content: bytes, name: str, layers: Sequence[str], *, opens_blocks: bool
) -> dict[str, Any]:
    """A FeatureCollection in the drawing's `unit`. Each feature has the properties `layer` and `entity`.

    No `layers` means all. A block gives the lines in it if `opens_blocks`, and otherwise the point where
    it is inserted.
    """
    try:
        drawing = _drawing(content, name)
        walk = _Walk(name, layers, opens_blocks)
        features = [
            {"type": "Feature", "geometry": geometry, "properties": properties}
            for entity, properties in walk.entities(drawing.modelspace(), {})
            for geometry in _geometries(entity, name)
        ]
        unit = _UNIT_CODES.get(drawing.header.get("$INSUNITS", 0))
    except InputError:
        raise
    except RecursionError:
        raise InputError(f"{name}: a block of the drawing holds itself") from None
    except Exception as error:  # ezdxf passes on whatever a damaged value causes
        raise InputError(f"{name}: is damaged, or is not a DXF drawing ({error})") from None
    for layer in layers:
        if layer.casefold() not in map(str.casefold, walk.layers):
            drawn = listed(map(shown, sorted(walk.layers)), 30)
            raise InputError(f"{name}: nothing is drawn on the layer {shown(layer)}; its layers are {drawn}")
    if not features:
        raise InputError(f"{name}: the drawing's model space is empty")
    return {"type": "FeatureCollection", "features": features, "crs": LOCAL, "unit": unit}


def _drawing(content: bytes, name: str) -> Any:
    """CAD programs bend the format, so ezdxf mends what it can. What it guesses or drops becomes a note."""
    import ezdxf.recover
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    if content.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(binary_tags_loader(content))
    if not content.rstrip(b"\x1a\0 \r\n").endswith(b"EOF"):
        raise InputError(f"{name}: is truncated, or is not a DXF drawing")
    logger, remarks = logging.getLogger("ezdxf"), BufferingHandler(_MOST_ENTITIES)
    remarks.setLevel(logging.WARNING)
    logger.addHandler(remarks)
    try:
        drawing, audit = ezdxf.recover.read(io.BytesIO(content))
    finally:
        logger.removeHandler(remarks)
    mended = [record.getMessage() for record in remarks.buffer] + [error.message for error in audit.errors]
    if mended := mended + [fix.message for fix in audit.fixes if "Deleted" in fix.message]:
        note(f"{name}: is damaged in places, so check the map: {listed(map(shown, mended), 3)}")
    return drawing


class _Walk:
    """Goes through the entities on the wanted layers, and through the blocks that have any."""

    def __init__(self, name: str, layers: Sequence[str], opens_blocks: bool) -> None:
        self.name, self.opens_blocks = name, opens_blocks
        self.wanted = {layer.casefold() for layer in layers}
        self.layers: set[str] = set()
        self._block_layers: dict[str, set[str]] = {}
        self._count = 0

    def entities(self, entities: Any, outer: dict[str, Any]) -> Iterator[tuple[Any, dict[str, Any]]]:
        for entity in entities:
            kind, layer = entity.dxftype(), _layer_of(entity)
            # What a block draws on layer 0 takes the layer on which the block is inserted.
            own = outer | {"layer": outer.get("layer", layer) if layer == "0" else layer, "entity": kind}
            layers = {own["layer"]}
            if kind == "INSERT" and self.opens_blocks:
                layers |= self._layers_in(entity) - {"0"}
            self.layers |= layers
            self._count += max(entity.mcount, 1) if kind == "INSERT" else 1
            limits.enforce(self._count, _MOST_ENTITIES, "entities", where=self.name)
            if self.wanted and not self.wanted & {layer.casefold() for layer in layers}:
                continue
            if kind == "INSERT":
                yield from self._inserted(entity, own)
            else:
                yield from (
                    (part, own) for part in (entity.virtual_entities() if kind == "MLINE" else [entity])
                )

    def _inserted(self, insert: Any, own: dict[str, Any]) -> Iterator[tuple[Any, dict[str, Any]]]:
        own = {text.dxf.tag: text.dxf.text for text in insert.attribs} | own | {"block": insert.dxf.name}
        if self.opens_blocks and insert.is_xref():
            note(f"{self.name}: the external drawing {shown(insert.dxf.name)} is not read; bind it first")
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            yield from self.entities(copy.virtual_entities(), own) if self.opens_blocks else [(copy, own)]

    def _layers_in(self, insert: Any) -> set[str]:
        if insert.dxf.name not in self._block_layers:
            parts = list(insert.block() or ())
            inner = [self._layers_in(part) for part in parts if part.dxftype() == "INSERT"]
            self._block_layers[insert.dxf.name] = set(map(_layer_of, parts)).union(*inner)
        return self._block_layers[insert.dxf.name]


def _layer_of(entity: Any) -> str:
    return str(entity.dxf.layer) if entity.dxf.is_supported("layer") else "0"


def _geometries(entity: Any, name: str) -> Iterator[dict[str, Any] | None]:
    """None stands for what has no outline here, such as text or a solid body."""
    from ezdxf import path

    kind = entity.dxftype()
    if kind in ("POINT", "INSERT"):
        at = entity.dxf.location if kind == "POINT" else entity.ocs().to_wcs(entity.dxf.insert)
        yield {"type": "Point", "coordinates": [at.x, at.y]}
        return
    is_mesh = kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
    if is_mesh or kind not in {*_CURVES, "HATCH", "MPOLYGON"}:
        yield None
        return
    if kind not in _CURVES and (broken := [own for own in entity.paths if _has_gaps(own)]):
        entity.paths.paths = [own for own in entity.paths if own not in broken]
        note(f"{name}: a hatch on {shown(_layer_of(entity))} has open boundaries, which are left out")
    outlines = [path.make_path(entity)] if kind in _CURVES else list(path.from_hatch(entity))
    lines = []
    for outline in (part for whole in outlines for part in whole.sub_paths()):
        size = path.bbox([outline], fast=True).size.magnitude
        if 0 < size < limits.LENGTH:
            lines.append([[corner.x, corner.y] for corner in outline.flattening(size * _CURVE_ERROR, 1)])
            if outline.is_closed:
                lines[-1][-1] = lines[-1][0]
    if len(lines) > 1 and all(len(line) > 3 for line in lines):
        yield _filled(lines)
        return
    for line in lines:
        is_ring = len(line) > 3 and line[0] == line[-1]
        yield {"type": "Polygon" if is_ring else "LineString", "coordinates": [line] if is_ring else line}


def _has_gaps(boundary: Any) -> bool:
    """Edits can leave a hatch with stray edges. To join those up would draw walls across the whole plan."""
    edges = getattr(boundary, "edges", ())
    ends = np.array([(end.x, end.y) for edge in edges for end in (edge.start_point, edge.end_point)])
    if len(edges) < 2:
        return False
    from scipy.spatial import KDTree

    distances, nearest = KDTree(ends).query(ends, k=3)
    of_another_edge = nearest // 2 != np.arange(len(ends))[:, None] // 2
    gaps = distances.min(axis=1, where=of_another_edge, initial=np.inf)
    return bool(gaps.max() > _GAP * np.ptp(ends, axis=0).max())


def _filled(rings: list[list[list[float]]]) -> dict[str, Any]:
    """A hatch fills what lies within an odd number of its boundaries."""
    import shapely

    area = shapely.Polygon()
    for ring in rings:
        area = area.symmetric_difference(shapely.make_valid(shapely.Polygon(ring)))
    return dict(storable(area.__geo_interface__))
