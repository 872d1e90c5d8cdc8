"""Walls from the lines and room outlines of a map or a drawing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.files.instance.referenced_files import is_listed, is_reference, load_features, source_of
from pareto_wsn.files.json_toml import naming
from pareto_wsn.files.maps.areas import corners_of
from pareto_wsn.files.maps.geojson import Features
from pareto_wsn.files.maps.map_options import LOCAL, MapSource
from pareto_wsn.files.maps.point_layer import DEGREES, PLANE, Area, Layer
from pareto_wsn.files.tables.column_roles import same_name
from pareto_wsn.files.tables.table import Table, as_text
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import capped, closest, listed, shown
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.record import Name, Record
from pareto_wsn.problem.surroundings import Wall

THICKNESS_IN_FILES = 0.5
"""Metres. A plan draws a wall as its two faces, or once for each room beside it."""

_KEYS = ("loss", "opaque", "floor")
_LOSSES = "3.4 is a light wall and 6.9 a heavy one"
_UNLISTED = object()


class WallSource(MapSource):
    """`loss`, `opaque` and `floor` are each a value, a property's name, or a table by the values of `by`."""

    loss: Any = None
    opaque: Any = None
    floor: Any = None
    by: Name | None = None


@dataclass(frozen=True)
class GivenWalls:
    """Each wall is an area of `layer` with one ring, its line, so that it is projected as areas are.

    Listed walls have no `file`, and are in the coordinates of the sites.
    """

    layer: Layer
    file: Any = None
    floor_property: str | None = None


class _Listed(Record):
    walls: tuple[Wall, ...]


def load_walls(given: Any, folder: Path) -> list[GivenWalls]:
    """`given` is a file, or a list of walls and files."""
    items = list(given) if is_listed(given) else [given]
    is_file = [is_reference(item) or not is_listed(given) for item in items]
    stand_in = {"line": [(0, 0), (0, 0)], "loss": 0}  # keeps the numbering in faults
    walls = _Listed.from_dict({"walls": [stand_in if f else w for w, f in zip(items, is_file, strict=True)]})
    areas = [
        Area(f"walls[{index}]", [corners_of(wall.line)], wall.model_dump(exclude={"line"}))
        for index, wall in enumerate(walls.walls)
        if not is_file[index]
    ]
    with naming("walls"):
        files = [_from_file(item, folder) for item, file in zip(items, is_file, strict=True) if file]
    return ([GivenWalls(Layer("walls", [], str, areas=areas))] if areas else []) + files


def _from_file(given: Any, folder: Path) -> GivenWalls:
    if isinstance(given, Mapping) and "line" in given:
        raise InputError(
            "must be a list, even of one wall; in TOML, a list of tables has [[double brackets]]"
        )
    origin, source = source_of(given, folder, WallSource)
    if (
        str(origin).lower().endswith(".dxf")
        and isinstance(source.loss, Mapping)
        and not (source.layer or source.by)
    ):
        source = source.model_copy(update={"layer": tuple(map(str, source.loss))})
    features = load_features(origin, source, "walls")
    table = features.table
    shapes = features.of_kind("LineString", "Polygon")
    if not shapes:
        raise InputError(f"{table.name}: holds no lines or polygons")
    segments = sum(len(line) - 1 for shape in shapes for line in shape.coordinates)
    advice = "keep fewer with `layer` or `where`"
    limits.enforce(segments, limits.WALL_SEGMENTS, "wall segments", where=table.name, advice=advice)
    features.leave_out("Point", "for being points, which are no walls")
    table = features.table_of(shapes)
    options = {key: _option(table, source, key) for key in _KEYS}
    if options["loss"] is None:
        raise InputError(f"{table.name}: no property is the loss; give it in dB, like loss = 6.9 ({_LOSSES})")
    _mention_doubts(table, source, options)
    columns = [_values(table, source, key, options[key]) for key in _KEYS]
    areas, faults = [], []
    for row, (shape, loss, opaque, floors) in enumerate(zip(shapes, *columns, strict=True)):
        for floor in () if loss is _UNLISTED else _floors(floors):
            values = {"loss": loss, "opaque": opaque, "floor": floor}
            values = {key: value for key, value in values.items() if value not in (None, _UNLISTED)}
            try:
                values = Wall.from_dict(values | {"line": [(0, 0), (0, 0)]}).model_dump(exclude={"line"})
            except InputError as error:
                faults += [f"{table.place(row)}: {fault}" for fault in error.faults]
            lines = [_closed(line) if shape.kind == "Polygon" else line for line in shape.coordinates]
            areas += [Area(table.place(row), [line * (features.metres or 1)], values) for line in lines]
    if faults:
        raise InputError(*capped(faults))
    floor_property = options["floor"] if isinstance(options["floor"], str) else None
    return GivenWalls(_layer(features, areas), origin, floor_property)


