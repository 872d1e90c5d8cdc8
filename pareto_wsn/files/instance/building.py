"""From an instance's keys, which may refer to files, to an `Instance` that holds everything itself."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.instance.background import Coordinates, load_background, needs_loading
from pareto_wsn.files.instance.catalogue import TYPES, Catalogue, catalogue_of
from pareto_wsn.files.instance.links_and_covers import load_covers, load_links
from pareto_wsn.files.instance.place_layers import holds_many
from pareto_wsn.files.instance.referenced_files import is_listed, load_table, source_of
from pareto_wsn.files.instance.sinks import with_hosted_links
from pareto_wsn.files.instance.survey import Placed, Survey
from pareto_wsn.files.instance.walls import THICKNESS_IN_FILES
from pareto_wsn.files.json_toml import collected, naming
from pareto_wsn.files.maps.coordinate_doubts import mention_doubts
from pareto_wsn.files.maps.point_layer import PLANE, axes_in
from pareto_wsn.files.tables.numbers import converted
from pareto_wsn.files.tables.read_options import Source
from pareto_wsn.problem.faults import capped, format_fault, listed, shown
from pareto_wsn.problem.instance import FORMAT, Instance
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.record import Length, Record
from pareto_wsn.problem.surroundings import Link

_PLACES = ("sinks", "sites", "targets")
# What stands in for a part that failed to load, so that the faults of the rest can be found.
_STAND_INS: dict[str, Any] = {
    "sink": (0, 0),
    **dict.fromkeys(_PLACES, ((0, 0),)),
    "types": [{"name": "any", "sensing": 1, "radio": 1, "cost": 1, "gateway": True}],
    **dict.fromkeys(["walls", "links", "covers", "background"]),
}


class _Storeys(Record):
    floor_height: Length | None = None


class _Links(Record):
    links: tuple[Link, ...]


def build_instance(data: Mapping[str, Any], folder: Path) -> Instance:
    if fault := format_fault(data, FORMAT):
        raise InputError(fault)
    data = {key: value for key, value in data.items() if value is not None or key not in _STAND_INS}
    if not _stands_alone(data):
        instance = _assembled(data, folder)
    else:
        instance = Instance.from_dict(data)
    if blind := [shown(kind.name) for kind in instance.types if kind.sensing == 0]:
        note(
            f"types: with sensing = 0, {listed(blind)} still covers a target on its own site; "
            "for a relay that senses nothing, leave `sensing` out"
        )
    return instance


def _stands_alone(data: Mapping[str, Any]) -> bool:
    """Whether there is nothing to load and nothing to project."""
    lists = [data[key] for key in ("types", *_PLACES, "walls", "links", "covers") if key in data]
    if not all(map(is_listed, lists)) or "floor_height" in data or needs_loading(data.get("background")):
        return False
    sinks = [data.get("sink"), *data.get("sinks", ())]
    if any(isinstance(sink, Mapping) and "site" in sink for sink in sinks):
        return False
    places = [*sinks, *data.get("sites", ()), *data.get("targets", ())]
    if "covers" in data and any(isinstance(place, str | int) for place in places):
        return False
    return all(PLANE in axes_in(item) and not holds_many(item) for item in (*places, *data.get("walls", ())))


def _assembled(data: dict[str, Any], folder: Path) -> Instance:
    faults: list[str] = []
    parts = {key: stand_in for key, stand_in in _STAND_INS.items() if key in data}
    survey, catalogue, placed = Survey.load(data, folder, faults), None, None
    is_loaded = not faults
    if "types" in data and is_listed(data["types"]):
        parts["types"] = data["types"]
    elif "types" in data:
        with collected(faults), naming("types"):
            origin, source = source_of(data["types"], folder, Source)
            catalogue = catalogue_of(load_table(origin, source, TYPES, "types"))
    if is_loaded:
        with collected(faults):
            placed = _placed(data, survey, catalogue)
    if placed is not None:
        parts |= _inline_parts(data, survey, placed)
        for key in ("links", "covers") if "sites" in data else ():
            with collected(faults):
                parts[key] = _pairs(data, key, folder, placed)
        if "background" in data:
            with collected(faults):
                parts["background"] = load_background(
                    data["background"], folder, _coordinates(survey, placed)
                )
        if "sites" not in data and data.keys() & {"links", "covers"}:
            faults.append("sites: is missing; `links` and `covers` name sites by their ids")
    if faults:
        # Places name types and pairs name places, so one part that is lost would put the others at fault.
        parts |= {key: stand_in for key, stand_in in _STAND_INS.items() if key in data and key != "types"}
        if parts.get("types") is _STAND_INS["types"]:
            data.pop("format", None)
    data.pop("floor_height", None)
    with collected(faults):
        instance = Instance.from_dict(data | parts)
    if faults or placed is None:
        raise InputError(*capped(faults))
    for layer in survey.sites if placed.plane is None else ():
        mention_doubts(layer, instance.types)
    return instance


def _placed(data: Mapping[str, Any], survey: Survey, catalogue: Catalogue | None) -> Placed:
    coverage = data.get("coverage")
    placed = survey.placed(catalogue, coverage if isinstance(coverage, int) else 1)
    if placed.plane is not None and data.get("field") is not None:
        raise InputError("field: lies on a plane, so it cannot go with longitude and latitude")
    if height := _Storeys.from_dict({"floor_height": data.get("floor_height")}).floor_height:
        for key in _PLACES:
            placed.parts[key] = [
                own.model_copy(update={"z": round((own.z or 0) + own.floor * height, 9)})
                if own.floor
                else own
                for own in placed.parts[key]
            ]
    return placed


def _inline_parts(data: Mapping[str, Any], survey: Survey, placed: Placed) -> dict[str, Any]:
    parts = {key: value for key, value in placed.parts.items() if key in data}
    if "sink" in data:
        parts["sink"] = placed.parts["sinks"][0]
    if placed.agreed.types:
        parts["types"] = placed.agreed.types
    if data.get("currency") is None:
        parts["currency"] = placed.agreed.currency
    if data.get("wall_thickness") is None and any(walls.file is not None for walls in survey.walls):
        parts["wall_thickness"] = converted(THICKNESS_IN_FILES, "metres", placed.agreed.unit)
    return parts


def _coordinates(survey: Survey, placed: Placed) -> Coordinates:
    """An instance that was stored has x and y from its first sink, and its longitude and latitude too."""
    plane, origin = placed.plane, next(iter(placed.parts["sinks"]), None)
    if plane is None and origin and (origin.x, origin.y) == (0, 0) and None not in (origin.lon, origin.lat):
        from pareto_wsn.files.maps.projection import Plane

        plane = Plane(origin.lon, origin.lat)
    crs = survey.sites[0].crs if survey.sites else None
    return Coordinates(plane, crs, converted(1, "metres", placed.agreed.unit))


def _pairs(data: Mapping[str, Any], key: str, folder: Path, placed: Placed) -> Any:
    if key not in data:
        return None
    sinks, sites, targets = (dict.fromkeys(p.id for p in placed.parts[own] if p.id) for own in _PLACES)
    given, unit = data[key], placed.agreed.unit
    if not is_listed(given) and not (sites and (targets or key == "links")):
        raise InputError(
            f"{key}: names places by their ids, but the {'targets' if sites else 'sites'} have none"
        )
    if key == "covers":
        return given if is_listed(given) else load_covers(given, folder, sites, targets, unit)
    ids = sites | {sink: None for sink in sinks if sink not in placed.hosts}
    links = given if is_listed(given) else load_links(given, folder, ids, unit)
    return with_hosted_links(_Links.from_dict({key: links}).links, placed.hosts) if placed.hosts else links
