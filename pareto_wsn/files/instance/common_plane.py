"""Putting the sink, the sites and the targets on one plane."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.files.instance.sinks import GivenSink
from pareto_wsn.files.maps.areas import sample
from pareto_wsn.files.maps.point_layer import DEGREES, PLANE, RECORDS, Area, Key, Layer
from pareto_wsn.problem.instance import Sink, Site
from pareto_wsn.problem.notes import note

if TYPE_CHECKING:
    from pareto_wsn.files.maps.projection import Pairs, Plane

_SAME_TOWN = 50_000  # metres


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


def mention_if_degrees(layer: Layer, shortest_range: float) -> None:
    """GIS exports call longitude X. Read as lengths, a whole town would lie within any sensor's range."""
    pairs = layer.coordinates()
    spread = np.ptp(pairs, axis=0).max()
    could_be_degrees = (np.abs(pairs) <= (180, 90)).all() and np.abs(pairs).max() > 2
    if could_be_degrees and 0 < spread < min(1, shortest_range / 10):
        note(
            f"{layer.name}: x and y span only {spread:.3g} and are read as lengths; "
            "if they are degrees, give the sink as lon and lat"
        )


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
            layer, degrees[key] = _adopted(layer, plane, first)
        plane.check_near(layer, degrees[key])
        placed[key] = _projected(layer, degrees[key], plane, key, coverage)
    return placed


def _adopted(layer: Layer, plane: "Plane", other: Layer | None) -> tuple[Layer, "Pairs"]:
    """Take x and y to be in the coordinates of the rest, if that puts them by the sink."""
    from pareto_wsn.files.maps.projection import in_range, to_degrees

    crs = other.crs if other else None
    degrees = to_degrees(layer.coordinates(), crs, layer.name)
    plausible = in_range(degrees).all() and (crs is not None or not layer.units)
    if not plausible or np.median(plane.distances(degrees)) > _SAME_TOWN:
        raise InputError(
            f"{layer.name}: has x and y, but {other.name if other else 'the sink'} has lon and lat; "
            "use one kind for all, or name the `crs` of x and y"
        )
    note(
        f"{layer.name}: x and y are read as " + (f"coordinates in {crs}" if crs else "longitude and latitude")
    )
    return replace(layer, crs=crs), degrees


def _projected(layer: Layer, degrees: "Pairs", plane: "Plane", key: Key, coverage: int) -> list[Site]:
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
) -> list[Site]:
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
