"""Which columns of a table hold its positions: two, one, or several for each angle."""

from dataclasses import dataclass
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.split_angles import angle_parts, hemisphere_column
from pareto_wsn.files.tables.column_roles import PAIR_ROLES, Fit
from pareto_wsn.files.tables.coordinate_cells import axis_of, is_angle, is_pair, split_pair, wkt_point
from pareto_wsn.files.tables.table import Table

Axes = tuple[str, str]
PLANE: Axes = ("x", "y")
DEGREES: Axes = ("lon", "lat")
ORDERS = {"wkt": PLANE, "x_y": PLANE, "lon_lat": DEGREES, "lat_lon": ("lat", "lon")}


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
        own = (angle_parts(table, axis) if axes == DEGREES else {}) or {axis: _axis_column(table, axis)}
        if axes == DEGREES and (side := hemisphere_column(table, axis, max(own.values()))) is not None:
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


def _axis_column(table: Table, axis: str) -> int:
    """A survey often gives each angle twice, in decimals and with minutes."""
    found = table.candidates(axis)
    decimal = [c for c in found if not is_angle(_first_cell(table, c))] if len(found) == 2 else []
    return decimal[0] if len(decimal) == 1 else table.required_column(axis)


def _first_cell(table: Table, column: int) -> Any:
    return next((row[column] for row in table.rows if row[column] is not None), None)


def _one_column(role: str, column: int) -> PositionColumns:
    return PositionColumns(PLANE if ORDERS[role] == PLANE else DEGREES, {role: column})


def _whole_positions(table: Table) -> PositionColumns | None:
    """One column of positions, if its name or its cells give their order."""
    for role in PAIR_ROLES:
        if any(split_pair(cell) for column in table.candidates(role) for cell in table.cells(column)):
            return _one_column(role, table.required_column(role))
    firsts = [_first_cell(table, column) for column in range(len(table.header))]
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
