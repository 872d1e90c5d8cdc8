"""The front as a staircase, with the room that its bounds leave for better plans."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

import altair as alt

from pareto_wsn.decide.comparison.result import Pair
from pareto_wsn.decide.front import Front
from pareto_wsn.problem.amounts import gap_text
from pareto_wsn.problem.wording import counted
from pareto_wsn.report import theme
from pareto_wsn.report.theme import Rows, Width, rows_chart
from pareto_wsn.report.wording import MoneyFormat, cost_title

PROVEN, UNPROVEN, GAP = "Proven", "Not proven", "Room for a cheaper plan"
Roles = Mapping[int, Sequence[str]]
CROWDED = 40  # points; beyond it their marks shrink
_TOOLTIP = {
    "count": "Sensors",
    "price": "Cost",
    "status": "Status",
    "bound": "No plan this small costs less than",
}


@dataclass(frozen=True)
class Frame:
    """The ranges of the count and cost axes."""

    left: float
    right: float
    bottom: float
    top: float
    currency: str | None = None

    @classmethod
    def around(cls, pairs: Iterable[Pair], currency: str | None = None) -> Self:
        counts, costs = zip(*[(count, float(cost)) for count, cost in pairs] or [(1, 1.0)], strict=True)
        across = max(0.04 * (max(counts) - min(counts)), 0.5 if max(counts) > min(counts) else 1.5)
        up = 0.12 * ((max(costs) - min(costs)) or max(costs) or 1)
        return cls(
            min(counts) - across, max(counts) + across, min(costs) - 1.4 * up, max(costs) + up, currency
        )

    def x(self) -> alt.X:
        scale = theme.exactly(self.left, self.right)
        return alt.X("count:Q", scale=scale, title="Sensors", axis=theme.whole_axis(grid=False))

    def y(self) -> alt.Y:
        scale = theme.exactly(self.bottom, self.top)
        axis = theme.axis(tickCount=5, domain=False, labelExpr="datum.value < 0 ? '' : datum.label")
        return alt.Y("cost:Q", scale=scale, title=cost_title(self.currency), axis=axis)

    def steps(self, pairs: Sequence[Pair]) -> Rows:
        """A staircase's corners, and its last step carried to the right edge."""
        rows = [{"count": float(count), "cost": float(cost)} for count, cost in pairs]
        return rows + [row | {"count": self.right} for row in rows[-1:]]


def pairs_of(front: Front) -> list[Pair]:
    return [(point.count, point.cost) for point in front.points]


def lower_staircase(front: Front) -> list[Pair]:
    """Steps of the lower bound. Without stored ones, each point's bound holds for all smaller counts too."""
    if front.status == "optimal" or front.count_bound is None:
        return pairs_of(front)
    if front.bounds:
        return [(bound.count, bound.lower_bound) for bound in front.bounds]
    starts = [front.count_bound, *(point.count + 1 for point in front.points)]
    floor = front.cost_bound or Decimal(0)
    return list(zip(starts, [*(point.lower_bound for point in front.points), floor], strict=True))


def gap_rows(front: Front, frame: Frame) -> Rows:
    """Both staircases at each count where either steps; none if they coincide.

    Left of the first point no cost is known, so there the gap is open to the top.
    """
    upper: dict[float, Decimal] = dict(pairs_of(front))
    lower: dict[float, Decimal] = dict(lower_staircase(front))
    counts = sorted(count for count in upper.keys() | lower.keys() if count < frame.right)
    rows, cost, bound = [], frame.top, frame.top
    for count in (*counts, frame.right):
        cost, bound = float(upper.get(count, cost)), float(lower.get(count, bound))
        rows.append({"count": count, "cost": cost, "bound": min(bound, cost)})
    return rows if any(row["bound"] < row["cost"] for row in rows) else []


def point_rows(front: Front, roles: Roles) -> Rows:
    money = MoneyFormat.of(front.instance)
    return [
        {
            "index": index,
            "count": point.count,
            "cost": float(point.cost),
            "price": money(point.cost),
            "status": PROVEN if point.proven else UNPROVEN,
            "bound": f"{money(point.lower_bound)} (gap {gap_text(point.gap)})",
            "role": roles.get(index, [""])[0],
            "spoken": f"{counted(point.count, 'sensor')} for {money(point.cost)}",
        }
        for index, point in enumerate(front.points)
    ]


def staircase_chart(
    front: Front,
    roles: Roles,
    *,
    width: Width,
    height: int,
    budget: float | None = None,
    linked: bool = False,
) -> alt.LayerChart:
    """If `linked`, a page moves the limits `budget` and `most`, and the indices `selected` and `other`."""
    frame, rows = _frame(front), point_rows(front, roles)
    points = rows_chart(rows).encode(x=frame.x(), y=frame.y())
    size = 90 if len(rows) <= CROWDED else 30
    limit = "budget" if linked else json.dumps(budget)
    ruled_out = (
        f"isValid({limit}) && datum.cost > {limit}" + " || isValid(most) && datum.count > most" * linked
    )
    steps = rows_chart(frame.steps(pairs_of(front))).encode(x=frame.x(), y=frame.y())
    layers = [
        _band(gap_rows(front, frame), frame),
        *_budget_layers(frame, limit),
        steps.mark_line(interpolate="step-after", color=theme.MUTED, strokeWidth=1.5, aria=False),
        *([_rings(points, size + 330)] if linked else []),
        points.mark_point(size=size, strokeWidth=2, opacity=1, cursor="pointer").encode(
            **_status_encoding(rows, ruled_out),
            description=alt.value(alt.ExprRef("datum.spoken + ', ' + datum.status")),
            tooltip=theme.tooltips(**_TOOLTIP),
        ),
        _role_labels(points, rows, frame),
    ]
    chart = alt.LayerChart(layer=layers, width=width, height=height, resolve=theme.OWN_SCALES)
    chart.description = f"Cost against the number of sensors, for {counted(len(rows), 'plan')}"
    if linked:
        values = {"budget": None, "most": None, "selected": -1, "other": -1}
        chart.params = [alt.VariableParameter(name=name, value=value) for name, value in values.items()]
    return chart


