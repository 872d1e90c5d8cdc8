"""Finding the table in a text file, a workbook or a data frame: its header, and the rows that are data."""

import json
import re
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import PathLike
from pareto_wsn.files.decoding import decode, read_bytes
from pareto_wsn.files.tables.cells import TOP_ROWS, Row, delimited_rows, filled, is_data
from pareto_wsn.files.tables.column_roles import PAIR_ROLES, id_rank, role_of, same_name
from pareto_wsn.files.tables.numbers import looks_numeric
from pareto_wsn.files.tables.read_options import Source
from pareto_wsn.files.tables.stacked_headers import is_units_row, spans, stacked, with_units
from pareto_wsn.files.tables.table import Table, as_text
from pareto_wsn.files.tables.workbooks import Sheet, workbook_sheets
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import capped, listed, shown
from pareto_wsn.problem.notes import note

Needs = Sequence[set[str]] | Callable[[list[Any]], bool]
"""A header has columns for all the roles of one of these sets, or else passes this test."""

POSITIONS = ({"x", "y"}, {"lon", "lat"}, *({role} for role in PAIR_ROLES))
POSITIONS_OR_IDS = (*POSITIONS, {"id"})
_NOT_TABLES = {".ods", ".numbers", ".shp", ".gpkg", ".kml", ".kmz"}
_SUMMARY = re.compile(r"((grand |sub ?)?totals?|sum|summe):?", re.IGNORECASE)


def read_table(path: PathLike, needs: Needs = POSITIONS, source: Source | None = None) -> Table:
    """Read delimited text or an XLSX workbook, however it was saved."""
    return parse_table(read_bytes(path), str(path), needs, source or Source())


def parse_table(content: bytes, name: str, needs: Needs, source: Source, sheet_hint: str = "") -> Table:
    suffix = Path(name).suffix.lower()
    if content.startswith(b"\xd0\xcf\x11\xe0") or suffix in _NOT_TABLES:
        raise InputError(f"{name}: this kind of file is not read; save it as CSV, GeoJSON or unlocked XLSX")
    if content.startswith(b"PK\x03\x04") or (suffix == ".xlsx" and content):
        sheets = workbook_sheets(content, name)
        title = _choose_sheet(sheets, name, needs, source, sheet_hint)
        name = f"{name}, sheet {title!r}" if len(sheets) > 1 else name
        return sheets[title].as_shown(table_of(sheets[title].rows, name, needs, source))
    text = decode(content, name, source.encoding)
    rows, separator = delimited_rows(text, name, lambda cells: _is_header(cells, needs, source))
    return table_of(rows, name, needs, source, separator)


def table_of(rows: list[Row], name: str, needs: Needs, source: Source, separator: str = "") -> Table:
    """The table in raw rows, without what stands above its header, its units row and its totals."""
    header, body = _header_and_body(rows, name, needs, source)
    body = [row for row in body if row[1] != header and not _is_comment(row[1])]
    if separator == " " and header[0] == "#" and body and len(body[0][1]) < len(header):
        header = header[1:]  # numpy writes its header as a comment
    if body and is_units_row(header, body[0][1]):
        header = with_units(header, body.pop(0)[1])
    while body and _is_total(body[-1][1]):
        note(f"{name}, row {body.pop()[0]}: left out, as it is a total")
    if not body:
        raise InputError(f"{name}: has no rows of data")
    if separator:
        _check_widths(header, body, name, separator)
    width = max(len(header), *(len(cells) for _, cells in body))
    limits.enforce(width * len(body), limits.CELLS, "cells", where=name)
    names = _distinct([*header, *[None] * (width - len(header))])
    padded = [cells + [None] * (width - len(cells)) for _, cells in body]
    return Table(name, names, padded, [number for number, _ in body], source).filtered()


def _is_header(cells: list[Any], needs: Needs, source: Source) -> bool:
    if callable(needs):
        return needs(cells)
    names = [cell for cell in cells if isinstance(cell, str)]
    roles = {role_of(name) for name in names}
    roles |= {"id" for name in names if id_rank(name) == 0}
    roles |= {role for role, own in source.chosen.items() if any(same_name(own, name) for name in names)}
    return any(need <= roles for need in needs)


def _header_and_body(rows: list[Row], name: str, needs: Needs, source: Source) -> tuple[list[Any], list[Row]]:
    top = [cells for _, cells in rows[:TOP_ROWS]]
    data = list(map(is_data, top))
    headers = [index for index, cells in enumerate(top) if _is_header(cells, needs, source)]
    if isinstance(source.columns, tuple):
        if not any(data):
            return list(source.columns), rows[headers[0] + 1 if headers else 0 :]
    elif headers:
        # A title such as "Posts, x, y" can pass for a header; the real one is the last before the data.
        start = next((index for index in range(headers[0] + 1, len(top)) if data[index]), 0)
        at = max((index for index in headers if index < start), default=headers[0])
        if above := [str(rows[i][0]) for i in range(at) if data[i] and filled(top[i]) == filled(top[at])]:
            note(f"{name}: left out for standing above the header: row {listed(above)}")
        if at + 1 < len(top) and spans(top[at], top[at + 1]):
            at += 1
        return _with_row_above(rows, at), rows[at + 1 :]
    elif not any(data):
        if len(top) > 1 and (filled(top[0]) > 1 or needs == POSITIONS_OR_IDS):
            return top[0], rows[1:]
        raise InputError(
            f"{name}: holds no table: no header names {_wanted(needs)}, and no row has two numbers"
        )
    first = data.index(True)
    # A first row with a mistyped number is still data, and must be refused instead of skipped.
    while first and len(top[first - 1]) == len(top[first]) and any(map(looks_numeric, top[first - 1])):
        first -= 1
    if isinstance(source.columns, tuple):
        return list(source.columns), rows[first:]
    if first and not _is_comment(top[first - 1]):
        header = _with_row_above(rows, first - 1)
        if 2 * filled(header) > filled(top[first]):
            return header, rows[first:]
    return _guessed_header([cells for _, cells in rows[first:]], name, needs), rows[first:]


