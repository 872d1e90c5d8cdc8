"""Sites or targets as a survey gives them, before they are put on the instance's plane."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.column_roles import role_of
from pareto_wsn.files.tables.table import Table
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import capped, closest
from pareto_wsn.problem.instance import Site, Target
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.record import Record

Key = Literal["sites", "targets"]
Axes = tuple[str, str]
PLANE: Axes = ("x", "y")
DEGREES: Axes = ("lon", "lat")
RECORDS: dict[Key, type[Site]] = {"sites": Site, "targets": Target}
MOST: dict[Key, int] = {"sites": limits.SITES, "targets": limits.TARGETS}


@dataclass(frozen=True)
class Area:
    """A polygon: its outline, then its holes."""

    place: str
    rings: Sequence[NDArray[np.float64]]
    coverage: int | None = None


@dataclass(frozen=True)
class Layer:
    """Each point's x and y are its two coordinates as given: on a plane, in degrees, or in `crs`."""

    name: str
    points: Sequence[Site]
    place: Callable[[int], str]
    axes: Axes = PLANE
    crs: str | None = None
    units: set[str] = field(default_factory=set)
    areas: Sequence[Area] = ()
    step: float | None = None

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


def listed_layer(items: Sequence[Any], key: Key, preferred: Axes | None) -> Layer:
    """Points that an instance lists itself."""
    if not len(items):
        raise InputError(f"{key}: the list is empty")
    limits.enforce(len(items), MOST[key], key, where=key)
    items = [item.to_dict() if isinstance(item, Site) else item for item in items]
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


def table_layer(table: Table, key: Key, preferred: Axes | None) -> Layer:
    axes = _axes_of(table, preferred)
    columns = {role: table.column(role) for role in axes}
    numbers = table.numbers(columns)
    pairs = list(zip(*(numbers.values[role] for role in axes), strict=True))
    points = points_of(table, key, pairs, used=set(columns.values()), faults=numbers.faults)
    units = set().union(*numbers.units.values())
    if units == {"degrees"}:
        axes = DEGREES
    if axes == DEGREES and (wrong := units - {"degrees"}):
        raise InputError(f"{table.name}: longitude and latitude must be in degrees, not {min(wrong)}")
    return Layer(table.name, points, table.place, axes, table.source.crs, units - {"degrees"})


def points_of(
    table: Table,
    key: Key,
    pairs: Sequence[tuple[Decimal | float | None, ...]],
    *,
    used: set[int | None],
    faults: dict[int, list[str]],
) -> list[Site]:
    """A point for each row, with its id, its coverage and the columns that are not `used` for anything."""
    limits.enforce(len(pairs), MOST[key], key, where=table.name, advice="keep fewer rows with `where`")
    id_column = table.id_column()
    coverage_column = table.column("coverage") if key == "targets" else None
    coverage = table.numbers({"coverage": coverage_column}, optional={"coverage"})
    others = [c for c in range(len(table.header)) if c not in {*used, id_column, coverage_column}]
    _mention_ignored(table, others, key == "targets" and coverage_column is None)
    points, found = [], []
    for row, (own_id, (x, y)) in enumerate(zip(table.texts(id_column), pairs, strict=True)):
        if unreadable := faults.get(row, []) + coverage.faults.get(row, []):
            found += unreadable
            continue
        cells = table.rows[row]
        extra = {table.header[c]: cells[c] for c in others if cells[c] is not None}
        data = {"x": x, "y": y, "id": own_id, "extra": extra or None}
        if coverage_column is not None:
            data["coverage"] = coverage.values["coverage"][row]
        try:
            points.append(RECORDS[key].from_dict(data))
        except InputError as error:
            found += [f"{table.place(row)}: {fault}" for fault in error.faults]
    if found:
        raise InputError(*capped(found))
    return points


def _axes_of(table: Table, preferred: Axes | None) -> Axes:
    offered = [axes for axes in (PLANE, DEGREES) if all(table.candidates(role) for role in axes)]
    chosen = [axes for axes in offered if set(axes) & set(table.source.chosen)]
    offered = chosen or offered
    if not offered:
        halves = [axes for axes in (PLANE, DEGREES) if any(table.candidates(role) for role in axes)]
        absent = [role for role in (halves or [PLANE])[0] if not table.candidates(role)]
        example = ", ".join(f'{role} = "..."' for role in absent)
        raise InputError(
            f"{table.name}: no column is {' or '.join(absent)}{'' if halves else ', nor lon or lat'}; its "
            f"columns are {table.column_names()}; rename, or choose with columns = {{{example}}}"
        )
    if len(offered) == 1 or table.source.crs:
        return offered[0]
    if preferred is None:
        raise InputError(
            f"{table.name}: has both x and y and lon and lat, so the sink's two numbers are ambiguous; "
            "give it as x and y, or as lon and lat"
        )
    return preferred


def _mention_ignored(table: Table, columns: list[int], wants_coverage: bool) -> None:
    for column in columns:
        name = table.header[column]
        if role_of(name) == "height":
            note(f"{table.name}: the height column {name!r} is ignored: distances are measured on the flat")
        elif wants_coverage and closest(name, ["coverage"]) and name.casefold().startswith("c"):
            note(f"{table.name}: the column {name!r} is not read as coverage; rename it 'coverage' if it is")
