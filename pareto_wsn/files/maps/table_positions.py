"""The two coordinates of each row of a table, in one unit and one system."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.position_columns import DEGREES, ORDERS, PLANE, Axes, PositionColumns
from pareto_wsn.files.maps.split_angles import complete_angles
from pareto_wsn.files.maps.utm_zones import in_one_zone, zone_column
from pareto_wsn.files.tables.column_roles import words_of
from pareto_wsn.files.tables.coordinate_cells import (
    axis_of,
    is_angle,
    split_pair,
    wkt_point,
)
from pareto_wsn.files.tables.numbers import METRES, Uncalculated
from pareto_wsn.files.tables.table import Numbers, Table
from pareto_wsn.problem.faults import shown
from pareto_wsn.problem.notes import note

_WIDEST_SURVEY = 10  # degrees


@dataclass
class Positions:
    """A row that is empty or faulty has (None, None)."""

    pairs: list[tuple[Any, ...]]
    columns: dict[str, int] = field(default_factory=dict)
    faults: dict[int, list[str]] = field(default_factory=dict)
    axes: Axes = PLANE
    crs: str | None = None
    unit: str | None = None


def positions_in(table: Table, found: PositionColumns, preferred: Axes | None) -> Positions:
    """Every row must have something in the columns found."""
    role, column = next(iter(found.columns.items()))
    crs, axes, columns = table.source.crs, found.axes, dict(found.columns)
    if role in ORDERS:
        numbers = _from_one_column(table, column, ORDERS[role])
        crs = crs or _srid(table, column)
    elif axes == PLANE and all(is_angle(table.rows[0][columns[axis]]) for axis in PLANE):
        swapped = axis_of(table.rows[0][columns["x"]]) == "lat"
        axes, columns = DEGREES, dict(zip(DEGREES[:: -1 if swapped else 1], columns.values(), strict=True))
        numbers = table.numbers(columns)
    else:
        numbers = table.numbers({axis: columns[axis] for axis in axes})
        if axes == DEGREES:
            complete_angles(table, columns, numbers)
    units = numbers.units(*axes)
    pairs: list[tuple[Any, ...]] = list(zip(*(numbers.values[axis] for axis in axes), strict=True))
    if numbers.faults:
        return Positions(pairs, columns, numbers.faults, axes, crs)
    if role == "wkt" and crs is None and preferred != PLANE and _are_likely_degrees(pairs):
        units = {"degrees"}
    if "degrees" in units or axes == DEGREES:
        if wrong := units - {"degrees"}:
            raise InputError(f"{table.name}: longitude and latitude must be in degrees, not {min(wrong)}")
        return Positions(pairs, columns, {}, DEGREES, _crs_of_degrees(table, crs, pairs))
    if wrong := units - METRES.keys():
        raise InputError(f"{table.name}: x and y must be lengths, not {min(wrong)}")
    return _on_grid(table, numbers, Positions(pairs, columns, {}, PLANE, crs))


def _from_one_column(table: Table, column: int, order: Axes) -> Numbers:
    pairs = [split_pair(cell) for cell in table.cells(column)]
    name = table.header[column]
    halves = replace(table, header=[name, name], rows=[pair or ("0", "0") for pair in pairs])
    if all(map(wkt_point, table.cells(column))):
        halves = replace(halves, source=table.source.model_copy(update={"decimal": "."}))
    numbers = halves.numbers({axis: half for half, axis in enumerate(order)})
    for row, cell in enumerate(table.cells(column)):
        if pairs[row] is None:
            cause = cell.fault() if isinstance(cell, Uncalculated) else f"{shown(cell)} is not one point"
            numbers.faults[row] = [table.fault(row, column, cause)]
    return numbers


def _srid(table: Table, column: int) -> str | None:
    codes = {point["srid"] for cell in table.cells(column) if (point := wkt_point(cell))} - {None, "0"}
    if len(codes) > 1:
        raise InputError(f"{table.name}: its points are in several systems: SRID {', '.join(sorted(codes))}")
    return f"EPSG:{codes.pop()}" if codes else None


def _are_likely_degrees(pairs: list[tuple[Any, ...]]) -> bool:
    """Well-known text does not say what its numbers are."""
    values = np.array(pairs, dtype=float)
    if not (np.abs(values) <= (180, 90)).all():
        return False
    return bool(np.ptp(values, axis=0).max() < _WIDEST_SURVEY and (values.round(1) != values).any())


def _crs_of_degrees(table: Table, crs: str | None, pairs: list[tuple[Any, ...]]) -> str | None:
    if crs is None:
        return None
    from pareto_wsn.files.maps.coordinate_systems import in_range, system

    if system(crs, table.name).is_projected and in_range(np.array(pairs, dtype=float)).all():
        note(f"{table.name}: holds longitude and latitude in degrees, so the projected crs {crs} is not used")
        return None
    return crs


def _on_grid(table: Table, numbers: Numbers, positions: Positions) -> Positions:
    """Lengths go into the unit of the crs; without one, they stay in theirs if they share one."""
    units, crs = numbers.units(*PLANE), positions.crs
    unit = min(units) if len(units) == 1 else "metres" if units else None
    if crs is not None and unit is not None:
        from pareto_wsn.files.maps.coordinate_systems import system, unit_of_system

        own = unit_of_system(system(crs, table.name))
        if own is None and system(crs, table.name).is_geographic:
            raise InputError(f"{table.name}: x and y are in {unit}, but {crs} counts in degrees")
        if own is not None and own != unit and _fits_converted(table, numbers, crs, own):
            note(f"{table.name}: x and y are converted from {unit} to {own}, the unit of {crs}")
            unit = own
        elif own != unit:
            note(f"{table.name}: x and y are read in the unit of {crs}, though the table says {unit}")
    if unit is not None and units != {unit}:
        if len(units) > 1 and any(None in numbers.cell_units[axis] for axis in PLANE):
            raise InputError(
                f"{table.name}: x and y mix {' and '.join(sorted(units))}, so each needs its unit"
            )
        positions.pairs = _lengths(numbers, unit)
    positions.unit = unit
    if crs is not None and "x" in positions.columns:
        if {"northing", "north", "n"} & set(words_of(table.header[positions.columns["x"]])):
            positions.pairs = [pair[::-1] for pair in positions.pairs]
    if (zones := zone_column(table)) is not None:
        if joined := in_one_zone(table, zones, np.array(positions.pairs, dtype=float)):
            positions.pairs, positions.crs = list(map(tuple, joined[0].tolist())), joined[1]
            positions.columns["zone"] = zones
    return positions


def _lengths(numbers: Numbers, unit: str) -> list[tuple[Any, ...]]:
    stated = numbers.units(*PLANE)
    if len(stated) == 1:
        numbers = replace(numbers, cell_units={axis: [*stated] * len(numbers.values[axis]) for axis in PLANE})
    return list(zip(*(numbers.lengths(axis, unit) for axis in PLANE), strict=True))


def _fits_converted(table: Table, numbers: Numbers, crs: str, unit: str) -> bool:
    """Whether the header's unit puts the points no farther from the system's area than its own does."""
    from pareto_wsn.files.maps.coordinate_systems import degrees_outside, system, to_degrees

    as_written = list(zip(*(numbers.values[axis] for axis in PLANE), strict=True))
    converted, plain = (
        degrees_outside(system(crs, table.name), to_degrees(np.array(pairs, dtype=float), crs, table.name))
        for pairs in (_lengths(numbers, unit), as_written)
    )
    return converted <= plain