def _with_row_above(rows: list[Row], at: int) -> list[Any]:
    number, header = rows[at]
    if not at or rows[at - 1][0] != number - 1 or _is_comment(rows[at - 1][1]):
        return header
    return stacked(rows[at - 1][1], header, max((len(cells) for _, cells in rows[at : at + 2]), default=0))


def _guessed_header(rows: list[list[Any]], name: str, needs: Needs) -> list[Any]:
    """Two columns are x and y. Three are id, x and y if the first is text or counts the rows."""
    width = Counter(map(filled, rows)).most_common(1)[0][0]
    firsts = [as_text(cells[0]) or "" for cells in rows]
    counts = any(firsts == [str(n) for n in range(start, start + len(rows))] for start in (0, 1))
    has_ids = counts or not any(map(looks_numeric, firsts))
    of_places = needs in (POSITIONS, POSITIONS_OR_IDS)
    if not of_places or not (width == 2 or (width == 3 and has_ids)):
        roles = ["id", "x", "y"] if of_places else ["name", "sensing", "radio", "cost"]
        example = "[...]" if callable(needs) else json.dumps(roles)
        raise InputError(
            f"{name}: has no header; add one, or name its {width} columns, like columns = {example}"
        )
    header = ["id", "x", "y"][-width:]
    note(
        f"{name}: has no header, so its columns are taken as {', '.join(header)}; "
        f"name others with, say, columns = {json.dumps([*header[:-2], 'lat', 'lon'])}"
    )
    return header


def _choose_sheet(sheets: dict[str, Sheet], name: str, needs: Needs, source: Source, hint: str) -> str:
    if source.sheet is not None:
        for title in sheets:
            if same_name(title, source.sheet):
                return title
        raise InputError(f"{name}: has no sheet {source.sheet!r}; it has {listed(map(repr, sheets))}")
    fitting = [
        title
        for title, sheet in sheets.items()
        if any(_is_header(cells, needs, source) for _, cells in sheet.rows[:TOP_ROWS])
    ]
    fitting = fitting or [
        t for t, sheet in sheets.items() if any(filled(cells) > 1 for _, cells in sheet.rows)
    ]
    fitting = [title for title in fitting if same_name(title, hint)] or fitting
    if not fitting:
        raise InputError(f"{name}: no sheet holds a table")
    if len(fitting) > 1:
        raise InputError(
            f"{name}: it is ambiguous which sheet to read: {listed(map(repr, fitting))}; "
            f'choose with sheet = "{fitting[0]}"' + (f", or call one {hint!r}" if hint else "")
        )
    return fitting[0]


def _check_widths(header: list[Any], body: list[Row], name: str, separator: str) -> None:
    """Cells that have slipped into another column must not be read as that column's."""
    width = len(header)
    # One cell too many may hide behind an empty last column: then a number lands where none belongs.
    last_cells = [cells[-1] for _, cells in body if len(cells) == width]
    last_is_wordy = bool(last_cells) and not any(map(looks_numeric, last_cells))
    cause = (
        "a decimal comma or a comma in a name needs quotes" if separator == "," else "a separator is astray"
    )
    if separator == " ":
        cause = "where spaces separate, no cell may be empty and one with a space needs quotes"
    faults = [
        f"{name}, row {number}: has {len(cells)} cells, but the header has {width}; {cause}: {shown(cells)}"
        for number, cells in body
        if filled(cells[width:])
        or (len(cells) > width and last_is_wordy and looks_numeric(cells[width - 1]))
        or (separator == " " and len(cells) < width)
    ]
    if faults:
        raise InputError(*capped(faults))


def _is_total(cells: list[Any]) -> bool:
    texts = [cell for cell in cells if isinstance(cell, str) and not looks_numeric(cell)]
    return len(texts) == 1 and _SUMMARY.fullmatch(texts[0]) is not None


def _is_comment(cells: list[Any]) -> bool:
    """A row that starts with "# ". Without the space, #12 is an id and #N/A a spreadsheet's error."""
    return (
        isinstance(cells[0], str)
        and cells[0].partition(" ")[0] == "#"
        and (cells[0] == "#" or not any(map(looks_numeric, cells[1:])))
    )


def _distinct(header: list[Any]) -> list[str]:
    seen: Counter[str] = Counter()
    names = []
    for index, cell in enumerate(header):
        own = as_text(cell) or f"column {index + 1}"
        seen[own] += 1
        names.append(own if seen[own] == 1 else f"{own} ({seen[own]})")
    return names


def _wanted(needs: Needs) -> str:
    return "its columns" if callable(needs) else ", or ".join(" and ".join(sorted(n)) for n in needs[:2])
