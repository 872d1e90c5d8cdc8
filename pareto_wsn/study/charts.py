"""The charts of a study's report."""

from collections.abc import Sequence

import altair as alt
import pandas as pd

from pareto_wsn.report import theme
from pareto_wsn.study.summaries import PROVEN, longest_solves, scored_runs

SHORTEST = 0.001  # seconds; a logarithmic axis has no zero


def proofs_chart(frame: pd.DataFrame) -> alt.Chart | None:
    """For each engine, how many fronts were proven within each time."""
    solves = longest_solves(frame)
    times = solves.seconds.dropna().clip(lower=SHORTEST)
    proven = solves[solves.status.isin(PROVEN)]
    if proven.empty:
        return None
    first, last = times.min() / 2, times.max() * 1.5
    rows = []
    for engine, own in solves.groupby("engine", sort=False):
        seconds = sorted(times[proven.index.intersection(own.index)])
        steps = [(first, 0), *((at, count) for count, at in enumerate(seconds, 1)), (last, len(seconds))]
        rows += [{"engine": engine, "seconds": at, "proven": count} for at, count in steps]
    engines = list(solves.engine.unique())
    return (
        theme.rows_chart(rows)
        .mark_line(interpolate="step-after", strokeWidth=2)
        .encode(
            x=alt.X(
                "seconds:Q",
                title="Seconds",
                scale=alt.Scale(type="log", domain=[first, last], nice=False),
                axis=theme.axis(
                    format="~r", tickCount=5, grid=False, labelOverlap="greedy", labelSeparation=12
                ),
            ),
            y=alt.Y(
                "proven:Q",
                title="Fronts proven",
                scale=theme.exactly(0, len(solves) // len(engines)),
                axis=theme.whole_axis(tickCount=5, domain=False),
            ),
            color=_colours("engine", engines),
            order="proven:Q",
        )
        .properties(
            width="container", height=220, description="How many fronts each engine proved in each time"
        )
    )


def hypervolume_chart(frame: pd.DataFrame) -> alt.Chart | None:
    """For each variant, the share of its runs that reach each hypervolume ratio."""
    runs = scored_runs(frame)
    if runs.empty:
        return None
    low, high = min(runs.hypervolume_ratio.min() - 0.01, 0.95), max(runs.hypervolume_ratio.max(), 1) + 0.005
    rows = []
    for variant, own in runs.groupby("variant", sort=False):
        reaching = own.hypervolume_ratio.round(4).value_counts(normalize=True).sort_index()[::-1].cumsum()
        steps = [(max(low, 0), 1.0), *reaching[::-1].items(), (high, 0.0)]
        rows += [{"variant": variant, "ratio": ratio, "share": share} for ratio, share in steps]
    return (
        theme.rows_chart(rows)
        .mark_line(interpolate="step-before", strokeWidth=2)
        .encode(
            x=alt.X(
                "ratio:Q",
                title="Hypervolume ratio",
                scale=theme.exactly(max(low, 0), high),
                axis=theme.axis(tickCount=6, grid=False),
            ),
            y=alt.Y(
                "share:Q", title="Runs that reach it", axis=theme.axis(format="%", tickCount=5, domain=False)
            ),
            color=_colours("variant", list(runs.variant.unique())),
        )
        .properties(
            width="container",
            height=220,
            description="The share of each variant's runs that reach each ratio",
        )
    )


def overlay_chart(labels: Sequence[str]) -> alt.LayerChart:
    """One instance's fronts, a line for each label. The page supplies the rows, and moves `chosen`."""
    loose = alt.Scale(zero=False, padding=16, nice=False)
    base = alt.Chart({"name": "points"}).encode(
        x=alt.X("count:Q", title="Sensors", scale=loose, axis=theme.whole_axis(grid=False)),
        y=alt.Y("cost:Q", title="Cost", scale=loose, axis=theme.axis(tickCount=5, domain=False)),
    )
    coloured = base.encode(color=_colours("label", labels, legend=False))
    facts = {"label": "Values"} if len(labels) > 1 else {}
    facts |= {"count": "Sensors", "price": "Cost", "proof": "Status"}
    ring, hollow = alt.ExprRef("datum.id == chosen ? 1 : 0"), alt.ExprRef("datum.proven ? 0 : 1")
    spoken = alt.ExprRef("join([datum.label, datum.count + ' sensors at ' + datum.price, datum.proof], ' ')")
    layers = [
        coloured.mark_line(interpolate="step-after", strokeWidth=1.5, aria=False),
        coloured.mark_point(size=400, strokeWidth=2.5, opacity=ring, aria=False),
        coloured.mark_circle(size=90, opacity=1, aria=False),
        base.mark_circle(size=40, color="white", opacity=hollow, aria=False),
        base.mark_circle(size=400, opacity=0.001, cursor="pointer").encode(
            tooltip=theme.tooltips(**facts), description=alt.value(spoken)
        ),
    ]
    params, description = (
        [alt.VariableParameter(name="chosen", value="")],
        "Cost against the number of sensors",
    )
    return alt.LayerChart(layer=layers, params=params, height=380, description=description)


def palette(count: int) -> list[str]:
    return [theme.PALETTE[index % len(theme.PALETTE)] for index in range(count)]


def _colours(field: str, values: Sequence[str], legend: bool = True) -> alt.Color:
    scale = alt.Scale(domain=list(values), range=palette(len(values)))
    return alt.Color(f"{field}:N", scale=scale, legend=theme.legend(values) if legend else None)