def _rings(points: alt.Chart, size: int) -> alt.Chart:
    dashed = alt.StrokeDashValue([1, 0], condition={"test": "datum.index == other", "value": [3, 2]})
    return (
        points.transform_filter("datum.index == selected || datum.index == other")
        .mark_point(size=size, stroke=theme.INK, strokeWidth=1.5, fill="white", opacity=1, aria=False)
        .encode(strokeDash=dashed)
    )


def _frame(front: Front) -> Frame:
    """Around both staircases, but a weak bound on the count may not squeeze the points into a corner."""
    pairs, lower = pairs_of(front), lower_staircase(front)
    if not pairs:
        return Frame.around(lower, front.instance.currency)
    first, last = pairs[0][0], pairs[-1][0]
    least = first - max(2, (last - first) // 4)
    bounds = ((min(max(count, least), last), cost) for count, cost in lower)
    return Frame.around([*pairs, *bounds], front.instance.currency)


def _status_encoding(rows: Rows, too_dear: str) -> dict[str, Any]:
    """Filled circles against hollow diamonds, so that the difference survives without colour."""
    looks = {PROVEN: ("circle", theme.BLUE, theme.BLUE), UNPROVEN: ("diamond", theme.RED, "white")}
    shown = [status for status in looks if any(row["status"] == status for row in rows)] or [PROVEN]
    legend = (
        theme.legend(shown, symbolStrokeWidth=2, direction="vertical", room=0) if UNPROVEN in shown else None
    )

    shapes, strokes, fills = (
        alt.Scale(domain=shown, range=list(parts)) for parts in zip(*(looks[s] for s in shown), strict=True)
    )
    pale_rim, pale = ({"test": too_dear, "value": colour} for colour in (theme.FAINT, theme.GRID))
    return {
        "shape": alt.Shape("status:N", scale=shapes, legend=legend),
        "stroke": alt.Stroke("status:N", scale=strokes, legend=legend, condition=pale_rim),
        "fill": alt.Fill("status:N", scale=fills, legend=legend, condition=pale),
    }


def _band(gaps: Rows, frame: Frame) -> alt.Chart:
    legend = theme.legend([GAP], symbolType="square") if gaps else None
    colour = alt.Color("what:N", scale=alt.Scale(range=[theme.SAND]), legend=legend)
    return (
        rows_chart([row | {"what": GAP} for row in gaps])
        .mark_area(interpolate="step-after", opacity=1, clip=True, aria=False)
        .encode(x=frame.x(), y=frame.y(), y2="bound:Q", color=colour)
    )


def _budget_layers(frame: Frame, limit: str) -> list[alt.Chart]:
    level = (
        rows_chart([{"top": frame.top}])
        .transform_filter(f"isValid({limit}) && {limit} < {frame.top!r}")
        .transform_calculate(cost=f"max({limit}, {frame.bottom!r})")
        .encode(y=frame.y())
    )
    return [
        level.mark_rect(color=theme.FAINT, opacity=0.22, aria=False).encode(y2="top:Q"),
        level.mark_rule(color=theme.INK, strokeDash=[4, 3], aria=False),
        level.mark_text(text="Budget", x="width", align="right", dx=-4, dy=-8, color=theme.MUTED, aria=False),
    ]


def _role_labels(points: alt.Chart, rows: Rows, frame: Frame) -> alt.Chart:
    # An end's label gives way to that of a point close by.
    across, up = 0.25 * (frame.right - frame.left), 0.07 * (frame.top - frame.bottom)
    hidden = [
        end["index"]
        for end in (*rows[:1], *rows[-1:])
        for row in rows[1:-1]
        if row["role"] and abs(row["count"] - end["count"]) < across and abs(row["cost"] - end["cost"]) < up
    ]
    # Above and to the right of a point there is always room, except near the right edge.
    turned = f"datum.count > {frame.left + 0.7 * (frame.right - frame.left)!r}"
    return (
        points.transform_filter(f"datum.role && indexof({hidden}, datum.index) < 0")
        .mark_text(
            align=alt.ExprRef(f"{turned} ? 'right' : 'left'"),
            dx=alt.ExprRef(f"{turned} ? 8 : 10"),
            dy=alt.ExprRef(f"{turned} ? 21 : -16"),
            color=theme.INK,
            fontSize=12,
            fontWeight=600,
            aria=False,
        )
        .encode(text="role:N")
    )
