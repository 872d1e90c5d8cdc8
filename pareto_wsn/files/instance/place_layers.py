"""Sites, targets and sinks as an instance gives them: listed, as polygons, in files, or all of these."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.instance.referenced_files import (
    is_listed,
    is_reference,
    load_table_or_features,
    source_of,
)
from pareto_wsn.files.json_toml import naming
from pareto_wsn.files.maps.areas import Outline
from pareto_wsn.files.maps.feature_places import feature_layer
from pareto_wsn.files.maps.geojson import Features
from pareto_wsn.files.maps.map_options import LOCAL, MapSource
from pareto_wsn.files.maps.point_layer import PLANE, Axes, Key, Layer, listed_layer, table_layer
from pareto_wsn.files.tables.header_row import POSITIONS, POSITIONS_OR_IDS
from pareto_wsn.files.tables.table import Table
from pareto_wsn.problem.places import Place, Site, Target
from pareto_wsn.problem.record import Coordinate, Floor, Record

_ONLY_OF_SITES = Site.model_fields.keys() - Target.model_fields.keys()


class PlaceSource(MapSource):
    """`z` and `floor` are each the name of a column, or a value for the places that have none."""

    z: Any = None
    floor: Any = None


class _Level(Record):
    z: Coordinate | None = None
    floor: Floor | None = None


@dataclass(frozen=True)
class PlaceLoader:
    """`preferred` chooses between two kinds of coordinates. A listed polygon is in those, or in `crs`.

    `floor_properties` says, for each file of walls, which property is the floor: its rooms have it too.
    """

    folder: Path
    preferred: Axes | None
    crs: str | None = None
    needs_position: bool = True
    floor_properties: Mapping[Path, str] = field(default_factory=dict)

    def layers(self, given: Any, key: Key) -> list[Layer]:
        if not is_listed(given):
            return [self.layer(given, key)]
        places = [item for item in given if not holds_many(item)]
        if not self.needs_position:
            places = [{"id": item} if isinstance(item, str | int) else item for item in places]
        layers = [self.layer(item, key) for item in given if holds_many(item)]
        return layers if layers and not places else [listed_layer(places, key, self.preferred), *layers]

    def layer(self, given: Any, key: Key) -> Layer:
        with naming(key):
            if _is_polygon(given):
                return Outline.from_dict(given).layer(key, self.preferred or PLANE, self.crs)
            origin, source = source_of(given, self.folder, PlaceSource)
            found = load_table_or_features(
                origin, source, POSITIONS if self.needs_position else POSITIONS_OR_IDS, key
            )
            floor = source.floor
            if floor is None and source.step and isinstance(origin, Path) and "floor" not in source.chosen:
                floor = self.floor_properties.get(origin)
            table = found.table if isinstance(found, Features) else found
            table = _with_level(_with_level(table, "z", source.z), "floor", floor)
            if isinstance(found, Features):
                return feature_layer(replace(found, table=table), key)
            if source.step is not None:
                raise InputError(f"{table.name}: a step is given, but only a map holds polygons to sample")
            if source.layer or source.unit or source.crs == LOCAL:
                raise InputError(
                    f'{table.name}: is a table, but `layer`, `unit` and crs = "{LOCAL}" are for maps'
                )
            layer = table_layer(table, key, self.preferred, self.needs_position)
            return (
                layer
                if any(point.has_position for point in layer.points)
                else replace(layer, axes=PLANE, crs=None)
            )


def holds_many(item: Any) -> bool:
    return is_reference(item) or _is_polygon(item)


def as_targets(sites: Any) -> Any:
    """The same `sites`, less what only a site can have."""
    if is_listed(sites):
        return [as_targets(item) if isinstance(item, Mapping | Place) else item for item in sites]
    sites = sites.to_dict() if isinstance(sites, Place) else sites
    if not isinstance(sites, Mapping):
        return sites
    kept = {key: value for key, value in sites.items() if key not in _ONLY_OF_SITES}
    if isinstance(columns := kept.get("columns"), Mapping):
        kept["columns"] = {role: name for role, name in columns.items() if role not in _ONLY_OF_SITES}
    return kept


def _is_polygon(given: Any) -> bool:
    return isinstance(given, Mapping) and ("polygon" in given or "holes" in given)


def _with_level(table: Table, role: str, given: Any) -> Table:
    """A name chooses the role's column. A number fills its empty cells, or is a column of its own."""
    if given is None:
        return table
    if isinstance(given, str):
        name = given
    else:
        _Level.from_dict({role: given})
        name = table.source.chosen.get(role, f"{role} = {given}")
        if role not in table.source.chosen:
            table = replace(table, header=[*table.header, name], rows=[[*row, None] for row in table.rows])
        at = table.named(name)
        rows = [[*row[:at], given if row[at] is None else row[at], *row[at + 1 :]] for row in table.rows]
        table = replace(table, rows=rows)
    columns = table.source.columns if isinstance(table.source.columns, dict) else {}
    return replace(table, source=table.source.model_copy(update={"columns": columns | {role: name}}))
