"""The report's charts as Altair objects: they show in a notebook, and save as SVG and PNG."""

import math
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real

import altair as alt

from pareto_wsn.decide.choosing import knee
from pareto_wsn.decide.comparison.result import Comparison
from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError
from pareto_wsn.network.graph import Network
from pareto_wsn.network.routing import routing_tree
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.diagnosis import why_infeasible
from pareto_wsn.problem.faults import shown
from pareto_wsn.problem.front import Point
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.report import theme
from pareto_wsn.report.comparison_charts import attainment_chart, history_chart
from pareto_wsn.report.ground import Ground
from pareto_wsn.report.map_rows import ground_rows, on_floor, plan_rows
from pareto_wsn.report.maps import map_chart
from pareto_wsn.report.metric_charts import metric_chart, metrics_of
from pareto_wsn.report.plans import plans_of
from pareto_wsn.report.recommendation import roles
from pareto_wsn.report.staircase import staircase_chart
from pareto_wsn.report.theme import Options


@checked
def front_chart(
    front: Front, *, budget: float | Decimal | None = None, width: int = 560, height: int = 320
) -> alt.LayerChart:
    """The front as a staircase, with the gap to its lower bound. Points above `budget` are greyed out."""
    if budget is not None and not (isinstance(budget, Real | Decimal) and 0 <= float(budget) < math.inf):
        raise InputError(f"budget: {shown(budget)} is not a finite amount of 0 or more")
    limit = None if budget is None else float(budget)
    _check_pixels(width=width, height=height)
    return staircase_chart(front, roles(front), width=width, height=height, budget=limit)


@checked
def topology_chart(
    source: Front | Instance,
    plan: Point | Sequence[Sensor] | None = None,
    *,
    routing: bool = False,
    settings: NetworkSettings | None = None,
    size: int = 520,
) -> alt.LayerChart | alt.VConcatChart:
    """The map of a plan at true scale, `size` pixels along its longer side; one for each floor.

    A front's plan is its knee by default, and an infeasible front shows what is at fault. With
    `routing`, the routing tree by load replaces the links, and cut sensors are ringed.
    """
    _check_pixels(size=size)
    instance = source.instance if isinstance(source, Front) else source
    if plan is None and isinstance(source, Front) and source.points:
        plan = knee(source.points)
    ground = Ground(
        instance,
        why_infeasible(source) if isinstance(source, Front) and source.status == "infeasible" else (),
    )
    tables = ground_rows(ground)
    if plan is not None:
        network = Network.of(instance, plan.sensors if isinstance(plan, Point) else plan)
        tables |= plan_rows(
            ground, network, routing_tree(network, settings) if routing or network.connected else None
        )
        if routing:
            del tables["links"]
        elif tables["links"]:  # if there are too many to draw, the tree stands in for them
            del tables["routes"], tables["cuts"]
    maps = [
        map_chart(
            ground,
            {name: {"values": on_floor(rows, floor)} for name, rows in tables.items() if rows},
            size=size,
            in_page=False,
            legend=floor == ground.floors[-1],
        )
        for floor in ground.floors
    ]
    description = "Map of the candidate sites and the targets" if plan is None else "Map of the plan"
    if len(maps) == 1:
        return maps[0].properties(description=description)
    titled = [
        chart.properties(title=theme.title(f"Floor {n}"))
        for n, chart in zip(ground.floors, maps, strict=True)
    ]
    return alt.VConcatChart(vconcat=titled, resolve=theme.OWN_SCALES, description=f"{description}, by floor")


@checked
def metrics_chart(front: Front, *, settings: NetworkSettings | None = None) -> alt.ConcatChart:
    """Robustness, lifetime, overall cost and topology along the front, a panel for each."""
    plans = plans_of(front, settings)
    panels = [
        metric_chart(plans, metric, width=180).properties(title=theme.title(metric.title, metric.meaning))
        for metric in metrics_of(plans)
    ]
    return alt.concat(*panels, columns=4)


@checked
def comparison_chart(front: Front, comparison: Comparison) -> alt.ConcatChart:
    """Each variant's best, median and worst attainment over the front, then convergence against time."""
    if not comparison.runs:
        raise InputError("the comparison has no runs")
    comparison.check_instance(front.instance)
    size: Options = {"width": 360, "height": 240}
    panels = [
        attainment_chart(front, comparison, variant, **size).properties(title=theme.title(variant))
        for variant in comparison.variants
    ]
    panels.append(history_chart(comparison, **size).properties(title=theme.title("Convergence")))
    separate = dict.fromkeys(("color", "strokeDash"), "independent")
    return alt.ConcatChart(concat=panels, columns=2, resolve={"scale": separate})


def _check_pixels(**sizes: float) -> None:
    for name, size in sizes.items():
        if (name, size) != ("width", "container") and not (
            isinstance(size, Real) and 0 < float(size) < math.inf
        ):
            raise InputError(f"{name}: {shown(size)} is not a number of pixels above 0")
