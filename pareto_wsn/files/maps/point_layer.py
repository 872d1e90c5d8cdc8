"""Sites, targets or sinks as a survey gives them, before they are put on the instance's plane."""

import re
from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.place_columns import PlaceValues, mention_unread, place_values
from pareto_wsn.files.maps.position_columns import DEGREES, PLANE, Axes, no_position_columns, position_columns
from pareto_wsn.files.maps.table_positions import Positions, positions_in
from pareto_wsn.files.maps.utm_zones import zone_column
from pareto_wsn.files.tables.numbers import Uncalculated
from pareto_wsn.files.tables.table import Table, as_text
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import capped, listed, shown
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.places import Place, Sink, Site, Target
from pareto_wsn.problem.record import Record

Key = Literal["sites", "targets", "sinks"]
RECORDS: dict[Key, type[Place]] = {"sites": Site, "targets": Target, "sinks": Sink}
MOST: dict[Key, int] = {"sites": limits.SITES, "targets": limits.TARGETS, "sinks": limits.SINKS}
_NO_POSITION = {"n/a", "na", "null", "<null>", "none", "tbd", "tbc", "unknown"}


@dataclass(frozen=True)
class Area:
    """A polygon: its outline, then its holes. With a `radius`, a circle about its one corner."""

    place: str
    rings: Sequence[NDArray[np.float64]]
    values: Mapping[str, Any] = field(default_factory=dict)  # the keys that its samples take
    radius: float | None = None

    def scaled(self, factor: float) -> "Area":
        rings = [ring * factor for ring in self.rings]
        return replace(self, rings=rings, radius=self.radius and self.radius * factor)


@dataclass(frozen=True)
class Layer:
    """Each point's x and y are its two coordinates as given: on a plane, in degrees, or in `crs`."""

    name: str
    points: Sequence[Any]  # sites, targets or sinks
    place: Callable[[int], str]
    axes: Axes = PLANE
    crs: str | None = None
    units: set[str] = field(default_factory=set)
    areas: Sequence[Area] = ()
    step: float | None = None
    in_metres: frozenset[str] = frozenset()  # which of z and radio are so, whatever the unit of x and y
    currency: str | None = None
    is_utm: bool = False
    has_named_axes: bool = True  # bare x and y do not say which of them runs east

    @property
    def is_on_earth(self) -> bool:
        return self.axes == DEGREES or self.crs is not None

    def coordinates(self) -> NDArray[np.float64]:
        """Those of the points, then those of the areas' corners."""
        points = np.array([(point.x, point.y) for point in self.points]).reshape(-1, 2)
        return np.concatenate([points, *(ring for area in self.areas for ring in area.rings)])

    def place_of(self, row: int) -> str:
        """Where a row of `coordinates` comes from."""
        if row < len(self.points):
            return self.place(row)
        ends = np.cumsum([sum(map(len, area.rings)) for area in self.areas])
        return self.areas[int(np.searchsorted(ends, row - len(self.points), side="right"))].place


class _Listed(Record):
    sites: tuple[Site, ...] = ()
    targets: tuple[Target, ...] = ()
    sinks: tuple[Sink, ...] = ()


def listed_layer(items: Sequence[Any], key: Key, preferred: Axes | None) -> Layer:
    """Points that an instance lists itself."""
    if not len(items):
        raise InputError(f"{key}: the list is empty")
    limits.enforce(len(items), MOST[key], key, where=key)
    items = [item.to_dict() if isinstance(item, Place) else item for item in items]
    offered = [axes_in(item) for item in items]
    shared = [axes for axes in (preferred, PLANE, DEGREES) if all(axes in own for own in offered)]
    if not shared:
        one, other = offered.index([PLANE]), offered.index([DEGREES])
        raise InputError(
            f"{key}[{one}] has x and y, but {key}[{other}] has lon and lat; use one kind for all"
        )
    axes = shared[0] or PLANE
    if axes == DEGREES:
        items = [with_degrees_as_xy(item) for item in items]
    try:
        points = getattr(_Listed.from_dict({key: items}), key)
    except InputError as error:
        raise InputError(*degree_faults(error) if axes == DEGREES else error.faults) from None
    return Layer(key, points, lambda index: f"{key}[{index}]", axes)


def axes_in(item: Any) -> list[Axes]:
    """The coordinates that a listed point has, or seems meant to have."""
    if not isinstance(item, Mapping) or (item.get("lon") is None and item.get("lat") is None):
        return [PLANE]
    return [DEGREES] if item.get("x") is None and item.get("y") is None else [PLANE, DEGREES]


