"""CSV that a spreadsheet shows rightly, and opens without running any of it."""

import csv
import io
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

# Where Excel splits on semicolons it overlooks our quotes, so a cell may also start inside a text.
# Text that already has apostrophes before a sign gets one more, so that `unguard` is exact.
_SIGN = r"""'*[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20]"""
_FORMULA = re.compile(rf"^(?='*[\t\r\n])|(?:^|(?<=[;\r\n]))(?={_SIGN})")
_NEGATIVE = re.compile(r"-[0-9]+([.,][0-9]+)?([eE][+-]?[0-9]+)?")


def csv_text(header: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    """A table in which text stays text, numbers stay numbers and None is an empty cell."""
    text = io.StringIO()
    csv.writer(text).writerows([_cell(*item) for item in enumerate(row)] for row in (header, *rows))
    return text.getvalue()


def marked_as_utf8(text: str) -> str:
    """Excel reads a file with no byte order mark in the local code page, which is right only for ASCII."""
    return text if text.isascii() else f"\ufeff{text}"


def guard(text: str) -> str:
    """Put an apostrophe wherever a spreadsheet could see the start of a formula."""
    return _FORMULA.sub("'", text)


def unguard(text: str) -> str:
    """The text that `guard` was given."""
    return re.sub("'", lambda mark: "" if _FORMULA.match(text, mark.start()) else "'", text)


def _cell(column: int, value: Any) -> Any:
    if isinstance(value, Decimal):
        return f"{value:f}"
    # Split on semicolons, a row is one cell, and a minus sign at its start would make it a formula.
    if not isinstance(value, str) or (column and _NEGATIVE.fullmatch(value)):
        return value
    return guard(value)
