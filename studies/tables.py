"""Tables in Markdown, for the documentation and the reports."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["--:"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(_cell, line)) + " |" for line in lines)


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    return "" if pd.isna(value) else f"{value:,.2f}".rstrip("0").rstrip(".")