def with_degrees_as_xy(item: Mapping[str, Any]) -> dict[str, Any]:
    rest = {key: value for key, value in item.items() if key not in (*PLANE, *DEGREES)}
    return rest | {axis: item[own] for axis, own in zip(PLANE, DEGREES, strict=True) if own in item}


def degree_faults(error: InputError) -> list[str]:
    """Faults in `with_degrees_as_xy` data, under the keys that the user wrote."""
    return [
        re.sub(r"\b[xy](?=:| \()", lambda axis: DEGREES[axis[0] == "y"], f, count=1) for f in error.faults
    ]


def table_layer(table: Table, key: Key, preferred: Axes | None, needs_position: bool = True) -> Layer:
    """A row with no position is left out with a note, or is kept without one if none is needed."""
    found = position_columns(table, preferred)
    if found is None and needs_position:
        raise no_position_columns(table)
    columns = found.columns.values() if found else ()
    placed = [row for row, cells in enumerate(table.rows) if not all(_is_blank(cells[c]) for c in columns)]
    _enforce_limit(len(placed), key, table)
    if needs_position:
        table, placed = _only_placed(table, placed), list(range(len(placed)))
    positions = positions_in(table.only(placed), found, preferred) if found and placed else Positions([])
    pairs = dict(zip(placed, positions.pairs, strict=True))
    values = place_values(table, key)
    points = points_of(
        table,
        key,
        [pairs.get(row, (None, None)) for row in range(len(table.rows))],
        used=positions.columns,
        faults={placed[row]: faults for row, faults in positions.faults.items()},
        values=values,
    )
    names = " ".join(table.header[column] for column in columns).casefold()
    return Layer(
        table.name,
        points,
        table.place,
        positions.axes if placed else preferred or PLANE,
        positions.crs,
        {positions.unit} if positions.unit else set(),
        in_metres=values.in_metres,
        currency=values.currency,
        is_utm="utm" in names or ("east" in names and zone_column(table) is not None),
        has_named_axes="x" not in positions.columns.keys() - table.source.chosen.keys()
        or bool(re.search(r"east|ost|rechts|\b[en]\b", names)),
    )


def _is_blank(cell: Any) -> bool:
    return cell is None or (type(cell) is str and cell.casefold() in _NO_POSITION)


def _only_placed(table: Table, placed: list[int]) -> Table:
    if not placed:
        raise InputError(f"{table.name}: no {table.row_word} has a position")
    if unplaced := sorted(set(range(len(table.rows))).difference(placed)):
        column = table.id_column()
        ids = [None if column is None else as_text(table.rows[row][column]) for row in unplaced]
        rows = [
            f"{table.row_numbers[row]}" + (f" ({shown(own)})" if own else "")
            for row, own in zip(unplaced, ids, strict=True)
        ]
        note(f"{table.name}: left out for having no position: {table.row_word} {listed(rows)}")
    return table.only(placed)


def points_of(
    table: Table,
    key: Key,
    pairs: Sequence[tuple[Decimal | float | None, ...]],
    *,
    used: Mapping[str, int] | Set[int | None],
    faults: dict[int, list[str]],
    values: PlaceValues | None = None,
) -> list[Place]:
    """A point for each row, with what its other columns say. Those not `used` go to its `extra`."""
    _enforce_limit(len(pairs), key, table)
    values, id_column = values or place_values(table, key), table.id_column()
    read = {"id": id_column, **(used if isinstance(used, Mapping) else {}), **values.columns}
    others = sorted(set(range(len(table.header))).difference(read.values(), used))
    mention_unread(table, key, others)
    carried = others if key != "sinks" else []
    if lacking := [c for c in carried if any(isinstance(cell, Uncalculated) for cell in table.cells(c))]:
        note(f"{table.name}: formulas with no saved value are left empty in {table.column_names(lacking)}")
    points, found = [], []
    for row, (own_id, (x, y)) in enumerate(zip(table.texts(id_column), pairs, strict=True)):
        if unreadable := faults.get(row, []) + values.faults.get(row, []):
            found += unreadable
            continue
        cells = table.rows[row]
        extra = {table.header[c]: cells[c] for c in carried if not isinstance(cells[c], Uncalculated | None)}
        data = {"x": x, "y": y, "id": own_id, "extra": extra or None}
        data |= {role: column[row] for role, column in values.values.items()}
        try:
            points.append(
                RECORDS[key].from_dict({k: value for k, value in data.items() if value is not None})
            )
        except InputError as error:
            found += [f"{table.place(row)}: {fault}" for fault in error.faults]
    if found:
        raise InputError(*capped(found))
    table.summarise(read)
    return points


def _enforce_limit(count: int, key: Key, table: Table) -> None:
    limits.enforce(
        count, MOST[key], key, where=table.name, advice='keep fewer rows with where = {... = "..."}'
    )
