"""Reading deployments from wherever they were saved: plans, fronts, comparisons, tables and maps."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import PathLike
from pareto_wsn.files.decoding import read_bytes
from pareto_wsn.files.json_toml import naming, read_document
from pareto_wsn.files.maps.geojson import features_of
from pareto_wsn.files.maps.gis_files import is_gis_file, read_gis
from pareto_wsn.files.maps.map_options import MapSource
from pareto_wsn.files.plan.columns import PlanColumns
from pareto_wsn.files.plan.entries import Entry
from pareto_wsn.files.plan.features import place_by_geometry
from pareto_wsn.files.plan.rows import BUY, INSTALLED, UNCOVERED
from pareto_wsn.files.plan.site_matching import SiteMatcher
from pareto_wsn.files.tables.header_row import POSITIONS, parse_table
from pareto_wsn.files.tables.read_options import Source
from pareto_wsn.files.tables.table import Table
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.faults import capped, format_fault, shown
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import Sensor

Given = list[tuple[str, Any]]
"""One deployment's sensors as raw data, each after the words that say where it stands in the file."""

NEWEST_FORMAT = 2
_DOCUMENTS = {".json", ".geojson", ".toml"}
_HEADERS = (*POSITIONS, {"type"})
_NOTHING_TO_BUY = re.compile(rb"type,x,y\s*")


@checked
def read_plan(path: PathLike, instance: Instance | None = None) -> tuple[Sensor, ...]:
    """The sensors that a plan buys, unverified. It may be JSON, TOML, a table or a map.

    With the instance, each is put on its site: by the site's id, else by lon and lat, else by x and y.
    """
    deployments = read_deployments(path, instance)
    if len(deployments) != 1:
        raise InputError(
            f"{path}: holds {len(deployments)} deployments, but a plan is one; "
            "`pareto-wsn choose FRONT -o PLAN` saves one point of a front"
        )
    return deployments[0]


def read_deployments(path: PathLike, instance: Instance | None = None) -> list[tuple[Sensor, ...]]:
    """Every deployment in a file, unverified. A table or map holds several by a `deployment` column."""
    matcher = None if instance is None else SiteMatcher(instance, str(path))
    deployments = []
    faults: list[str] = []
    for given in _in_file(path, instance):
        entries = []
        for where, raw in given:
            try:
                with naming(where):
                    entries.append((where, Entry.from_dict(raw)))
            except InputError as error:
                faults += error.faults
        try:
            deployments.append(matcher.bought(entries) if matcher else _as_given(entries))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*capped(faults))
    if matcher:
        matcher.give_notes()
    return deployments


def _as_given(entries: list[tuple[str, Entry]]) -> tuple[Sensor, ...]:
    bought = [(where, entry) for where, entry in entries if entry.item != INSTALLED]
    if unplaced := [where for where, entry in bought if entry.x is None and not (entry.id and entry.item)]:
        cause = "has no x and y, and without the instance its site cannot be looked up"
        raise InputError(*(f"{where}: {cause}" for where in unplaced))
    return tuple(Sensor.from_dict(entry.to_dict()) for _, entry in bought)


def _in_file(path: PathLike, instance: Instance | None) -> list[Given]:
    if is_gis_file(path):
        return _in_map(read_gis(path, hint="plan"), str(path), instance)
    if Path(path).suffix.lower() not in _DOCUMENTS:
        if _NOTHING_TO_BUY.fullmatch(content := read_bytes(path)):
            return [[]]
        table = parse_table(content, str(path), _HEADERS, Source(), "plan")
        columns = PlanColumns(table, instance, is_guarded=True)
        return _grouped(table, columns, columns.entries())
    match data := read_document(path):
        case {"type": "FeatureCollection" | "Feature"}:
            return _in_map(data, str(path), instance)
    with naming(str(path)):
        return [[(f"{path}, {at}", raw) for at, raw in given] for given in _in_document(data, "")]


def _in_document(data: Any, at: str) -> Iterator[Given]:
    if isinstance(data, dict) and (fault := format_fault(data, NEWEST_FORMAT)):
        raise InputError(fault)
    match data:
        case {"sensors": list(sensors)}:
            marked = [raw | {"item": BUY} if isinstance(raw, dict) else raw for raw in sensors]
            yield [(f"{at}sensor {number}", raw) for number, raw in enumerate(marked, 1)]
        case {"points": list(items)} | {"deployments": list(items)} | {"runs": list(items)}:
            word = "run" if items is data.get("runs") else "deployment"
            for number, item in enumerate(items, 1):
                yield from _in_document(item, f"{at}{word} {number}, ")
        case list() if data and all(
            isinstance(s, list) or (isinstance(s, dict) and "sensors" in s) for s in data
        ):
            yield from _in_document({"deployments": data}, at)
        case list():
            yield from _in_document({"sensors": data}, at)
        case _:
            raise InputError(f'{at}{shown(data)} is not a deployment: it has no list of "sensors"')


def _in_map(data: dict[str, Any], name: str, instance: Instance | None) -> list[Given]:
    if data.get("features") == []:
        return [[]]
    features = features_of(data, name, MapSource())
    columns = PlanColumns(features.table, instance, is_guarded=False)
    entries = columns.entries(has_geometry=True)
    place_by_geometry(
        entries, features, on_earth=any(s.lon is not None for s in instance.sites) if instance else False
    )
    return _grouped(features.table, columns, entries)


def _grouped(table: Table, columns: PlanColumns, entries: list[dict[str, Any]]) -> list[Given]:
    groups: dict[str | None, Given] = {}
    for row, (group, entry) in enumerate(zip(columns.groups(), entries, strict=True)):
        if entry.get("item") != UNCOVERED:
            groups.setdefault(group, []).append((table.place(row), entry))
    return list(groups.values()) or [[]]
