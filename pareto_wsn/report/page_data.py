"""What a page's script needs of one front, packed so that a large one stays small."""

import re
from collections.abc import Sequence
from typing import Any

from pareto_wsn.decide.front import Front
from pareto_wsn.files.plan.writing import plan_table
from pareto_wsn.files.tables.safe_csv import csv_text
from pareto_wsn.problem.diagnosis import Reason
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.report.embedding import chart_spec
from pareto_wsn.report.map_rows import ground_rows, later_neighbours, node_rows, sensor_rows
from pareto_wsn.report.maps import TABLES, map_chart
from pareto_wsn.report.metric_charts import METRICS, metric_chart
from pareto_wsn.report.plans import Plan
from pareto_wsn.report.staircase import staircase_chart
from pareto_wsn.report.theme import Rows
from pareto_wsn.report.wording import MoneyFormat, knee_index


def page_data(front: Front, plans: Sequence[Plan], reasons: Sequence[Reason]) -> dict[str, Any]:
    instance, data = front.instance, packed_map(front.instance, reasons)
    if not plans:
        return data
    charted = METRICS if len(plans) > 1 else ()
    header, rows = plan_table(list(_placements(plans).values()), instance)
    return data | {
        "front": chart_spec(
            staircase_chart(front, width="container", height=270 if plans[1:] else 120, linked=True)
        ),
        "metrics": [chart_spec(metric_chart(plans, m, width="container", linked=True)) for m in charted],
        "knee": knee_index(front),
        "decimals": MoneyFormat.of(instance).places,
        "fileStem": re.sub(r"\W+", "-", instance.name or "").strip("-")[:60] or "plan",
        "csv": {"header": csv_text(header, []), "lines": [csv_text(row, []) for row in rows]},
        **packed_plans(instance, plans),
    }


def packed_map(instance: Instance, reasons: Sequence[Reason] = ()) -> dict[str, Any]:
    chart = map_chart(instance, {name: {"name": name} for name in TABLES}, size=500, in_page=True)
    ground = {name: _columns(rows) for name, rows in ground_rows(instance, reasons).items()}
    return {"map": chart_spec(chart), "ground": ground}


def packed_plans(instance: Instance, plans: Sequence[Plan]) -> dict[str, Any]:
    """In the form that maps.js unpacks. Plans share many placements, so each is stored once."""
    used = _placements(plans)
    numbers = {key: number for number, key in enumerate(used)}
    packed = [
        {
            "count": plan.point.count,
            "cost": plan.point.cost,
            "placements": [numbers[_key(sensor)] for sensor in plan.point.sensors],
            "nodes": _columns(node_rows(plan.network, plan.analysis.tree)),
            "neighbours": later_neighbours(plan.network),
        }
        for plan in plans
    ]
    return {"plans": packed, "placements": _columns(sensor_rows(instance, list(used.values())))}


def _placements(plans: Sequence[Plan]) -> dict[tuple[Any, ...], Sensor]:
    return {_key(sensor): sensor for plan in plans for sensor in plan.point.sensors}


def _key(sensor: Sensor) -> tuple[Any, ...]:
    return sensor.x, sensor.y, sensor.type, sensor.site, sensor.id


def _columns(rows: Rows) -> dict[str, list[Any]]:
    return {key: [row[key] for row in rows] for key in rows[0]} if rows else {}
