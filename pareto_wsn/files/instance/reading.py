"""Instances from files, and from the tables that they refer to."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import PathLike
from pareto_wsn.files.instance.common_plane import is_on_earth, place
from pareto_wsn.files.instance.common_units import agree
from pareto_wsn.files.instance.referenced_files import is_listed, load_layer, load_types
from pareto_wsn.files.instance.sinks import GivenSink
from pareto_wsn.files.json_toml import naming, read_document
from pareto_wsn.files.maps.coordinate_doubts import mention_doubts
from pareto_wsn.files.maps.point_layer import PLANE, Key, Layer, axes_in
from pareto_wsn.problem.faults import capped, format_fault, shown
from pareto_wsn.problem.instance import FORMAT, Instance

SAME_AS_SITES = "sites"
# What stands in for a part that failed to load, so that the faults of the rest can be found.
_STAND_INS: dict[str, Any] = {
    "sink": (0, 0),
    "sites": [(0, 0)],
    "targets": [(0, 0)],
    "types": [{"name": "any", "sensing": 1, "radio": 1, "cost": 1}],
}


def read_instance(path: PathLike) -> Instance:
    """Read an instance from JSON or TOML. The files that it names are found relative to it."""
    data = read_document(path)
    with naming(str(path)):
        if not isinstance(data, dict):
            raise InputError(f"is not an instance: it holds {shown(data)}, not keys and values")
        if "points" in data and "instance" in data:
            raise InputError("is a front, not an instance")
        if data.get("type") in ("FeatureCollection", "Feature"):
            raise InputError("is GeoJSON, not an instance; name it as an instance's sites")
        return build_instance(data, Path(path).parent)


def make_instance(
    *,
    sites: Any,
    targets: Any = None,
    types: Any,
    sink: Any,
    coverage: int = 1,
    name: str | None = None,
) -> Instance:
    """Make an instance without an instance file.

    `sites`, `targets` and `types` are each a path, a pandas frame, or whatever an instance file may hold
    under that key. Without `targets`, the sites are the targets. `sink` is a pair in the sites' own
    coordinates, or a dict with x and y, with lon and lat, or with a site's id as "site".
    """
    targets = SAME_AS_SITES if targets is None else targets
    data = {
        "name": name,
        "sink": sink,
        "coverage": coverage,
        "types": types,
        "sites": sites,
        "targets": targets,
    }
    return build_instance(data, Path())


def build_instance(data: Mapping[str, Any], folder: Path) -> Instance:
    if fault := format_fault(data, FORMAT):
        raise InputError(fault)
    if _stands_alone(data):
        return Instance.from_dict(data)
    faults: list[str] = []
    parts: dict[str, Any] = {key: _STAND_INS[key] for key in _STAND_INS if data.get(key) is not None}
    sink, catalogue = None, None
    if "sink" in parts:
        with _collected(faults):
            sink = GivenSink.of(data["sink"])
    if "types" in parts and is_listed(data["types"]):
        parts["types"] = data["types"]
    elif "types" in parts:
        with _collected(faults):
            catalogue = load_types(data["types"], folder)
    layers = _load_layers(data, folder, sink, faults)
    if sink is not None and layers is not None:
        with _collected(faults):
            coverage = data.get("coverage")
            on_earth = is_on_earth(sink, layers)
            agreed = agree(catalogue, layers, on_earth)
            parts["types"] = agreed.types or parts.get("types")
            parts["currency"] = data.get("currency") or agreed.currency
            parts |= place(sink, agreed.layers, coverage if isinstance(coverage, int) else 1)
            if on_earth and data.get("field") is not None:
                raise InputError("field: lies on a plane, so it cannot go with longitude and latitude")
    with _collected(faults):
        instance = Instance.from_dict({**data, **parts})
    if faults or layers is None:
        raise InputError(*capped(faults))
    if "sites" in layers and instance.sites[0].lon is None:
        mention_doubts(layers["sites"], instance.types)
    return instance


def _stands_alone(data: Mapping[str, Any]) -> bool:
    """Whether there is nothing to load and nothing to project."""
    parts = [data[key] for key in ("types", "sites", "targets") if data.get(key) is not None]
    sink = data.get("sink")
    if not all(map(is_listed, parts)) or (isinstance(sink, Mapping) and "site" in sink):
        return False
    return all(PLANE in axes_in(point) for points in ([sink], *parts) for point in points)


def _load_layers(
    data: Mapping[str, Any], folder: Path, sink: GivenSink | None, faults: list[str]
) -> dict[Key, Layer] | None:
    """The sites and the targets that are given; None if either has faults."""
    layers: dict[Key, Layer] = {}
    earlier, sites, targets = len(faults), data.get("sites"), data.get("targets")
    preferred, crs = sink.preferred if sink else PLANE, None
    if sites is not None:
        with _collected(faults):
            layers["sites"] = load_layer(sites, "sites", folder, preferred)
            preferred, crs = layers["sites"].axes, layers["sites"].crs
    copied = isinstance(targets, str) and targets == SAME_AS_SITES
    if copied and sites is None:
        faults.append('targets: "sites" needs sites to be given')
    elif targets is not None and not (copied and not layers):
        with _collected(faults):
            layer = load_layer(sites if copied else targets, "targets", folder, preferred or PLANE, crs)
            bare = (
                [point.model_copy(update={"extra": None}) for point in layer.points]
                if copied
                else layer.points
            )
            layers["targets"] = replace(layer, points=bare)
    return layers if len(faults) == earlier else None


@contextmanager
def _collected(faults: list[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        faults.extend(error.faults)
