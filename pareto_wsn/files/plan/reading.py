"""Reading deployments from wherever they were saved: plans, fronts, comparisons, tables and maps."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import PathLike
from pareto_wsn.files.json_toml import naming, read_document
from pareto_wsn.files.plan.site_matching import Entry, Siting
from pareto_wsn.files.tables.column_roles import same_name
from pareto_wsn.files.tables.header_row import read_table
from pareto_wsn.files.tables.safe_csv import unguard
from pareto_wsn.files.tables.table import Table
from pareto_wsn.problem.faults import capped, format_fault, shown
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import Sensor

Given = list[tuple[str, Any]]
"""One deployment's sensors as raw data, each after the words that say where it stands in the file."""

_DOCUMENTS = {".json", ".geojson", ".toml"}
_HEADERS = ({"x", "y"}, {"lon", "lat"}, {"type"})
_GROUPS = ("deployment", "plan", "solution")


def read_deployments(path: PathLike, instance: Instance | None = None) -> list[tuple[Sensor, ...]]:
    """Every deployment in a file, unverified. A table or map holds several by a `deployment` column."""
    is_table = Path(path).suffix.lower() not in _DOCUMENTS
    if is_table:
        given = _in_table(read_table(path, _HEADERS), instance)
    else:
        data = read_document(path)
        with naming(str(path)):
            given = [
                [(f"{path}, {at}", s) for at, s in sensors] for sensors in _in_document(data, "", instance)
            ]
    siting, faults = Siting(instance, may_be_rounded=is_table), []
    deployments = []
    for sensors in given:
        found = []
        for place, sensor in sensors:
            try:
                found.append(siting.sensor(Entry.from_dict(sensor)))
            except InputError as error:
                faults += [f"{place}: {fault}" for fault in error.faults]
        deployments.append(tuple(found))
    if faults:
        raise InputError(*capped(faults))
    return deployments


def _in_document(data: Any, at: str, instance: Instance | None) -> Iterator[Given]:
    if isinstance(data, dict) and (fault := format_fault(data, 1)):
        raise InputError(fault)
    match data:
        case {"type": "FeatureCollection", "features": list(features)}:
            yield from _in_features(features, instance)
        case {"type": "Feature"}:
            yield from _in_features([data], instance)
        case {"sensors": list(sensors)}:
            yield [(f"{at}sensor {number}", sensor) for number, sensor in enumerate(sensors, 1)]
        case {"points": list(items)} | {"deployments": list(items)} | {"runs": list(items)}:
            word = "run" if items is data.get("runs") else "deployment"
            for number, item in enumerate(items, 1):
                yield from _in_document(item, f"{at}{word} {number}, ", instance)
        case list() if data and all(
            isinstance(s, list) or (isinstance(s, dict) and "sensors" in s) for s in data
        ):
            yield from _in_document({"deployments": data}, at, instance)
        case list():
            yield from _in_document({"sensors": data}, at, instance)
        case _:
            raise InputError(f'{at}{shown(data)} is not a deployment: it has no list of "sensors"')


def _in_features(features: list[Any], instance: Instance | None) -> list[Given]:
    """The geometry decides where a sensor is, since a map editor moves that and leaves the properties."""
    groups: dict[str, Given] = {}
    on_earth = instance is not None and any(site.lon is not None for site in instance.sites)
    for number, feature in enumerate(features, 1):
        match feature:
            case {"geometry": {"type": "Point", "coordinates": [a, b, *_]}, "properties": dict(properties)}:
                own = {key.strip().lower(): value for key, value in reversed(properties.items())}
            case _:
                raise InputError(f"feature {number}: is not a Point with the sensor's type in its properties")
        sensor = {key: own.get(key) for key in ("type", "site")} | {"id": own.get("id", feature.get("id"))}
        stated = {key: own.get(key) for key in ("x", "y", "lon", "lat")}
        if (a, b) in ((stated["x"], stated["y"]), (stated["lon"], stated["lat"])):
            sensor |= stated
        elif on_earth or stated["lon"] is not None:
            sensor |= {"lon": a, "lat": b}
        else:
            sensor |= {"x": a, "y": b}
        group = next((str(own[key]) for key in _GROUPS if key in own), "")
        groups.setdefault(group, []).append((f"feature {number}", sensor))
    return list(groups.values()) or [[]]


def _in_table(table: Table, instance: Instance | None) -> list[Given]:
    def called(name: str) -> int | None:
        return next((c for c, own in enumerate(table.header) if same_name(own, name)), None)

    def column(role: str) -> int | None:
        # A saved plan carries the survey's other columns along, and one of them may look like its own.
        return table.column(role) if called(role) is None else called(role)

    def texts(index: int | None) -> list[str | None]:
        return [text and unguard(text) for text in table.texts(index)]

    kinds = column("type") if column("type") is not None else table.column("name")
    axes = {role: column(role) for role in ("x", "y")}
    if None in axes.values():
        axes = {role: column(role) for role in ("lon", "lat")}
    elif instance is None:
        axes |= {role: called(role) for role in ("lon", "lat")}
    is_placed = all(index is not None for index in list(axes.values())[:2])
    ids = called("id") if is_placed or called("id") is not None else table.id_column()
    if kinds is None or not (is_placed or ids is not None):
        lacking = "the sensor's type" if kinds is None else "x and y, lon and lat, or the site's id"
        raise InputError(f"{table.name}: has no column for {lacking}; it has {table.column_names()}")
    numbers = table.numbers(axes, optional=axes)
    if numbers.faults:
        raise InputError(*capped(fault for row in sorted(numbers.faults) for fault in numbers.faults[row]))
    sites = [
        text if text and text.isdecimal() else None for text in texts(called("site") if is_placed else None)
    ]
    columns: dict[str, list[Any]] = {"type": texts(kinds), "id": texts(ids), "site": sites, **numbers.values}
    groups: dict[str | None, Given] = {}
    for row, group in enumerate(
        texts(next((c for name in _GROUPS if (c := called(name)) is not None), None))
    ):
        sensor = {key: cells[row] for key, cells in columns.items() if cells[row] is not None}
        groups.setdefault(group, []).append((table.place(row), sensor))
    return list(groups.values())
