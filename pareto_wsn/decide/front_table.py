"""A front as a pandas table."""

from collections import Counter
from decimal import Decimal
from typing import Any

import pandas as pd

from pareto_wsn.network.metrics import LABELS, THOROUGH_LABELS, point_metrics
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.arguments import require
from pareto_wsn.problem.front import FrontData, Point


def front_frame(front: FrontData, settings: NetworkSettings | None = None) -> pd.DataFrame:
    """Costs become floats, so that the table plots and sums; the points keep the exact ones."""
    require("to_frame: `settings`", settings, NetworkSettings | None)
    rows = [_row(front, point, settings) for point in front.points]
    mix = [f"mix_{kind.name}" for kind in front.instance.types]
    metrics = [key for key in LABELS if key != "mix" and (not rows or any(key in row for row in rows))]
    usual = ["count", "cost", "lower_bound", "gap", "proven", *mix, *metrics]
    return pd.DataFrame(rows, columns=list(dict.fromkeys([*usual, *(key for row in rows for key in row)])))


def _row(front: FrontData, point: Point, settings: NetworkSettings | None) -> dict[str, Any]:
    metrics = point.metrics
    if settings or not metrics:
        metrics = point_metrics(
            front.instance, point.sensors, settings, thorough=bool(metrics.keys() & THOROUGH_LABELS)
        )
    used = Counter(sensor.type for sensor in point.sensors)
    row = {
        **{key: value for key, value in metrics.items() if key != "mix"},
        **{f"mix_{kind.name}": used[kind.name] for kind in front.instance.types},
        **point.model_dump(include={"count", "cost", "lower_bound", "proven"}),
        "gap": point.gap,
    }
    return {key: float(value) if isinstance(value, Decimal) else value for key, value in row.items()}
