"""The look that all charts share. The colours are Okabe and Ito's, which the colour-blind can tell apart."""

from collections.abc import Sequence
from typing import Any, Literal

import altair as alt

Options = dict[str, Any]
Rows = list[dict[str, Any]]
Width = int | Literal["container"]

INK = "#1c2733"
MUTED = "#5b6773"
FAINT = "#b9c1c9"
LINE = "#dfe3e7"
GRID = "#e9ecef"
BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
RED = "#d55e00"
PINK = "#cc79a7"
SKY = "#56b4e9"
SAND = "#fbe9c6"
PALETTE = (BLUE, ORANGE, GREEN, PINK, SKY, RED, "#000000")
FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Liberation Sans", Arial, sans-serif'

_LONGEST_LINE = 36  # characters of a legend, which a phone has room for
_TEXT: Options = {"labelColor": MUTED, "titleColor": MUTED, "labelFontSize": 12, "titleFontSize": 12}
_LEGEND: Options = _TEXT | {"orient": "bottom", "titleFontWeight": "normal"}
_AXIS: Options = _TEXT | {
    "titleFontWeight": "normal",
    "titlePadding": 8,
    "labelPadding": 6,
    "gridColor": GRID,
    "domainColor": FAINT,
    "ticks": False,
}
PAGE_CONFIG = {"font": FONT, "background": None, "view": {"stroke": None}, "axis": _AXIS, "legend": _LEGEND}

# Layers that keep their own scales do not take on the colours of a chart that they are concatenated with.
OWN_SCALES = {"scale": dict.fromkeys(("color", "fill", "stroke", "shape"), "independent")}


def axis(**options: Any) -> alt.Axis:
    """A styled axis. Altair cannot concatenate charts that carry a config, so the style travels here."""
    return alt.Axis(**_AXIS | options)


def legend(labels: Sequence[str], *, room: int = 48, **options: Any) -> alt.Legend:
    """As many columns as fit in `room` characters. A long label wraps, and none is cut short."""
    longest = max(map(len, labels), default=0)
    if longest > _LONGEST_LINE:
        lines = f"regexp('(.{{1,{_LONGEST_LINE}}})(?: |$)|(.{{{_LONGEST_LINE}}})', 'g')"
        options["labelExpr"] = f"split(trim(replace(datum.label, {lines}, '$1$2\\n')), '\\n')"
    columns = max(room // (min(longest, _LONGEST_LINE) + 4), 1)
    layout: Options = {"title": None, "labelLimit": 0, "columns": columns}
    return alt.Legend(**_LEGEND | layout | options)


def title(text: str, subtitle: str = "") -> alt.TitleParams:
    return alt.TitleParams(text, subtitle=subtitle, anchor="start", color=INK, subtitleColor=MUTED)


def whole_axis(**options: Any) -> alt.Axis:
    """An axis for counts, which never labels a fraction."""
    return axis(tickMinStep=1, format=",~f", labelExpr="datum.value % 1 ? '' : datum.label", **options)


def exactly(low: float, high: float) -> alt.Scale:
    return alt.Scale(domain=[low, high], nice=False, zero=False)


def tooltips(**titles: str) -> list[alt.Tooltip]:
    return [alt.Tooltip(f"{field}:N", title=title) for field, title in titles.items()]


def rows_chart(rows: Rows) -> alt.Chart:
    """A chart of plain rows. Unlike a data frame, they meet no limit on their number."""
    return alt.Chart({"values": rows})
