"""Heuristic runs against the front: what they attained, and how fast."""

import altair as alt

from pareto_wsn.decide.comparison.result import Comparison
from pareto_wsn.decide.front import Front
from pareto_wsn.report import theme
from pareto_wsn.report.staircase import Frame, pairs_of
from pareto_wsn.report.theme import Options, Rows, Width, rows_chart
from pareto_wsn.report.wording import cost_title

SOLID = [1, 0]
DASHES = (SOLID, [6, 3], [2, 2], [8, 3, 2, 3])
SHORTEST_TIME = 1e-3  # a logarithmic axis has no zero


def attainment_chart(
    front: Front, comparison: Comparison, variant: str, *, width: Width, height: int
) -> alt.LayerChart:
    """What a variant's best run, half of its runs and all of them reached, over the front."""
    reached = comparison.attainment(variant)
    exact = "Exact front" if front.status == "optimal" else "Partial front"
    series = [(exact, pairs_of(front), theme.SKY, SOLID), ("Best", reached.best, theme.INK, SOLID)]
    if len(comparison.runs_of(variant)) > 1:
        series += [
            ("Median", reached.median, theme.RED, DASHES[1]),
            ("Worst", reached.worst, theme.MUTED, DASHES[2]),
        ]
    names, staircases, colours, dashes = map(list, zip(*series, strict=True))
    frame = Frame.around((pair for pairs in staircases for pair in pairs), front.instance.currency)
    steps = [row | {"series": name} for name, pairs, *_ in series for row in frame.steps(pairs)]
    legend = theme.legend(
        names, room=36, symbolType="stroke", symbolStrokeWidth=2.5, symbolSize=300, columnPadding=8
    )
    colour = alt.Color("series:N", scale=alt.Scale(domain=names, range=colours), legend=legend)
    base = rows_chart(steps).encode(x=frame.x(), y=frame.y())
    is_front = f"datum.series == {exact!r}"
    line: Options = {"interpolate": "step-after", "aria": False}
    dash = alt.StrokeDash("series:N", scale=alt.Scale(domain=names, range=dashes), legend=legend)
    corners = base.transform_filter(f"datum.count < {frame.right!r}").encode(
        tooltip=[
            *theme.tooltips(series="Staircase", count="Sensors"),
            alt.Tooltip("cost:Q", title=cost_title(frame.currency), format=","),
        ],
        color=colour,
        description=alt.value(
            alt.ExprRef("datum.series + ': ' + datum.count + ' sensors for ' + datum.cost")
        ),
    )
    crowded = len(front.points) > 40
    layers = [
        base.transform_filter(is_front)
        .mark_line(strokeWidth=6, **line)
        .encode(color=colour, strokeDash=dash),
        corners.transform_filter(is_front).mark_circle(size=30 if crowded else 150, opacity=1),
        base.transform_filter(f"!({is_front})")
        .mark_line(strokeWidth=1.5, **line)
        .encode(color=colour, strokeDash=dash),
        corners.transform_filter(f"!({is_front})").mark_circle(size=8 if crowded else 28, opacity=1),
    ]
    description = f"The lowest cost that {variant} reached with each number of sensors, against the front"
    return alt.LayerChart(layer=layers, width=width, height=height, description=description)


def history_rows(comparison: Comparison) -> Rows:
    return [
        {
            "run": index,
            "variant": run.variant,
            "seed": run.seed,
            "seconds": max(moment.seconds, SHORTEST_TIME),
            "evaluations": moment.evaluations,
            "ratio": moment.hypervolume_ratio,
        }
        for index, run in enumerate(comparison.runs)
        for moment in run.history
        if moment.hypervolume_ratio is not None
    ]


def history_chart(comparison: Comparison, *, width: Width, height: int) -> alt.LayerChart:
    """Each run's hypervolume ratio against time. At 1 it matches the front."""
    rows = history_rows(comparison)
    variants = list(dict.fromkeys(row["variant"] for row in rows))
    legend = theme.legend(
        variants, room=36, symbolType="stroke", symbolStrokeWidth=2.5, symbolSize=300, symbolOpacity=1
    )
    colours = alt.Scale(domain=variants, range=[theme.BLUE, theme.RED, theme.GREEN, theme.PINK])
    seconds = theme.axis(tickCount=4, format="~r", grid=False, labelOverlap=True, labelSeparation=12)
    dashes = alt.Scale(domain=variants, range=DASHES)
    runs = rows_chart(rows).encode(
        color=alt.Color("variant:N", scale=colours, legend=legend),
        x=alt.X(
            "seconds:Q",
            title="Seconds (log scale)",
            scale=alt.Scale(type="log", nice=False, padding=8),
            axis=seconds,
        ),
        y=alt.Y(
            "ratio:Q",
            title="Score (1 matches the front)",
            scale=alt.Scale(zero=False),
            axis=theme.axis(tickCount=5, domain=False),
        ),
    )
    facts = [
        *theme.tooltips(variant="Variant", seed="Seed", evaluations="Evaluations"),
        alt.Tooltip("seconds:Q", title="Seconds", format=".3~r"),
        alt.Tooltip("ratio:Q", title="Score (hypervolume ratio)", format=".4f"),
    ]
    layers = [
        rows_chart([{"ratio": 1}]).mark_rule(color=theme.INK, aria=False).encode(y="ratio:Q"),
        runs.mark_line(interpolate="step-after", strokeWidth=1.4, opacity=0.75, aria=False).encode(
            strokeDash=alt.StrokeDash("variant:N", scale=dashes, legend=legend), detail="run:N"
        ),
        runs.mark_circle(size=12, aria=False).encode(tooltip=facts),
    ]
    description = "Each run's score against time; at 1 it matches the front"
    return alt.LayerChart(layer=layers, width=width, height=height, description=description)
