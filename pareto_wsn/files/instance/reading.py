"""Instances from instance files, or from the values that one would hold."""

from pathlib import Path
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import PathLike
from pareto_wsn.files.instance.building import build_instance
from pareto_wsn.files.instance.survey import SAME_AS_SITES
from pareto_wsn.files.json_toml import naming, read_document
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.faults import shown
from pareto_wsn.problem.instance import Instance

_SINK_KEYS = {"sink", "sinks"}


@checked
def read_instance(path: PathLike, **keys: Any) -> Instance:
    """Read an instance from JSON or TOML. The files that it names are found relative to it.

    Any `keys` that are not None replace those of the file.
    """
    data = read_document(path)
    with naming(str(path)):
        if not isinstance(data, dict):
            raise InputError(f"is not an instance: it holds {shown(data)}, not keys and values")
        if "points" in data and "instance" in data:
            raise InputError("is a front, not an instance")
        if data.get("type") in ("FeatureCollection", "Feature"):
            raise InputError("is GeoJSON, not an instance; name it as an instance's sites")
        if keys := {key: value for key, value in keys.items() if value is not None}:
            outdated = _SINK_KEYS if keys.keys() & _SINK_KEYS else set()
            outdated = outdated | ({"format"} if data.get("format") == 1 else set())
            data = {key: value for key, value in data.items() if key not in outdated} | keys
        return build_instance(data, Path(path).parent)


def make_instance(
    *,
    sites: Any,
    targets: Any = None,
    types: Any,
    sink: Any = None,
    coverage: int = 1,
    name: str | None = None,
    **keys: Any,
) -> Instance:
    """Make an instance without an instance file.

    `sites`, `targets` and `types` are each a path, a pandas or GeoPandas frame, or whatever an instance file
    may hold under that key. Without `targets`, the sites are the targets. `sink` is a pair in the sites' own
    coordinates, or a dict with x and y, with lon and lat, or with a site's id as "site". Any other key of an
    instance file may be given too, such as `sinks`, `walls`, `links` or `max_hops`.
    """
    data = {"name": name, "sink": sink, "coverage": coverage, "types": types, "sites": sites} | keys
    return build_instance(data | {"targets": SAME_AS_SITES if targets is None else targets}, Path())
