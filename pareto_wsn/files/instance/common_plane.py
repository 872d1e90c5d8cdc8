"""Putting the sink, the sites and the targets on one plane."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.files.instance.sinks import GivenSink
from pareto_wsn.files.maps.areas import sample
from pareto_wsn.files.maps.coordinate_doubts import adopted
from pareto_wsn.files.maps.point_layer import DEGREES, PLANE, RECORDS, Area, Key, Layer
from pareto_wsn.problem.instance import Sink, Site

if TYPE_CHECKING:
    from pareto_wsn.files.maps.projection import Pairs, Plane


def place(sink: GivenSink, layers: Mapping[Key, Layer], coverage: int) -> dict[str, Any]:
    """The instance's `sink`, `sites` and `targets`. If they are on the Earth, the sink has lon and lat."""
    given = sink.among(layers.get("sites"))
    if is_on_earth(sink, layers):
        return _on_earth(sink, given, layers, coverage)
    placed: dict[str, Any] = {
        key: [*layer.points, *_sampled(layer.areas, layer.step, key, coverage)]
        for key, layer in layers.items()
    }
    return {"sink": given, **placed}


def is_on_earth(sink: GivenSink, layers: Mapping[Key, Layer]) -> bool:
    return sink.axes == DEGREES or any(layer.is_on_earth for layer in layers.values())


def _on_earth(sink: GivenSink, given: Sink, layers: Mapping[Key, Layer], coverage: int) -> dict[str, Any]:
    from pareto_wsn.files.maps.projection import Plane, degrees_of, is_degrees

    first = next((layer for layer in layers.values() if layer.is_on_earth), None)
    if sink.axes == PLANE and given.lon is not None and given.lat is not None:
        given, sink = Sink(x=given.lon, y=given.lat, radio=given.radio), replace(sink, axes=DEGREES)
    crs = first.crs if first and sink.axes != DEGREES else None
    if first and sink.axes == PLANE and is_degrees(crs, first.name):
        raise InputError(
            f"sink: has x and y, but {first.name} has longitude and latitude; give it lon and lat"
        )

    def degrees_or_faults(layer: Layer) -> Any:
        try:
            return degrees_of(layer)
        except InputError as error:
            faults.extend(error.faults)

    faults: list[str] = []
    centre = degrees_or_faults(Layer("sink", [Site(x=given.x, y=given.y)], lambda _: "sink", DEGREES, crs))
    degrees = {key: degrees_or_faults(layer) for key, layer in layers.items() if layer.is_on_earth}
    if faults:
        raise InputError(*faults)
    lon, lat = centre[0].tolist()
    plane = Plane(lon, lat)
    placed: dict[str, Any] = {"sink": Sink(x=0, y=0, radio=given.radio, lon=lon, lat=lat)}
    for key, layer in layers.items():
        if key not in degrees:
            layer, degrees[key] = adopted(layer, plane, first)
        plane.check_near(layer, degrees[key])
        placed[key] = _projected(layer, degrees[key], plane, key, coverage)
    return placed


def _projected(layer: Layer, degrees: "Pairs", plane: "Plane", key: Key, coverage: int) -> list[Any]:
    from pareto_wsn.files.maps.projection import is_degrees

    metres, keeps_source = plane.metres(degrees), not is_degrees(layer.crs, layer.name)
    points = []
    for point, (x, y), (lon, lat) in zip(layer.points, metres.tolist(), degrees.tolist(), strict=False):
        update: dict[str, Any] = {"x": x, "y": y, "lon": lon, "lat": lat}
        if keeps_source:
            source = {"source_x": point.x, "source_y": point.y, "source_crs": layer.crs}
            update["extra"] = (point.extra or {}) | source
        points.append(point.model_copy(update=update))
    ends = np.cumsum([len(points), *(len(ring) for area in layer.areas for ring in area.rings)])
    rings = iter(np.split(metres, ends)[1:])
    areas = [replace(area, rings=[next(rings) for _ in area.rings]) for area in layer.areas]
    return points + _sampled(areas, layer.step, key, coverage, plane.degrees)


def _sampled(
    areas: Sequence[Area],
    step: float | None,
    key: Key,
    coverage: int,
    to_degrees: "Callable[[Pairs], Pairs] | None" = None,
) -> list[Any]:
    if not areas or step is None:
        return []
    samples = sample(areas, step, key, coverage)
    records: list[dict[str, Any]] = [
        {"x": x, "y": y} | ({} if need is None else {"coverage": need}) for x, y, need in samples
    ]
    if to_degrees is not None:
        degrees = to_degrees(np.array([(x, y) for x, y, _ in samples])).round(9).tolist()
        records = [
            record | {"lon": lon, "lat": lat} for record, (lon, lat) in zip(records, degrees, strict=True)
        ]
    return [RECORDS[key](**record) for record in records]
