"""A cell as its reader sees it, and whether it equals a value that rows are filtered by."""

import unicodedata
from decimal import Decimal, InvalidOperation
from typing import Any

from pareto_wsn.files.tables.cells import clean

_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2010\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u2018\u2019", "'")
    | dict.fromkeys("\xad\u200b\u200e\u200f\u2060\ufeff")
)


def as_text(cell: Any) -> str | None:
    """A spreadsheet stores the id 12 as the number 12.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return None if cell is None else str(cell)


def matches(cell: Any, wanted: Any) -> bool:
    text = as_text(cell) or ""
    if _as_it_looks(text) == _as_it_looks(as_text(clean(wanted)) or ""):
        return True
    if isinstance(cell, str) and isinstance(wanted, str):
        return False  # as text, 007 is not 7
    try:
        return Decimal(text) == Decimal(str(wanted))
    except InvalidOperation:
        return False


def _as_it_looks(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    return " ".join(text.casefold().split())
