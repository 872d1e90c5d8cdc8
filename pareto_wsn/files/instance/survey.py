"""All that an instance says of where things are: loaded in its own coordinates, then put on one plane."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from pareto_wsn.errors import InputError
from pareto_wsn.files.instance.catalogue import Catalogue
from pareto_wsn.files.instance.common_plane import places_of, projected
from pareto_wsn.files.instance.common_units import Agreed, agree
from pareto_wsn.files.instance.place_layers import PlaceLoader, as_targets, holds_many
from pareto_wsn.files.instance.referenced_files import is_listed
from pareto_wsn.files.instance.sinks import GivenSink
from pareto_wsn.files.instance.wall_placement import beside_sites, mention_if_apart, wall_records
from pareto_wsn.files.instance.walls import GivenWalls, load_walls
from pareto_wsn.files.json_toml import collected
from pareto_wsn.files.maps.point_layer import DEGREES, PLANE, Key, Layer
from pareto_wsn.files.tables.numbers import METRES
from pareto_wsn.problem import limits
from pareto_wsn.problem.places import Place

if TYPE_CHECKING:
    from pareto_wsn.files.maps.projection import Plane

SAME_AS_SITES = "sites"


@dataclass(frozen=True)
class Placed:
    """`parts` are keys of the instance. `hosts` gives the site's id for each sink that stands at one."""

    parts: dict[str, Any]
    agreed: Agreed
    plane: "Plane | None"
    hosts: dict[str, str]


@dataclass
class Survey:
    sinks: list[GivenSink | Layer] = field(default_factory=list)
    sites: list[Layer] = field(default_factory=list)
    targets: list[Layer] = field(default_factory=list)
    walls: list[GivenWalls] = field(default_factory=list)

    @classmethod
    def load(cls, data: Mapping[str, Any], folder: Path, faults: list[str]) -> Self:
        """Every part is tried, so that `faults` gains those of all."""
        survey, has_links, has_covers = cls(), "links" in data, "covers" in data
        sink_files = survey._load_listed_sinks(data, faults)
        with collected(faults):
            survey.walls = load_walls(data["walls"], folder) if "walls" in data else []
        floors = {walls.file: walls.floor_property for walls in survey.walls if walls.floor_property}
        given = [sink for sink in survey.sinks if isinstance(sink, GivenSink)]
        preferred = next((sink.preferred for sink in given if sink.preferred), None if given else DEGREES)
        loader = PlaceLoader(folder, preferred, None, not (has_links and has_covers), floors)
        if "sites" in data:
            with collected(faults):
                survey.sites = loader.layers(data["sites"], "sites")
                loader = replace(loader, preferred=survey.sites[0].axes, crs=survey.sites[0].crs)
        loader = replace(loader, preferred=loader.preferred or PLANE)
        for index, file in sink_files.items():
            with collected(faults):
                survey.sinks.insert(index, replace(loader, needs_position=not has_links).layer(file, "sinks"))
        if "targets" in data:
            with collected(faults):
                survey._load_targets(data, replace(loader, needs_position=not has_covers))
        return survey

    def _load_listed_sinks(self, data: Mapping[str, Any], faults: list[str]) -> dict[int, Any]:
        """Returns the files among the sinks, by their place in the list."""
        named = {"sink": data["sink"]} if "sink" in data else {}
        sinks = data.get("sinks", [])
        if is_listed(sinks):
            limits.enforce(len(sinks), limits.SINKS, "sinks", where="sinks")
            files = {index: item for index, item in enumerate(sinks) if holds_many(item)}
            named |= {f"sinks[{index}]": item for index, item in enumerate(sinks) if index not in files}
        else:
            files = {0: sinks}
        for name, item in named.items():
            with collected(faults):
                needs_id = "links" in data or name != "sink"
                self.sinks.append(
                    GivenSink.of(item, name, needs_position="links" not in data, needs_id=needs_id)
                )
        return files

    def _load_targets(self, data: Mapping[str, Any], loader: PlaceLoader) -> None:
        if not (isinstance(data["targets"], str) and data["targets"] == SAME_AS_SITES):
            self.targets = loader.layers(data["targets"], "targets")
        elif "sites" not in data:
            raise InputError('targets: "sites" needs sites to be given')
        elif self.sites:
            layers = loader.layers(as_targets(data["sites"]), "targets")
            bare = [[point.model_copy(update={"extra": None}) for point in layer.points] for layer in layers]
            self.targets = [replace(layer, points=own) for layer, own in zip(layers, bare, strict=True)]

    def placed(self, catalogue: Catalogue | None, coverage: int) -> Placed:
        files = [sink for sink in self.sinks if isinstance(sink, Layer)]
        first = next((layer for layer in (*self.sites, *self.targets, *files) if layer.is_on_earth), None)
        on_earth = first is not None or any(sink.axes == DEGREES for sink in self.sinks)
        walls = [beside_sites(own, first, on_earth) for own in self.walls]
        drawn = [layer for layer, own in zip(walls, self.walls, strict=True) if own.file is not None]
        agreed, in_unit = _in_one_unit(
            catalogue, [*self.sites, *self.targets, *files, *drawn], self.sites, on_earth
        )
        sites, targets, walls = (
            [in_unit.get(id(own), own) for own in group] for group in (self.sites, self.targets, walls)
        )
        sinks, hosts = [], {}
        for sink in self.sinks:
            if isinstance(sink, Layer):
                sinks.append(in_unit[id(sink)])
                continue
            host = sink.host(sites)
            sinks.append(sink.layer(host, first))
            if host is not None and sink.value.id and host[0].id:
                hosts[sink.value.id] = host[0].id
        groups, plane = [sinks, sites, targets, walls], None
        if on_earth:
            plane, flat = projected([layer for group in groups for layer in group])
            groups = [[flat.pop(0) for _ in group] for group in groups]
        keys: tuple[Key, ...] = ("sinks", "sites", "targets")
        places: dict[str, list[Place]] = {
            key: list(places_of(group, key, coverage, plane))
            for key, group in zip(keys, groups, strict=False)
        }
        for layer, own in zip(groups[-1], self.walls, strict=True):
            if own.file is not None:
                mention_if_apart(layer, places["sites"])
        return Placed(places | {"walls": wall_records(groups[-1])}, agreed, plane, hosts)


def _in_one_unit(
    catalogue: Catalogue | None, layers: list[Layer], sites: list[Layer], on_earth: bool
) -> tuple[Agreed, dict[int, Layer]]:
    """The unit, and each layer in it, by the `id` of the layer as it was."""
    keyed: dict[Any, Layer] = {
        "sites" if sites and layer is sites[0] else id(layer): layer for layer in layers
    }
    agreed = agree(catalogue, keyed, on_earth)
    converted = {}
    for key, layer in keyed.items():
        own = agreed.layers[key]
        scale = (
            1.0 if on_earth else float(METRES[min(layer.units, default=agreed.unit)] / METRES[agreed.unit])
        )
        converted[id(layer)] = replace(own, areas=[area.scaled(scale) for area in own.areas])
    return agreed, converted
