"""How a large record shows itself: one line at a prompt, and a short table in a notebook."""

from collections.abc import Sequence
from html import escape

MOST_ROWS = 12
MOST_LETTERS = 60

Rows = Sequence[dict[str, object]]


class Displayed:
    """Goes before Record among a class's bases, whose own repr would spell out every site and sensor."""

    def _headline(self) -> str:
        raise NotImplementedError

    def _rows(self) -> Rows:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._headline()}>"

    __str__ = __repr__

    def _repr_html_(self) -> str:
        return f"<p><b>{type(self).__name__}</b>: {_text(self._headline())}</p>{_table(self._rows())}"


def named(name: str | None, facts: Sequence[str]) -> str:
    return ", ".join([repr(_shortened(name)), *facts] if name else facts)


def _table(rows: Rows) -> str:
    """The first and last rows of a long table. A column that is empty throughout is left out."""
    if not rows:
        return ""
    columns = [column for column in rows[0] if any(row[column] is not None for row in rows)]
    half, hidden = MOST_ROWS // 2, len(rows) - MOST_ROWS
    shown = [*rows[:half], *rows[-half:]] if hidden > 0 else rows
    lines = [_line("td", [row[column] for column in columns]) for row in shown]
    if hidden > 0:
        lines.insert(half, f'<tr><td colspan="{len(columns)}">and {hidden:,} more</td></tr>')
    return f"<table><thead>{_line('th', columns)}</thead><tbody>{''.join(lines)}</tbody></table>"


def _line(tag: str, cells: Sequence[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{_text(_shortened(_cell(cell)))}</{tag}>" for cell in cells) + "</tr>"


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def _shortened(text: str) -> str:
    return text if len(text) <= MOST_LETTERS else text[: MOST_LETTERS - 3] + "..."


def _text(text: str) -> str:
    """Notebooks typeset what stands between two dollar signs, unless each is in an element of its own."""
    return escape(text).replace("$", "<span>$</span>")
