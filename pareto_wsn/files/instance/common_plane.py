"""Putting sinks, sites, targets and walls on one plane."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.areas import sample
from pareto_wsn.files.maps.coordinate_doubts import adopted
from pareto_wsn.files.maps.point_layer import RECORDS, Key, Layer
from pareto_wsn.problem.places import Place, Sink

if TYPE_CHECKING:
    from pareto_wsn.files.maps.projection import Pairs, Plane


def projected(layers: Sequence[Layer]) -> tuple["Plane", list[Layer]]:
    """Layers of which some are on the Earth, in metres from the first sink, or else from the middle."""
    from pareto_wsn.files.maps.projection import Plane, degrees_of

    faults: list[str] = []
    degrees: dict[int, Pairs] = {}
    located = {index: _located(layer) for index, layer in enumerate(layers)}
    located = {index: layer for index, layer in located.items() if layer.points or layer.areas}
    for index, layer in located.items():
        try:
            degrees |= {index: degrees_of(layer)} if layer.is_on_earth else {}
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    first = min(degrees)
    plane = Plane(*_centre(located[first], degrees[first]))
    others = (located[index] for index in degrees if not _is_of_sinks(located[index]))
    other, result = next(others, None), list(layers)
    for index, layer in located.items():
        if index not in degrees:
            layer, degrees[index] = adopted(layer, plane, other)
        plane.check_near(layer, degrees[index])
        result[index] = _in_metres(replace(layers[index], crs=layer.crs), degrees[index], plane)
    return plane, result


def places_of(layers: Sequence[Layer], key: Key, coverage: int, plane: "Plane | None") -> Iterator[Place]:
    """The points of layers that are on one plane, and the samples of their areas."""
    for layer in layers:
        yield from layer.points
        if layer.areas and layer.step is not None:
            samples = sample(layer.areas, layer.step, key, coverage)
            if plane is not None:
                degrees = plane.degrees(np.array([(own["x"], own["y"]) for own in samples])).round(9)
                for own, (lon, lat) in zip(samples, degrees.tolist(), strict=True):
                    own |= {"lon": lon, "lat": lat}
            yield from map(RECORDS[key].from_dict, samples)


def _located(layer: Layer) -> Layer:
    rows = [row for row, point in enumerate(layer.points) if point.has_position]
    return replace(layer, points=[layer.points[row] for row in rows], place=lambda at: layer.place(rows[at]))


def _is_of_sinks(layer: Layer) -> bool:
    return bool(layer.points) and isinstance(layer.points[0], Sink)


def _centre(layer: Layer, degrees: "Pairs") -> list[float]:
    """A point of the layer itself, so that one stray row cannot pull the centre away from the rest."""
    row = 0 if _is_of_sinks(layer) else np.abs(degrees - np.median(degrees, axis=0)).sum(axis=1).argmin()
    return list(degrees[row].tolist())


def _in_metres(layer: Layer, degrees: "Pairs", plane: "Plane") -> Layer:
    from pareto_wsn.files.maps.coordinate_systems import is_degrees

    metres = plane.metres(degrees)
    keeps_source = not is_degrees(layer.crs, layer.name) and not _is_of_sinks(layer)
    points = list(layer.points)
    rows = [row for row, point in enumerate(points) if point.has_position]
    for row, (x, y), (lon, lat) in zip(rows, metres.tolist(), degrees.tolist(), strict=False):
        update: dict[str, Any] = {"x": x, "y": y, "lon": lon, "lat": lat}
        if keeps_source:
            source = {"source_x": points[row].x, "source_y": points[row].y, "source_crs": layer.crs}
            update["extra"] = (getattr(points[row], "extra", None) or {}) | source
        points[row] = points[row].model_copy(update=update)
    ends = np.cumsum([len(rows), *(len(ring) for area in layer.areas for ring in area.rings)])
    rings = iter(np.split(metres, ends)[1:])
    areas = [replace(area, rings=[next(rings) for _ in area.rings]) for area in layer.areas]
    return replace(layer, points=points, areas=areas)
