"""Network metrics along the front."""

from collections.abc import Sequence
from typing import NamedTuple

import altair as alt

from pareto_wsn.report import theme
from pareto_wsn.report.plans import Plan
from pareto_wsn.report.staircase import Frame
from pareto_wsn.report.theme import Options, Width, rows_chart
from pareto_wsn.report.wording import rounded

HEIGHT = 100


class Metric(NamedTuple):
    key: str
    title: str
    meaning: str
    whole: bool = False


METRICS = (
    Metric("worst_dark_targets", "Worst single failure", "Targets that then go unwatched", whole=True),
    Metric("cut_sensors", "Cut sensors", "Each cuts others off if it fails", whole=True),
    Metric("uncovered_targets", "Left uncovered", "Targets, with no failure", whole=True),
    Metric("lifetime_days", "Lifetime", "Days until the first battery dies"),
    Metric("overall_cost", "Overall cost", "For ranking only; not optimised"),
    Metric("max_hops", "Most hops", "On the shortest routes", whole=True),
    Metric("mean_degree", "Neighbours", "Of a sensor, on average"),
    Metric("mean_edge_length", "Link length", "On average, as the radio counts it"),
    Metric("energy_per_round_joules", "Energy", "Joules for one round of reports"),
)


def metrics_of(plans: Sequence[Plan]) -> list[Metric]:
    """Those that every plan has: with no lengths, for one, there is no energy."""
    currency = plans[0].network.instance.currency if plans else None
    return [
        metric._replace(title=f"{metric.title} ({currency})") if currency and "cost" in metric.key else metric
        for metric in METRICS
        if all(plan.metrics.get(metric.key) is not None for plan in plans)
    ]


def metric_chart(
    plans: Sequence[Plan], metric: Metric, *, width: Width, linked: bool = False
) -> alt.LayerChart:
    """One metric against the count. If `linked`, a page rings a point by the parameter `selected`."""
    heights = [plan.metrics[metric.key] for plan in plans]
    rows = [
        {"index": index, "count": plan.point.count, "value": value, "shown": rounded(value)}
        for index, (plan, value) in enumerate(zip(plans, heights, strict=True))
    ]
    frame = Frame.around((plan.point.count, plan.point.cost) for plan in plans)
    top = max(heights, default=0) * 1.12 or 1
    look: Options = {"title": None, "tickCount": 3, "domain": False, "labelFontSize": 11, "minExtent": 36}
    axis = theme.whole_axis(**look) if metric.whole else theme.axis(**look, format=",~r")
    values = rows_chart(rows).encode(
        x=frame.x().axis(theme.whole_axis(grid=False, tickCount=4, labelFontSize=11, titleFontSize=11)),
        y=alt.Y("value:Q", axis=axis, scale=theme.exactly(0, top)),
    )
    line = values.mark_line(color=theme.FAINT, strokeWidth=1.5, aria=False)
    dots = values.mark_circle(size=42 if len(rows) < 25 else 12, color=theme.BLUE, opacity=1).encode(
        tooltip=theme.tooltips(count="Sensors", shown=metric.title),
        description=alt.value(alt.ExprRef("datum.count + ' sensors: ' + datum.shown")),
    )
    size: Options = {"width": width, "height": HEIGHT, "description": f"{metric.title}, for each plan"}
    if not linked:
        return alt.LayerChart(layer=[line, dots], **size)
    ring = values.transform_filter("datum.index == selected").mark_point(
        size=170, color=theme.INK, fill="white", strokeWidth=1.5, opacity=1, aria=False
    )
    selected = alt.VariableParameter(name="selected", value=-1)
    return alt.LayerChart(layer=[line, ring, dots], params=[selected], **size)
