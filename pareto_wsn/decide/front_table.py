"""A front as a pandas table."""

from collections import Counter
from decimal import Decimal
from typing import Any

import pandas as pd

from pareto_wsn.network.metrics import LABELS, point_metrics
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.front import FrontData, Point


def front_frame(front: FrontData, settings: NetworkSettings | None = None) -> pd.DataFrame:
    """Costs become floats, so that the table plots and sums; the points keep the exact ones."""
    rows = [_row(front, point, settings) for point in front.points]
    mix = [f"mix_{kind.name}" for kind in front.instance.types]
    usual = ["count", "cost", "lower_bound", "gap", "proven", *mix, *(key for key in LABELS if key != "mix")]
    return pd.DataFrame(rows, columns=list(dict.fromkeys([*usual, *(key for row in rows for key in row)])))


def _row(front: FrontData, point: Point, settings: NetworkSettings | None) -> dict[str, Any]:
    metrics = point.metrics
    if settings or not metrics:
        metrics = point_metrics(
            front.instance, point.sensors, settings, thorough=not set(metrics) <= set(LABELS)
        )
    used = Counter(sensor.type for sensor in point.sensors)
    row = {
        **{key: value for key, value in metrics.items() if key != "mix"},
        **{f"mix_{kind.name}": used[kind.name] for kind in front.instance.types},
        **point.model_dump(include={"count", "cost", "lower_bound", "proven"}),
        "gap": point.gap,
    }
    return {key: float(value) if isinstance(value, Decimal) else value for key, value in row.items()}
