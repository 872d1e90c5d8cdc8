"""CSV that a spreadsheet opens without running any of it."""

import csv
import io
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

# Text that already starts with apostrophes before such a sign gets one more, so that `unguard` is exact.
_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r\n])")


def csv_text(header: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    """A table in which text stays text, numbers stay numbers and None is an empty cell."""
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in (header, *rows))
    return text.getvalue()


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """The text that `guard` was given."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _cell(value: Any) -> Any:
    if isinstance(value, Decimal):
        return f"{value:f}"
    return guard(value) if isinstance(value, str) else value
