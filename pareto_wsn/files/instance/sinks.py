"""A sink as an instance gives it: by coordinates of either kind, or at a site."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.map_options import LOCAL
from pareto_wsn.files.maps.point_layer import (
    DEGREES,
    PLANE,
    Axes,
    Layer,
    axes_in,
    degree_faults,
    with_degrees_as_xy,
)
from pareto_wsn.files.tables.table import as_text
from pareto_wsn.problem.faults import closest, shown
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.places import Place, Sink
from pareto_wsn.problem.record import Coordinate, Name, Range, Record


class _AtSite(Record):
    site: Name
    id: Name | None = None
    z: Coordinate | None = None
    radio: Range | None = None


class _Placed(Record):
    sink: Sink


class _Hosted(Record):
    sink: _AtSite


@dataclass(frozen=True)
class GivenSink:
    """`axes` is None for a bare pair or a site's id: those are in the sites' own coordinates."""

    name: str
    value: Sink | _AtSite
    axes: Axes | None

    @classmethod
    def of(cls, given: Any, name: str, *, needs_position: bool, needs_id: bool) -> Self:
        given = given.to_dict() if isinstance(given, Sink) else given
        axes = axes_in(given)[0] if isinstance(given, Mapping) and "site" not in given else None
        try:
            if isinstance(given, Mapping) and "site" in given:
                host = _Hosted.from_dict({"sink": given}).sink
                own_id = host.id or (f"sink at {host.site}" if needs_id else None)
                return cls(name, host.model_copy(update={"id": own_id}), None)
            placed = with_degrees_as_xy(given) if axes == DEGREES else given
            sink = _Placed.from_dict({"sink": placed}).sink
            if not sink.has_position and (needs_position or placed.keys() & set(PLANE)):
                raise InputError(*(f"sink.{axis}: is missing" for axis in PLANE if axis not in placed))
        except InputError as error:
            faults = degree_faults(error) if axes == DEGREES else error.faults
            raise InputError(*(name + fault.removeprefix("sink") for fault in faults)) from None
        return cls(name, sink, axes if sink.has_position else None)

    @property
    def preferred(self) -> Axes | None:
        """Which coordinates to take from sites that have both kinds. Degrees are sure to give metres."""
        return DEGREES if isinstance(self.value, _AtSite) or not self.value.has_position else self.axes

    def host(self, sites: Sequence[Layer]) -> tuple[Place, Layer] | None:
        """The site that it stands at: by its id, or else by its value in another column."""
        if isinstance(self.value, Sink):
            return None
        wanted = self.value.site
        every = [(point, layer) for layer in sites for point in layer.points]
        hosts = [(point, layer) for point, layer in every if point.id == wanted]
        if not hosts:
            hosts = [(point, layer) for point, layer in every if _columns_holding(point, wanted)]
            if len(hosts) != 1:
                similar = closest(wanted, (point.id for point, _ in every[:20_000] if point.id))
                hint = f"; did you mean {similar!r}?" if similar else ""
                raise InputError(f"{self.name}.site: no site has the id {shown(wanted)}{hint}")
            column = _columns_holding(hosts[0][0], wanted)[0]
            # A small number turns up in some column by chance.
            if wanted.replace(".", "").isdecimal():
                raise InputError(
                    f"{self.name}.site: no site has the id {shown(wanted)}, but it is one's {column!r}; "
                    f'for ids from there give columns = {{id = "{column}"}}'
                )
            note(f"{self.name}.site: {shown(wanted)} is no site's id, so it is the site with that {column!r}")
        if len({(host.x, host.y, host.z, host.floor) for host, _ in hosts}) > 1:
            raise InputError(
                f"{self.name}.site: {len(hosts)} sites have the id {shown(wanted)}; give coordinates"
            )
        return hosts[0]

    def layer(self, host: tuple[Place, Layer] | None, on_earth: Layer | None) -> Layer:
        """The sink with its coordinates as given. `on_earth` is the first layer that is, if any."""
        if host is None:
            sink = self.value
        else:
            where = host[0].model_dump(include={"x", "y", "z", "floor"}, exclude_none=True)
            sink = Sink(**where | self.value.model_dump(exclude={"site"}, exclude_none=True))
            on_earth = host[1] if host[1].is_on_earth else on_earth
        assert isinstance(sink, Sink)
        own = Layer(self.name, [sink], lambda _: self.name, self.axes or PLANE)
        if host is not None and on_earth is None:
            return replace(own, units=host[1].units)
        if self.axes == DEGREES or on_earth is None:
            return own
        if sink.lon is not None and sink.lat is not None:
            return replace(own, points=[sink.model_copy(update={"x": sink.lon, "y": sink.lat})], axes=DEGREES)
        from pareto_wsn.files.maps.coordinate_systems import is_degrees

        if self.axes == PLANE and is_degrees(on_earth.crs, on_earth.name):
            raise InputError(
                f"{self.name}: has x and y, but {on_earth.name} has longitude and latitude; "
                f'give it lon and lat, or give a map of plain x and y crs = "{LOCAL}"'
            )
        return replace(own, axes=on_earth.axes, crs=on_earth.crs)


def with_hosted_links(links: Sequence[Any], hosts: Mapping[str, str]) -> list[Any]:
    """A sink at a site links to that site and to all that it links to. `hosts` gives each one's site."""
    added: list[dict[str, Any]] = [{"from": sink, "to": site} for sink, site in hosts.items()]
    for link in links:
        for sink, site in hosts.items():
            added += [
                {"from": sink, "to": other, "distance": link.distance}
                for own, other in ((link.from_, link.to), (link.to, link.from_))
                if own == site != other
            ]
    return [*links, *added]


def _columns_holding(place: Place, text: str) -> list[str]:
    return [name for name, value in (getattr(place, "extra", None) or {}).items() if as_text(value) == text]
