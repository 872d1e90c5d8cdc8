"""What a page's script needs of one front, packed so that a large one stays small."""

import re
from collections.abc import Sequence
from typing import Any

from pareto_wsn.decide.front import Front
from pareto_wsn.files.plan.writing import plan_table
from pareto_wsn.files.tables.safe_csv import csv_text
from pareto_wsn.problem.diagnosis import Reason
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.report.embedding import chart_spec
from pareto_wsn.report.map_rows import ground_rows, later_neighbours, node_rows, place_row, type_rows
from pareto_wsn.report.maps import TABLES, map_chart
from pareto_wsn.report.metric_charts import METRICS, metric_chart
from pareto_wsn.report.plans import Plan
from pareto_wsn.report.staircase import staircase_chart
from pareto_wsn.report.theme import Rows
from pareto_wsn.report.wording import MoneyFormat, knee_index


def page_data(front: Front, plans: Sequence[Plan], reasons: Sequence[Reason]) -> dict[str, Any]:
    instance = front.instance
    sources = {name: {"name": name} for name in TABLES}
    data = {
        "map": chart_spec(map_chart(instance, sources, size=500, in_page=True)),
        "ground": {name: _columns(rows) for name, rows in ground_rows(instance, reasons).items()},
    }
    if not plans:
        return data
    charted = METRICS if len(plans) > 1 else ()
    return data | {
        "front": chart_spec(
            staircase_chart(front, width="container", height=270 if plans[1:] else 120, linked=True)
        ),
        "metrics": [chart_spec(metric_chart(plans, m, width="container", linked=True)) for m in charted],
        "knee": knee_index(front),
        "decimals": MoneyFormat.of(instance).places,
        "fileStem": re.sub(r"\W+", "-", instance.name or "").strip("-")[:60] or "plan",
        "types": list(type_rows(instance).values()),
        **_packed_plans(front, plans),
    }


def _packed_plans(front: Front, plans: Sequence[Plan]) -> dict[str, Any]:
    """Plans share many placements, so each is stored once, with its line of CSV."""
    used: dict[tuple[Any, ...], tuple[int, Sensor]] = {}

    def number(sensor: Sensor) -> int:
        return used.setdefault(
            (sensor.x, sensor.y, sensor.type, sensor.site, sensor.id), (len(used), sensor)
        )[0]

    packed = [
        {
            "count": plan.point.count,
            "cost": plan.point.cost,
            "placements": [number(sensor) for sensor in plan.point.sensors],
            "nodes": _columns(node_rows(plan.network, plan.analysis.tree)),
            "neighbours": later_neighbours(plan.network),
        }
        for plan in plans
    ]
    sensors = [sensor for _, sensor in used.values()]
    kinds = {kind.name: index for index, kind in enumerate(front.instance.types)}
    header, rows = plan_table(sensors, front.instance)
    return {
        "plans": packed,
        "placements": _columns([place_row(sensor) | {"type": kinds[sensor.type]} for sensor in sensors]),
        "csv": {"header": csv_text(header, []), "lines": [csv_text(row, []) for row in rows]},
    }


def _columns(rows: Rows) -> dict[str, list[Any]]:
    return {key: [row[key] for row in rows] for key in rows[0]} if rows else {}
