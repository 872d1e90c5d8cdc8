"""Plan files: one deployment as JSON, CSV or GeoJSON."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import PathLike, check_writable, to_json, write_atomically, write_json
from pareto_wsn.files.plan.reading import read_deployments
from pareto_wsn.files.tables.safe_csv import csv_text
from pareto_wsn.problem.deployment import cost_of
from pareto_wsn.problem.front import Point
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import Sensor

_OWN = ("id", "type", "x", "y", "lon", "lat", "site", "cost", "sensing", "radio")
_ALWAYS = ("type", "x", "y")


def read_plan(path: PathLike, instance: Instance | None = None) -> tuple[Sensor, ...]:
    """The sensors of a JSON, TOML, GeoJSON, CSV or XLSX plan, unverified.

    With the instance, a sensor may give only its site's id, or only lon and lat.
    """
    deployments = read_deployments(path, instance)
    if len(deployments) != 1:
        raise InputError(
            f"{path}: holds {len(deployments)} deployments, but a plan is one; "
            "`pareto-wsn choose FRONT -o PLAN` saves one point of a front"
        )
    return deployments[0]


def write_plan(point: Point | Sequence[Sensor], path: PathLike, *, instance: Instance | None = None) -> None:
    """Write a point, or bare sensors, in the format of the path's suffix: .json, .csv or .geojson.

    JSON is the point as a front file has it. In the other two, the instance adds each type's cost and ranges.
    """
    suffix = check_plan_path(path)
    sensors = point.sensors if isinstance(point, Point) else point
    if suffix == ".csv":
        write_atomically(path, csv_text(*plan_table(sensors, instance)))
    elif suffix == ".geojson":
        write_json(path, _feature_collection(sensors, instance), indent=2)
    elif isinstance(point, Point):
        write_json(path, point.to_dict(), indent=2)
    else:
        cost = {} if instance is None else {"cost": cost_of(instance, sensors)}
        write_json(path, {"count": len(sensors), **cost, "sensors": [s.to_dict() for s in sensors]}, indent=2)


def check_plan_path(path: PathLike) -> str:
    """The path's suffix. Raises InputError unless a plan can be written there."""
    suffix = Path(path).suffix.lower()
    if suffix not in {".json", ".csv", ".geojson"}:
        raise InputError(f"{path}: a plan is saved as .json, .csv or .geojson; end its name with one of them")
    check_writable(path)
    return suffix


def plan_table(
    sensors: Sequence[Sensor], instance: Instance | None = None
) -> tuple[list[str], list[list[Any]]]:
    """The header and rows of a plan's CSV, for `csv_text`. The instance adds each type's cost and ranges."""
    records = [_columns(sensor, instance) for sensor in sensors]
    known = dict.fromkeys(key for record in records for key, value in record.items() if value is not None)
    header = [key for key in _OWN if key in known or key in _ALWAYS] + [k for k in known if k not in _OWN]
    return header, [[_flat(record.get(key)) for key in header] for record in records]


def _columns(sensor: Sensor, instance: Instance | None) -> dict[str, Any]:
    columns = sensor.model_dump(exclude={"extra"})
    for kind in instance.types if instance else ():
        if kind.name == sensor.type:
            columns |= {"cost": kind.cost, "sensing": kind.sensing, "radio": kind.radio}
    extra = sensor.extra or {}
    for key, value in extra.items():
        name = key
        # A survey's own "type" or "cost" column must neither hide the sensor's nor be lost.
        while name.strip().lower() in _OWN or (name != key and name in extra):
            name = f"survey_{name}"
        columns[name] = value
    return columns


def _flat(value: Any) -> Any:
    return to_json(value) if isinstance(value, dict | list | tuple) else value


def _feature_collection(sensors: Sequence[Sensor], instance: Instance | None) -> dict[str, Any]:
    """In longitude and latitude if every sensor has them; otherwise in the instance's own x and y."""
    on_earth = all(sensor.lon is not None and sensor.lat is not None for sensor in sensors)
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [s.lon, s.lat] if on_earth else [s.x, s.y]},
            "properties": {key: value for key, value in _columns(s, instance).items() if value is not None},
        }
        for s in sensors
    ]
    return {"type": "FeatureCollection", "features": features}
