"""The cells of an XLSX workbook as a spreadsheet shows them: merged, hidden or calculated."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import iterparse

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.cells import Row, clean
from pareto_wsn.files.tables.numbers import Percentage, Uncalculated, looks_numeric
from pareto_wsn.files.tables.table import Table
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import listed
from pareto_wsn.problem.notes import note


@dataclass
class Sheet:
    rows: list[Row] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    merged: dict[str, list[int]] = field(default_factory=dict)  # each range, and the rows that it filled

    def as_shown(self, table: Table) -> Table:
        """The sheet's table, with a note on whatever in it is not as plain as it looks."""
        numbers = set(table.row_numbers)
        if merged := [cells for cells, rows in self.merged.items() if numbers.intersection(rows)]:
            note(f"{table.name}: a merged cell counts for each cell that it spans: {listed(merged)}")
        hidden = [str(number) for number in table.row_numbers if number in self.hidden]
        if hidden and table.source.hidden_rows is None:
            note(
                f"{table.name}: rows that are hidden or filtered out are read too: row {listed(hidden)}; "
                'leave them out with hidden_rows = "skip"'
            )
        if table.source.hidden_rows != "skip":
            return table
        if len(hidden) == len(table.rows):
            raise InputError(f"{table.name}: every row of data is hidden")
        return table.only([row for row, number in enumerate(table.row_numbers) if number not in self.hidden])


def workbook_sheets(content: bytes, where: str) -> dict[str, Sheet]:
    """Each visible sheet, without its empty rows. A formula gives the value that was saved with it."""
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        unpacked = sum(entry.file_size for entry in archive.infolist())
        limits.enforce(unpacked, limits.FILE_BYTES, "bytes when unpacked", where=where)
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on styles that it drops
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
            is_stale = b'fullCalcOnLoad="1"' in settings
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            return {sheet.title: _read(sheet, where, is_stale) for sheet in visible}
    except InputError:
        raise
    except Exception as error:  # a damaged archive or its XML can fail in any of a dozen ways
        raise InputError(f"{where}: is damaged, or is not an XLSX workbook ({error})") from None


def _read(worksheet: Any, where: str, is_stale: bool) -> Sheet:
    worksheet.reset_dimensions()  # some programs store a wrong size, which would hide rows
    rows, size = {}, 0
    for number, row in enumerate(worksheet.iter_rows(), start=1):
        size += len(row)
        limits.enforce(size, limits.CELLS, "cells", where=where)
        limits.enforce(number, limits.ROWS, "rows", where=where)
        cells = [_shown_value(cell) for cell in row]
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            rows[number] = cells
    hidden, merged, uncalculated = _markup(worksheet, is_stale)
    for (number, column), formula in uncalculated.items():
        _put(rows.setdefault(number, []), column, formula)
    sheet = Sheet(sorted(rows.items()), hidden)
    _fill_merged(sheet, merged, where)
    return sheet


def _shown_value(cell: Any) -> Any:
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format or ""):
        return f"{cell.value:0{len(cell.number_format)}}"  # an id shown with leading zeros
    if type(cell.value) in (int, float) and (cell.number_format or "").endswith("%"):
        return Percentage(cell.value)
    return clean(cell.value)


def _markup(
    worksheet: Any, is_stale: bool
) -> tuple[set[int], list[str], dict[tuple[int, int], Uncalculated]]:
    """Hidden rows, merged ranges and formulas with no value.

    openpyxl tells these only if it holds every cell in memory, those of a merged range of any size included.
    """
    from openpyxl.utils import coordinate_to_tuple

    hidden, merged, formulas, values, number = set(), [], {}, {}, 0
    with worksheet._get_source() as source:
        for _, element in iterparse(source):
            if element.tag.endswith("}mergeCell"):
                merged.append(element.attrib["ref"])
            elif element.tag.endswith("}row"):
                number, column = int(float(element.get("r", number + 1))), 0
                if element.get("hidden") in ("1", "true"):
                    hidden.add(number)
                for cell in element:
                    column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
                    parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
                    if "f" in parts and "is" not in parts and not (cell.get("t") == "str" and "v" in parts):
                        formulas[number, column] = Uncalculated(f"={parts['f'] or '...'}")
                        values[number, column] = parts.get("v")
                element.clear()
    # Some programs save 0 for every formula, and ask the spreadsheet to calculate them on opening.
    all_stand_ins = is_stale and set(values.values()) == {"0"}
    return hidden, merged, {at: text for at, text in formulas.items() if all_stand_ins or not values[at]}


def _fill_merged(sheet: Sheet, ranges: list[str], where: str) -> None:
    """Text is repeated down but not across, where it is a title or the name of a group of columns."""
    from openpyxl.utils import range_boundaries

    numbers, size = [number for number, _ in sheet.rows], 0
    width = max((len(cells) for _, cells in sheet.rows), default=0)
    for cells in ranges:
        left, top, right, bottom = range_boundaries(cells)
        rows = sheet.rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        first = rows[0][1] if rows and rows[0][0] == top else []
        if len(first) < left or (value := first[left - 1]) is None:
            continue
        is_measure = looks_numeric(value) and len(first) > 1
        columns = range(left, (min(right, width) if is_measure else left) + 1)
        size += len(rows) * columns.stop
        limits.enforce(size, limits.CELLS, "merged cells", where=where)
        for _, row in rows:
            for column in columns:
                _put(row, column, value)
        sheet.merged[cells] = [number for number, _ in rows[len(columns) == 1 :]]


def _put(row: list[Any], column: int, value: Any) -> None:
    row.extend([None] * (column - len(row)))
    row[column - 1] = value
