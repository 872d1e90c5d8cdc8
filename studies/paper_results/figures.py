"""The paper's Figures 1 to 5, from our fronts."""

from collections import Counter
from collections.abc import Sequence

import altair as alt
import pandas as pd
import vl_convert

from pareto_wsn.decide.front import Front
from pareto_wsn.report import theme
from pareto_wsn.report.charts import topology_chart
from pareto_wsn.report.embedding import chart_spec
from pareto_wsn.study.charts import palette
from studies.paper_results.fronts import MODELS, end_of, place

BARS = {
    "figure1-sensors.svg": ("count", "Sensors"),
    "figure2-degree.svg": ("mean_degree", "Mean degree"),
    "figure3-edge-length.svg": ("mean_edge_length", "Mean edge length"),
}
MAPS = {"figure4-gmc-topologies.svg": "GMc", "figure5-gms-topologies.svg": "GMs"}


def figures(fronts: Sequence[Front], ends: pd.DataFrame) -> dict[str, alt.TopLevelMixin]:
    shown = examples(fronts)
    bars = {name: _bars(ends, *measure) for name, measure in BARS.items()}
    return bars | {name: _maps(shown, model) for name, model in MAPS.items()}


def svg(chart: alt.TopLevelMixin) -> str:
    spec = chart_spec(chart) | {"config": theme.PAGE_CONFIG | {"background": "white"}}
    return vl_convert.vegalite_to_svg(spec)


def examples(fronts: Sequence[Front]) -> list[Front]:
    """For each side, the first by name of the fronts with the most types."""
    chosen: dict[int, Front] = {}
    for front in sorted(fronts, key=lambda front: (-len(front.instance.types), front.instance.name)):
        chosen.setdefault(place(front)["side"], front)
    return [chosen[side] for side in sorted(chosen)]


def _bars(ends: pd.DataFrame, measure: str, title: str) -> alt.FacetChart:
    base = alt.Chart().encode(
        x=alt.X("types:O", title="Types", axis=theme.axis(labelAngle=0)),
        xOffset=alt.XOffset("model:N", sort=MODELS),
    )
    scale = alt.Scale(domain=MODELS, range=palette(len(MODELS)))
    means = base.mark_bar(aria=False).encode(
        y=alt.Y(f"mean({measure}):Q", title=title, axis=theme.axis(domain=False, tickCount=5)),
        color=alt.Color("model:N", scale=scale, legend=theme.legend(MODELS)),
    )
    draws = base.mark_tick(color=theme.INK, opacity=0.55, aria=False).encode(y=f"{measure}:Q")
    header = alt.Header(labelExpr="datum.value + ' x ' + datum.value", labelFontSize=13, title=None)
    note = "Bars are means and ticks are draws. GMc has the least cost found, and GMs the fewest sensors."
    rows = ends[["side", "types", "model", measure]].to_dict("records")
    return (
        alt.layer(means, draws, data={"values": rows})
        .properties(width=170, height=220)
        .facet(column=alt.Column("side:O", header=header), title=theme.title(title, note))
    )


def _maps(fronts: Sequence[Front], model: str) -> alt.ConcatChart:
    panels = []
    for front in fronts:
        point = end_of(front, model)
        mix = " + ".join(f"{n} {name}" for name, n in sorted(Counter(s.type for s in point.sensors).items()))
        facts = (
            f"{point.count} sensors ({mix}), cost {point.cost}, {'proven' if point.proven else 'not proven'}"
        )
        title = theme.title(f"{model} on {front.instance.name}", facts)
        panels.append(topology_chart(front, point, size=340).properties(title=title))
    return alt.concat(*panels, columns=2)
