"""Writing one deployment as JSON, CSV, GeoJSON, KML or GPX."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import PathLike, check_writable, write_atomically, write_json
from pareto_wsn.files.plan.features import LOCAL_CRS
from pareto_wsn.files.plan.rows import Row, plan_rows, plan_table, whole_plan
from pareto_wsn.files.plan.waypoints import waypoint_file
from pareto_wsn.files.tables.safe_csv import csv_text, marked_as_utf8
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.deployment import cost_of, located
from pareto_wsn.problem.front import Point
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.places import Place
from pareto_wsn.problem.sensor import Sensor

_SUFFIXES = (".json", ".csv", ".geojson", ".kml", ".gpx")


@checked
def write_plan(point: Point | Sequence[Sensor], path: PathLike, *, instance: Instance | None = None) -> None:
    """Write a point, or the sensors to buy, in the format of the suffix: .json, .csv, .geojson, .kml or .gpx.

    The instance adds costs and ranges, the installed sensors, and the targets that are left uncovered.
    """
    suffix = check_plan_path(path)
    bought = point.sensors if isinstance(point, Point) else tuple(point)
    if instance is not None and (instance.format > 1 or suffix in (".kml", ".gpx")):
        bought = located(instance, bought)
    sensors, uncovered = whole_plan(bought, instance)
    places: list[Sensor | Place] = [*sensors, *(instance.targets[t] for t in uncovered if instance)]
    on_earth = all(place.lon is not None and place.lat is not None for place in places)
    if suffix == ".json":
        write_json(path, _document(point if isinstance(point, Point) else None, bought, instance), indent=2)
    elif suffix == ".csv":
        write_atomically(path, marked_as_utf8(csv_text(*plan_table(sensors, instance, uncovered))))
    elif suffix == ".geojson":
        write_json(path, _feature_collection(plan_rows(sensors, instance, uncovered), on_earth), indent=2)
        if not on_earth:
            note(f"{path}: has local x and y, as its `crs` says, and no longitude and latitude for a web map")
    elif on_earth:
        bare = [sensor.model_copy(update={"extra": None}) for sensor in sensors]
        write_atomically(path, waypoint_file(plan_rows(bare, instance, uncovered), suffix))
    else:
        raise _not_on_earth(path)


def check_plan_path(path: PathLike, instance: Instance | None = None) -> str:
    """The path's suffix. Raises InputError unless a plan, of this instance if given, can be written there."""
    suffix = Path(path).suffix.lower()
    if suffix not in _SUFFIXES:
        raise InputError(f"{path}: a plan's name must end in one of {', '.join(_SUFFIXES)}")
    if instance and suffix in (".kml", ".gpx") and all(site.lon is None for site in instance.sites):
        raise _not_on_earth(path)
    check_writable(path)
    return suffix


def _not_on_earth(path: PathLike) -> InputError:
    return InputError(
        f"{path}: needs longitude and latitude, which the sites lack; save the plan as .csv, "
        "or give the survey its `crs`"
    )


def _document(point: Point | None, bought: Sequence[Sensor], instance: Instance | None) -> dict[str, Any]:
    """The point as a front file has it. Format 2 adds to that."""
    if point is not None:
        data = point.to_dict()
    else:
        cost = {} if instance is None else {"cost": cost_of(instance, bought)}
        data = {"count": len(bought), **cost, "sensors": [sensor.to_dict() for sensor in bought]}
    if instance is None or instance.format == 1:
        return data
    sensors, uncovered = whole_plan(bought, instance)
    priced = [
        sensor.to_dict() | {key: row[key] for key in ("cost", "site_cost") if key in row}
        for sensor, row in zip(bought, plan_rows(bought, instance), strict=True)
    ]
    added = {
        "currency": instance.currency,
        "installed": [sensor.to_dict() for sensor in sensors[len(bought) :]],
        "uncovered": [{"target": index} | instance.targets[index].to_dict() for index in uncovered],
    }
    return {"format": 2, **data, "sensors": priced} | {key: value for key, value in added.items() if value}


def _feature_collection(rows: list[Row], on_earth: bool) -> dict[str, Any]:
    a, b = ("lon", "lat") if on_earth else ("x", "y")
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [row[a], row[b]]} if a in row else None,
            "properties": row,
        }
        for row in rows
    ]
    crs = {"type": "name", "properties": {"name": LOCAL_CRS}}
    return {"type": "FeatureCollection", **({} if on_earth else {"crs": crs}), "features": features}