def _layer(features: Features, areas: list[Area]) -> Layer:
    layer = Layer(features.table.name, [], str, DEGREES, features.crs, areas=areas)
    if features.crs == LOCAL:
        return replace(layer, axes=PLANE, crs=None, units={"metres"} if features.metres else set())
    return layer


def _option(table: Table, source: WallSource, key: str) -> Any:
    """As given; else the property that `columns` names, or that has the key's own name."""
    given = getattr(source, key)
    if given is None:
        return source.chosen.get(key) or next((name for name in table.header if same_name(name, key)), None)
    if key != "opaque" and not isinstance(given, str | Mapping):
        Wall.from_dict({"line": [(0, 0), (0, 0)], "loss": 0, key: given})  # one fault, not one for each wall
    return given


def _values(table: Table, source: WallSource, key: str, option: Any) -> Sequence[Any]:
    if isinstance(option, Mapping):
        return _looked_up(table, source, key, {_folded(name): (name, v) for name, v in option.items()})
    if not isinstance(option, str):
        return [option] * len(table.rows)
    column = table.named(option)
    cells = table.truths(column) if key == "opaque" else table.cells(column)
    if key == "loss":
        return [
            cell.lower().removesuffix("db").replace(",", ".").strip() if isinstance(cell, str) else cell
            for cell in cells
        ]
    if key == "floor" and None in cells:
        numbers = (str(number) for number, cell in zip(table.row_numbers, cells, strict=True) if cell is None)
        note(f"{table.name}: with no {option!r}, these stand on every floor: feature {listed(numbers)}")
    return cells


def _looked_up(table: Table, source: WallSource, key: str, by_value: dict[str, tuple[Any, Any]]) -> list[Any]:
    """Without `by`, the property is the one that holds most of the table's keys."""
    if not table.header or not by_value:
        raise InputError(
            f"{key}: {'the table is empty' if table.header else f'{table.name} has no properties'}"
        )
    if source.by is not None:
        column = table.named(source.by)
    else:
        found = [len(by_value.keys() & set(map(_folded, table.cells(c)))) for c in range(len(table.header))]
        column = max(range(len(found)), key=lambda c: (found[c], table.header[c] == "layer"))
    cells, what = table.cells(column), table.header[column]
    present = list(dict.fromkeys(filter(None, table.texts(column))))
    for folded, (name, _) in by_value.items():
        if folded not in map(_folded, present):
            similar = closest(str(name), present)
            hint = f"did you mean {similar!r}?" if similar else f"there are {listed(map(shown, present))}"
            raise InputError(f"{key}: no wall of {table.name} has the {what} {shown(name)}; {hint}")
    others = list(dict.fromkeys(shown(cell) for cell in cells if _folded(cell) not in by_value))
    if others and key != "opaque":
        fate = "are no walls" if key == "loss" else "stand on every floor"
        note(f"{table.name}: `{key}` does not list the {what} {listed(others)}, so those {fate}")
    return [by_value.get(_folded(cell), (None, _UNLISTED))[1] for cell in cells]


def _mention_doubts(table: Table, source: WallSource, options: dict[str, Any]) -> None:
    def several(name: str) -> list[str]:
        values = dict.fromkeys(table.texts(table.named(name))) if name in table.header else {}
        return list(map(shown, values)) if len(values) > 1 else []

    if not (source.layer or source.where or isinstance(options["loss"], Mapping)) and several("layer"):
        note(f"{table.name}: every layer is read as walls: {listed(several('layer'))}; choose with `layer`")
    for name in table.header if options["floor"] is None else ():
        if name.casefold() in ("level", "storey", "story", "etage") and several(name):
            note(f'{table.name}: every wall stands on all floors; for its own give floor = "{name}"')


def _floors(cell: Any) -> list[Any]:
    """OpenStreetMap gives a stairwell the level "0;1"."""
    return list(cell.split(";")) if isinstance(cell, str) else [cell]


def _folded(value: Any) -> str:
    return (as_text(value) or "").strip().casefold()


def _closed(ring: Any) -> Any:
    return ring if (ring[0] == ring[-1]).all() else np.concatenate([ring, ring[:1]])
