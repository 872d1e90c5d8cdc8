"""The report's charts as Altair objects: they show in a notebook, and save as SVG and PNG."""

import math
from collections.abc import Sequence
from decimal import Decimal

import altair as alt

from pareto_wsn.decide.choosing import knee
from pareto_wsn.decide.comparison.result import Comparison
from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError
from pareto_wsn.network.graph import Network
from pareto_wsn.network.routing import routing_tree
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.diagnosis import diagnose
from pareto_wsn.problem.front import Point
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.report import theme
from pareto_wsn.report.comparison_charts import attainment_chart, history_chart
from pareto_wsn.report.map_rows import ground_rows, plan_rows
from pareto_wsn.report.maps import TABLES, map_chart
from pareto_wsn.report.metric_charts import METRICS, metric_chart
from pareto_wsn.report.plans import plans_of
from pareto_wsn.report.staircase import staircase_chart
from pareto_wsn.report.theme import Options


def front_chart(
    front: Front, *, budget: float | Decimal | None = None, width: int = 560, height: int = 320
) -> alt.LayerChart:
    """The front as a staircase, with the gap to its lower bound. Points above `budget` are greyed out."""
    if budget is not None and not 0 <= float(budget) < math.inf:
        raise InputError(f"budget: {budget} is not a finite amount of 0 or more")
    limit = None if budget is None else float(budget)
    return staircase_chart(front, width=width, height=height, budget=limit)


def topology_chart(
    source: Front | Instance,
    plan: Point | Sequence[Sensor] | None = None,
    *,
    routing: bool = False,
    settings: NetworkSettings | None = None,
    size: int = 520,
) -> alt.LayerChart:
    """The map of a plan at true scale, `size` pixels along its longer side.

    A front's plan is its knee by default, and an infeasible front shows the targets at fault. With
    `routing`, the routing tree by load replaces the links, and cut sensors are ringed.
    """
    instance = source.instance if isinstance(source, Front) else source
    if plan is None and isinstance(source, Front) and source.points:
        plan = knee(source.points)
    infeasible = isinstance(source, Front) and source.status == "infeasible"
    tables = ground_rows(instance, diagnose(instance) if infeasible else ())
    if plan is not None:
        network = Network.of(instance, plan.sensors if isinstance(plan, Point) else plan)
        tables |= plan_rows(
            network, routing_tree(network, settings) if routing or network.connected else None
        )
        if routing:
            del tables["links"]
        elif tables["links"]:  # if there are too many to draw, the tree stands in for them
            del tables["routes"], tables["cuts"]
    sources = {name: {"values": tables.get(name, [])} for name in TABLES}
    return map_chart(instance, sources, size=size, in_page=False)


def metrics_chart(front: Front, *, settings: NetworkSettings | None = None) -> alt.ConcatChart:
    """Robustness, lifetime, overall cost and topology along the front, a panel for each."""
    plans = plans_of(front, settings)
    panels = [
        metric_chart(plans, metric, width=180).properties(title=theme.title(metric.title, metric.meaning))
        for metric in METRICS
    ]
    return alt.concat(*panels, columns=4)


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
