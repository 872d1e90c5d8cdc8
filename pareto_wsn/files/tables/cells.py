"""The cells of delimited text and data frames, before any header is looked for."""

import csv
import io
import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.coordinate_cells import is_angle, is_pair
from pareto_wsn.files.tables.numbers import looks_numeric, unit_named
from pareto_wsn.problem import limits

Row = tuple[int, list[Any]]
"""A row's number in its file, and its cells. An empty cell is None."""

TOP_ROWS = 60  # where a header may be
_SEPARATORS = "\t;,| "
_END = "\udfff"  # read after the last line; no decoded text holds it


def clean(cell: Any) -> Any:
    if isinstance(cell, str):
        text = cell.strip().strip("\0\ufeff\u200b\x1a").strip()
        return (text if text.isascii() else unicodedata.normalize("NFC", text)) or None
    return cell


def filled(cells: list[Any]) -> int:
    return sum(cell is not None for cell in cells)


def is_data(cells: list[Any]) -> bool:
    """Whether a row holds two numbers, as a position or a sensor type does."""
    return sum(looks_numeric(cell) or is_angle(cell) or 2 * is_pair(cell) for cell in cells) >= 2


def delimited_rows(text: str, where: str, is_header: Callable[[list[Any]], bool]) -> tuple[list[Row], str]:
    """The rows that are not empty, and the separator: the declared one, or the one that fits best."""
    limits.enforce(text.count("\n"), limits.ROWS, "rows", where=where)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        top = text[:200_000]
        separator = max(_SEPARATORS, key=lambda candidate: _fit(top, candidate, is_header))
    return list(_split(text, separator, where)), separator


def _fit(text: str, separator: str, is_header: Callable[[list[Any]], bool]) -> tuple[bool, float, bool]:
    rows: list[list[Any]] = []
    try:
        rows.extend(cells for _, cells in itertools.islice(_split(text, separator, ""), TOP_ROWS))
    except InputError:
        pass  # the rows before the fault still count
    # What the wrong separator leaves of `id;lat,lon` must not pass for a header.
    others = "[\t;,|]" if separator == " " else "[\t;|]"
    whole = [
        [cell for cell in cells if cell and not re.search(others, re.sub(r"\(.*?\)", "", cell[:200]))]
        for cells in rows
        if len(cells) > 1
    ]
    # A lone `1.5 2.5` is two columns, and not a position in one cell.
    numeric = [cells for cells in rows if is_data(cells) and (len(cells) > 1 or "(" in cells[0])]
    even = max(Counter(map(len, numeric)).values(), default=0)
    # Spaces split "1, 2" and "1; 2" into numbers too, so they must do better than the others to win.
    splits = any(len(cells) > 1 for cells in rows)
    return any(map(is_header, whole)), even - (separator == " ") / 2 if splits or even else -1, splits


def _split(text: str, separator: str, where: str) -> Iterator[Row]:
    lines: Iterable[str] = ("\n" if line.startswith("```") else line for line in io.StringIO(text))
    if separator == " ":
        lines = (line.replace("\t", " ").strip().removesuffix(";").rstrip() + "\n" for line in lines)
    reader = csv.reader(itertools.chain(lines, ["\n", _END]), delimiter=separator, skipinitialspace=True)
    number, width = 1, 2
    try:
        for raw in reader:
            if raw == [_END]:
                return
            # A stray quote swallows the rows after it, up to the next quote or the end of the file.
            inner = (
                [line for cell in raw for line in cell.split("\n")[1:]] if reader.line_num > number else []
            )
            if inner and (inner[-1] == _END or any(_is_row(line, separator, width) for line in inner)):
                raise InputError(f"{where}, row {number}: a quote is not closed")
            cells = [clean(cell) for cell in (_with_units_joined(raw) if separator == " " else raw)]
            if filled(cells):
                yield number, cells
                width = len(cells)
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{where}, row {number}: a quote is not closed, or a cell is huge: {error}"
        ) from None


def _with_units_joined(words: list[str]) -> list[str]:
    """Spaces split the header `X (m)` in two."""
    cells: list[str] = []
    for word in words:
        if cells and word.startswith(("(", "[")) and unit_named(word.strip("()[]").casefold()):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _is_row(line: str, separator: str, width: int) -> bool:
    cells = line.split(separator)
    return len(cells) == width and is_data(cells)


def frame_rows(frame: Any) -> list[Row]:
    """A pandas frame's header and rows, counted from 1. An index with a name or with text is a column."""
    if any(frame.index.names):
        frame = frame.reset_index(drop=any(name in frame.columns for name in frame.index.names))
    elif frame.index.inferred_type == "string" and "id" not in frame.columns:
        frame = frame.reset_index(names="id")
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = [(number, [clean(cell) for cell in row]) for number, row in enumerate(cells, start=1)]
    named = not all(isinstance(name, int) for name in frame.columns)
    header: list[Row] = [(0, [clean(str(name)) for name in frame.columns])] if named else []
    return header + [row for row in rows if filled(row[1])]
