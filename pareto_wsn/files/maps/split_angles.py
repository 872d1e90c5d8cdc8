"""Angles whose minutes, seconds or hemisphere stand in columns of their own."""

import re
from dataclasses import replace
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.column_roles import hemisphere_of, words_of
from pareto_wsn.files.tables.coordinate_cells import from_parts, in_hemisphere, is_angle
from pareto_wsn.files.tables.numbers import looks_numeric
from pareto_wsn.files.tables.table import Numbers, Table, as_text
from pareto_wsn.problem.notes import note

_AXIS = {"lon": "(?:lon|long|longitude|lng)", "lat": "(?:lat|latitude)"}
_PARTS = {
    "degrees": "(?:d|dd|deg|degs|degrees?|°)",
    "minutes": "(?:dec|decimal)?(?:m|mm|min|mins|minutes?)(?:dec|decimal)?",
    "seconds": "(?:dec|decimal)?(?:s|ss|sec|secs|seconds?)(?:dec|decimal)?",
}
_HEMISPHERE = "(?:h|hem|hemi|hemisphere|ref|dir|direction|ns|ew|we|column)"


def _spelt(name: str) -> str:
    name = re.sub("\"|''|\u2033", " sec ", name)
    return "".join(words_of(re.sub("['\u2032]", " min ", name))).rstrip("0123456789")


def angle_parts(table: Table, axis: str) -> dict[str, int]:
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
        degrees = table.candidates(axis)[0]
    if (minutes := part("minutes", degrees)) is None or minutes == degrees:
        return {}
    # Beside a decimal latitude, lat_min is the edge of a bounding box.
    texts = [text for cell in table.cells(degrees) if (text := as_text(cell))]
    if 2 * sum(bool(re.search(r"[.,][0-9]*[1-9]", text)) for text in texts) > len(texts):
        return {}
    parts = {axis: degrees, f"{axis} minutes": minutes}
    seconds = part("seconds", minutes)
    return parts if seconds is None else parts | {f"{axis} seconds": seconds}


def hemisphere_column(table: Table, axis: str, last: int) -> int | None:
    letters = {"lon": "e|w|east|west", "lat": "n|s|north|south"}[axis]
    for column, name in enumerate(map(_spelt, table.header)):
        is_named = re.fullmatch(f"(?:gps)?{_AXIS[axis]}{_HEMISPHERE}|ns|ew|hemisphere", name)
        if is_named or (column == last + 1 and re.fullmatch(_HEMISPHERE, name) and name[:3] != "dir"):
            texts = [text.casefold() for cell in table.cells(column) if (text := as_text(cell))]
            if any(re.fullmatch(letters, text) for text in texts):
                return column
    return None


def complete_angles(table: Table, columns: dict[str, int], numbers: Numbers) -> None:
    """Add to the degrees in `numbers` what the other columns say."""
    for axis in ("lon", "lat"):
        column, values = columns[axis], numbers.values[axis]
        smaller = {role: columns[role] for role in (f"{axis} minutes", f"{axis} seconds") if role in columns}
        side = columns.get(f"{axis} hemisphere")
        _check_header(table, column, axis)
        if not smaller:
            _mention_whole_degrees(table, column, values, set(columns.values()))
        if not smaller and side is None:
            continue
        unmarked = replace(table, rows=[list(map(_unmarked, row)) for row in table.rows])
        parts, letters = unmarked.numbers(smaller, any_decimal_mark=True), table.texts(side)
        for row, degrees in enumerate(values):
            if row in parts.faults:
                numbers.faults.setdefault(row, []).extend(parts.faults[row])
            elif degrees is not None:
                try:
                    rest: list[Any] = [parts.values[role][row] for role in smaller]
                    angle = from_parts([degrees, *rest]) if smaller else degrees
                    if side is not None and letters[row] is None and not angle.is_signed():
                        raise ValueError(f"its hemisphere is missing from {table.header[side]!r}")
                    values[row] = in_hemisphere(angle, axis, (letters[row] or "")[:1].upper() or None)
                except ValueError as error:
                    numbers.faults.setdefault(row, []).append(table.fault(row, column, error))


def _check_header(table: Table, column: int, axis: str) -> None:
    name = table.header[column]
    is_ambiguous = axis == "lon" and "o" in words_of(name)
    if hemisphere_of(name, axis) not in ("S", "W") and not is_ambiguous:
        return
    minus = {str(cell).startswith(("-", "\u2212")) for cell in table.cells(column) if not is_angle(cell)}
    if is_ambiguous and minus == {False}:
        note(f"{table.name}: {name!r} is read as east; if O stands for west, write W")
    elif len(minus) > 1 and not is_ambiguous:
        raise InputError(
            f"{table.name}: {name!r} names a hemisphere, yet only some of its numbers have a minus sign; "
            f"rename it {axis!r}, with west and south negative"
        )


def _mention_whole_degrees(table: Table, column: int, degrees: list[Any], used: set[int]) -> None:
    after = column + 1
    if after == len(table.header) or after in used or not all(map(looks_numeric, table.cells(after))):
        return
    if all(value is not None and float(value).is_integer() for value in degrees):
        note(
            f"{table.name}: {table.header[column]!r} holds whole degrees; "
            f"if {table.header[after]!r} holds their minutes, rename it 'min'"
        )


def _unmarked(cell: Any) -> Any:
    return cell.rstrip("'\"\u2032\u2033") if type(cell) is str else cell
