"""The sink as an instance gives it: by coordinates of either kind, or at a site."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.point_layer import DEGREES, Axes, Layer, axes_in, degree_faults, with_degrees_as_xy
from pareto_wsn.problem.faults import closest, shown
from pareto_wsn.problem.instance import Sink
from pareto_wsn.problem.record import Name, Range, Record


class _AtSite(Record):
    site: Name
    radio: Range | None = None


class _Placed(Record):
    sink: Sink


class _Hosted(Record):
    sink: _AtSite


@dataclass(frozen=True)
class GivenSink:
    """`axes` is None for a bare pair or a site's id: those are in the sites' own coordinates."""

    value: Sink | _AtSite
    axes: Axes | None

    @classmethod
    def of(cls, given: Any) -> Self:
        if given is None:
            raise InputError("sink: is missing")
        given = given.to_dict() if isinstance(given, Sink) else given
        if isinstance(given, Mapping) and "site" in given:
            return cls(_Hosted.from_dict({"sink": given}).sink, None)
        axes = axes_in(given)[0] if isinstance(given, Mapping) else None
        try:
            sink = _Placed.from_dict({"sink": with_degrees_as_xy(given) if axes == DEGREES else given}).sink
        except InputError as error:
            raise InputError(*degree_faults(error) if axes == DEGREES else error.faults) from None
        return cls(sink, axes)

    @property
    def preferred(self) -> Axes | None:
        """Which coordinates to take from sites that have both kinds. Degrees are sure to give metres."""
        return DEGREES if isinstance(self.value, _AtSite) else self.axes

    def among(self, sites: Layer | None) -> Sink:
        """The sink with its two coordinates, as given, for x and y."""
        if isinstance(self.value, Sink):
            return self.value
        wanted, points = self.value.site, sites.points if sites else ()
        hosts = [point for point in points if point.id == wanted]
        if not hosts:
            similar = closest(wanted, (point.id for point in points[:20_000] if point.id))
            hint = f"; did you mean {similar!r}?" if similar else ""
            raise InputError(f"sink.site: no site has the id {shown(wanted)}{hint}")
        if len({(host.x, host.y) for host in hosts}) > 1:
            raise InputError(f"sink.site: {len(hosts)} sites have the id {shown(wanted)}; give coordinates")
        return Sink(x=hosts[0].x, y=hosts[0].y, radio=self.value.radio)
