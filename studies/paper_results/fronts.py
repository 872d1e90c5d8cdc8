"""The published fronts, and the paper's two models as the ends of each."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import write_json
from pareto_wsn.files.front import read_front
from pareto_wsn.network.metrics import point_metrics
from pareto_wsn.problem.front import Point
from pareto_wsn.problem.seal import sealed
from pareto_wsn.study.table import read_study

METRICS = ("mean_degree", "mean_edge_length", "max_hops", "cut_sensors")
MODELS = ("GMc", "GMs")


def collect(study: Path, reports: Path, *, partly: bool = False) -> int:
    """Copy each instance's front at the study's longest time limit."""
    rows = read_study(study)
    rows = rows[rows.engine != "nsga2"].sort_values("time_limit").drop_duplicates("instance", keep="last")
    missing = rows.status.isin(["pending", "failed"])
    if missing.any() and not partly:
        raise InputError(f"{study}: no result for {', '.join(sorted(rows.instance[missing]))}")
    for row in rows[~missing].itertuples():
        write_json(reports / f"{row.instance}.json", compact(read_front(study / row.file)))
    return int((~missing).sum())


def compact(front: Front) -> dict[str, Any]:
    """A valid front without what only a resumed run needs, or what its sensors imply."""
    data = sealed(front.model_copy(update={"refuted_mixes": ()})).to_dict()
    del data["refuted_mixes"]
    for stored, point in zip(data["points"], front.points, strict=True):
        metrics = point_metrics(front.instance, point.sensors)
        stored["metrics"] = {name: round(metrics[name], 4) for name in METRICS}
        stored["sensors"] = [{"x": _short(s.x), "y": _short(s.y), "type": s.type} for s in point.sensors]
    return data


def _short(number: float) -> float:
    return int(number) if number.is_integer() else number


def read_fronts(folder: Path) -> list[Front]:
    fronts = [read_front(path) for path in sorted(folder.glob("*.json"))]
    if not fronts:
        raise InputError(f"{folder}: no front; run `collect` first")
    if empty := [str(front.instance.name) for front in fronts if not front.points]:
        raise InputError(f"{folder}: no deployment in {', '.join(empty)}")
    return fronts


def place(front: Front) -> dict[str, Any]:
    instance = front.instance
    return {"instance": instance.name, "side": int(instance.field.width), "types": len(instance.types)}


def end_of(front: Front, model: str) -> Point:
    return front.points[-1 if model == "GMc" else 0]


def ends_frame(fronts: Sequence[Front]) -> pd.DataFrame:
    """A row for each front and model.

    An end is `solved` when its own objective is proven least, which is all that the paper asks. It is
    `proven` when its tie is broken too. An unproven end is charged the whole run's time.
    """
    rows = []
    for front in fronts:
        for model in MODELS:
            point, run = end_of(front, model), front.run
            solved = point.cost == front.cost_bound if model == "GMc" else point.count == front.count_bound
            proven = solved and point.proven
            seconds = run.cheapest_seconds if model == "GMc" else run.fewest_seconds
            longest = max(front.instance.types, key=lambda kind: kind.sensing).name
            rows.append(
                place(front)
                | {"model": model, "count": point.count, "cost": float(point.cost)}
                | {"solved": solved, "proven": proven}
                | {"seconds": seconds if proven and seconds is not None else run.seconds}
                | {"longest_only": 100 * all(sensor.type == longest for sensor in point.sensors)}
                | {name: point.metrics[name] for name in METRICS}
            )
    return pd.DataFrame(rows)
