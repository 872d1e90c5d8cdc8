"""What a page's script needs of one front, packed so that a large one stays small."""

import re
from collections.abc import Sequence
from typing import Any

from pareto_wsn.decide.front import Front
from pareto_wsn.files.plan.rows import plan_table
from pareto_wsn.files.tables.safe_csv import csv_text
from pareto_wsn.problem.amounts import with_currency
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.report import map_rows
from pareto_wsn.report.embedding import chart_spec
from pareto_wsn.report.ground import Ground
from pareto_wsn.report.maps import map_chart, map_key
from pareto_wsn.report.metric_charts import metric_chart, metrics_of
from pareto_wsn.report.plans import Plan
from pareto_wsn.report.recommendation import Recommendation
from pareto_wsn.report.staircase import staircase_chart
from pareto_wsn.report.theme import Rows
from pareto_wsn.report.wording import MoneyFormat, map_notes


def page_data(
    front: Front, ground: Ground, plans: Sequence[Plan], answer: Recommendation | None
) -> dict[str, Any]:
    instance, data = front.instance, packed_ground(ground, with_plans=bool(plans))
    data["map"] = map_spec(ground, data["tables"])
    if answer is None:
        return data
    height, charted = (270, metrics_of(plans)) if plans[1:] else (120, [])
    return data | {
        "front": chart_spec(
            staircase_chart(front, answer.roles, width="container", height=height, linked=True)
        ),
        "metrics": [chart_spec(metric_chart(plans, m, width="container", linked=True)) for m in charted],
        "first": {"selected": answer.index, "budget": answer.budget, "most": answer.max_sensors},
        "decimals": MoneyFormat.of(instance).places,
        "currency": with_currency("\0", instance.currency).split("\0"),
        "fileStem": re.sub(r"\W+", "-", instance.name or "").strip("-")[:60] or "plan",
        "csv": _csv(front, plans),
        **packed_plans(ground, plans),
    }


def packed_ground(ground: Ground, *, with_plans: bool) -> dict[str, Any]:
    """With `map_spec` under "map", it is what maps.js draws."""
    shared = map_rows.ground_rows(ground)
    tables = dict.fromkeys([*shared, *(map_rows.plan_tables(ground) if with_plans else ())])
    return {
        "ground": {name: _columns(rows) for name, rows in shared.items()},
        "tables": list(tables),
        "key": [{"table": table, **symbol._asdict()} for table, symbol in map_key(ground, tables)],
        "notes": map_notes(ground),
        "floors": ground.floors,
        "toScale": ground.to_scale,
        "hasDiscs": ground.has_discs,
        "mostLinks": map_rows.MOST_LINKS,
    }


def map_spec(ground: Ground, tables: Sequence[str]) -> dict[str, Any]:
    return chart_spec(map_chart(ground, {name: {"name": name} for name in tables}, size=500, in_page=True))


def packed_plans(ground: Ground, plans: Sequence[Plan]) -> dict[str, Any]:
    """In the form that maps.js unpacks. Plans share many placements, so each is stored once."""
    used = _placements(plans)
    numbers = {key: number for number, key in enumerate(used)}
    packed = [
        {
            "count": plan.point.count,
            "cost": plan.point.cost,
            "placements": [numbers[_key(sensor)] for sensor in plan.network.sensors],
            "nodes": _columns(map_rows.node_rows(plan.network, plan.analysis.tree)),
            "neighbours": map_rows.later_neighbours(plan.network),
            "covers": map_rows.covered_targets(ground, plan.network),
            "uncovered": plan.network.uncovered,
        }
        for plan in plans
    ]
    return {"plans": packed, "placements": _columns(map_rows.sensor_rows(ground, list(used.values())))}


def _csv(front: Front, plans: Sequence[Plan]) -> dict[str, Any]:
    """A line for each placement, and for each target that some plan leaves uncovered."""
    sensors = list(_placements(plans).values())
    uncovered = sorted({target for plan in plans for target in plan.network.uncovered})
    header, rows = plan_table(sensors, front.instance, uncovered)
    lines = [csv_text(row, []) for row in rows]
    targets = dict(zip(uncovered, lines[len(sensors) :], strict=True))
    return {"header": csv_text(header, []), "lines": lines[: len(sensors)], "targets": targets}


def _placements(plans: Sequence[Plan]) -> dict[tuple[Any, ...], Sensor]:
    return {_key(sensor): sensor for plan in plans for sensor in plan.network.sensors}


def _key(sensor: Sensor) -> tuple[Any, ...]:
    position = (sensor.x, sensor.y, sensor.z, sensor.floor) if sensor.has_position else None
    return position, sensor.type, sensor.site, sensor.id


def _columns(rows: Rows) -> dict[str, list[Any]]:
    return {key: [row[key] for row in rows] for key in rows[0]} if rows else {}
