"""Which columns of a table hold its positions: two, one, or several for each angle."""

import re
from dataclasses import dataclass

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.column_roles import PAIR_ROLES, Fit, words_of
from pareto_wsn.files.tables.coordinate_cells import axis_of, is_pair, split_pair, wkt_point
from pareto_wsn.files.tables.table import Table, as_text

Axes = tuple[str, str]
PLANE: Axes = ("x", "y")
DEGREES: Axes = ("lon", "lat")
ORDERS = {"wkt": PLANE, "x_y": PLANE, "lon_lat": DEGREES, "lat_lon": ("lat", "lon")}

_AXIS = {"lon": "(?:lon|long|longitude|lng)", "lat": "(?:lat|latitude)"}
_PARTS = {
    "degrees": "(?:d|dd|deg|degs|degrees?|°)",
    "minutes": "(?:m|mm|min|mins|minutes?)",
    "seconds": "(?:s|ss|sec|secs|seconds?)",
}
_HEMISPHERE = "(?:h|hem|hemi|hemisphere|ref|dir|direction|ns|ew|we|column)"


@dataclass(frozen=True)
class PositionColumns:
    """`columns` is by role: the two axes, perhaps with "lat minutes" and the like; or one of ORDERS."""

    axes: Axes
    columns: dict[str, int]


def position_columns(table: Table, preferred: Axes | None) -> PositionColumns | None:
    """The columns whose names fit best. `preferred` decides between x and y, and lon and lat."""
    chosen = table.source.chosen
    if role := next((role for role in PAIR_ROLES if role in chosen), None):
        return _one_column(role, table.named(chosen[role]))
    fits = {}
    for axes in (PLANE, DEGREES):
        each = [min(table.fits(role).values(), default=None) for role in axes]
        if None not in each:
            both = [fit for fit in each if fit is not None]
            fits[axes] = Fit.CHOSEN if Fit.CHOSEN in both else max(*both, Fit.QUALIFIED)
    if min(fits.values(), default=Fit.DOUBTFUL) == Fit.DOUBTFUL and (whole := _whole_positions(table)):
        return whole
    if not fits:
        return None
    offered = [axes for axes in fits if fits[axes] == min(fits.values())]
    if len(offered) == 1 or table.source.crs:
        axes = offered[0]
    elif preferred is not None:
        axes = preferred
    else:
        raise InputError(
            f"{table.name}: has both x and y and lon and lat, so the sink's two numbers are ambiguous; "
            "give it as x and y, or as lon and lat"
        )
    columns: dict[str, int] = {}
    for axis in axes:
        own = _angle_parts(table, axis) if axes == DEGREES else {}
        own = own or {axis: table.required_column(axis)}
        if axes == DEGREES and (side := _hemisphere_column(table, axis, max(own.values()))) is not None:
            own[f"{axis} hemisphere"] = side
        columns |= own
    return PositionColumns(axes, columns)


def no_position_columns(table: Table) -> InputError:
    halves = [axes for axes in (PLANE, DEGREES) if any(table.candidates(role) for role in axes)]
    absent = [role for role in (halves or [PLANE])[0] if not table.candidates(role)]
    example = ", ".join(f'{role} = "..."' for role in absent)
    return InputError(
        f"{table.name}: no column is {' or '.join(absent)}{'' if halves else ', nor lon or lat'}; its "
        f"columns are {table.column_names()}; rename, or choose with columns = {{{example}}}"
    )


def _one_column(role: str, column: int) -> PositionColumns:
    return PositionColumns(PLANE if ORDERS[role] == PLANE else DEGREES, {role: column})


def _whole_positions(table: Table) -> PositionColumns | None:
    """One column of positions, if its name or its cells give their order."""
    for role in PAIR_ROLES:
        if any(split_pair(cell) for column in table.candidates(role) for cell in table.cells(column)):
            return _one_column(role, table.required_column(role))
    firsts = [
        next((c for c in table.cells(column) if c is not None), None) for column in range(len(table.header))
    ]
    found = [column for column, cell in enumerate(firsts) if is_pair(cell)]
    if not found:
        return None
    column, name = found[0], table.header[found[0]]
    pair = split_pair(firsts[column]) or ("", "")
    role = "wkt" if wkt_point(firsts[column]) else f"{axis_of(pair[0])}_{axis_of(pair[1])}"
    if role in ORDERS and len(found) == 1:
        return _one_column(role, column)
    if role in ORDERS:
        raise InputError(
            f"{table.name}: it is ambiguous which column holds the position: {table.column_names(found)}; "
            f'choose with columns = {{{role} = "{name}"}}'
        )
    raise InputError(
        f"{table.name}: {name!r} holds two coordinates in a cell, but does not give their order; choose with "
        + " or ".join(f'columns = {{{order} = "{name}"}}' for order in ("lat_lon", "lon_lat", "x_y"))
    )


def _spelt(name: str) -> str:
    name = re.sub("\"|''|\u2033", " sec ", name)
    return "".join(words_of(re.sub("['\u2032]", " min ", name))).rstrip("0123456789")


def _angle_parts(table: Table, axis: str) -> dict[str, int]:
    """Columns for the degrees, minutes and perhaps seconds of an angle; none if it has one column."""
    names, own = list(map(_spelt, table.header)), _AXIS[axis]

    def part(kind: str, after: int | None) -> int | None:
        spelling = f"(?:gps)?{own}{_PARTS[kind]}|{_PARTS[kind]}{own}"
        found = [c for c, name in enumerate(names) if re.fullmatch(spelling, name)]
        if after is not None and after + 1 < len(names) and re.fullmatch(_PARTS[kind], names[after + 1]):
            found.append(after + 1)
        return found[0] if found else None

    degrees = table.candidates(axis)[0] if axis in table.source.chosen else part("degrees", None)
    if degrees is None:
        degrees = next((c for c, name in enumerate(names) if re.fullmatch(own, name)), None)
    if degrees is None or (minutes := part("minutes", degrees)) is None:
        return {}
    # Beside a decimal latitude, lat_min is the edge of a bounding box.
    texts = [text for cell in table.cells(degrees) if (text := as_text(cell))]
    if 2 * sum(bool(re.search(r"[.,][0-9]*[1-9]", text)) for text in texts) > len(texts):
        return {}
    parts = {axis: degrees, f"{axis} minutes": minutes}
    seconds = part("seconds", minutes)
    return parts if seconds is None else parts | {f"{axis} seconds": seconds}


def _hemisphere_column(table: Table, axis: str, last: int) -> int | None:
    letters = {"lon": "e|w|east|west", "lat": "n|s|north|south"}[axis]
    for column, name in enumerate(map(_spelt, table.header)):
        is_named = re.fullmatch(f"(?:gps)?{_AXIS[axis]}{_HEMISPHERE}|ns|ew|hemisphere", name)
        if is_named or (column == last + 1 and re.fullmatch(_HEMISPHERE, name) and name[:3] != "dir"):
            texts = [text.casefold() for cell in table.cells(column) if (text := as_text(cell))]
            if any(re.fullmatch(letters, text) for text in texts):
                return column
    return None
