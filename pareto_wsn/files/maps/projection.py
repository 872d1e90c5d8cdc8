"""From longitude and latitude, or a named coordinate system, to metres around the sink."""

import numpy as np
from numpy.typing import NDArray
from pyproj import Proj

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.area_of_use import NAME_AXES, checked_degrees
from pareto_wsn.files.maps.coordinate_systems import (
    in_range,
    is_degrees,
    to_degrees,
)
from pareto_wsn.files.maps.point_layer import Layer
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import capped

Pairs = NDArray[np.float64]
_NEAR = 5_000  # metres; a sink this near to a site is never taken for a swapped one


class Plane:
    """The azimuthal equidistant projection about the sink: x runs east and y north, in metres."""

    def __init__(self, lon: float, lat: float) -> None:
        self.centre = (lon, lat)
        self._projection = Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84")

    def metres(self, degrees: Pairs) -> Pairs:
        # Micrometres keep files short, and the same on machines whose last bits differ.
        return np.column_stack(self._projection(*degrees.T.tolist())).round(6) + 0.0

    def degrees(self, metres: Pairs) -> Pairs:
        xs, ys = metres.T.tolist()
        return np.column_stack(self._projection(xs, ys, inverse=True))

    def distances(self, degrees: Pairs) -> NDArray[np.float64]:
        return np.hypot(*self.metres(degrees).T)

    def check_near(self, layer: Layer, degrees: Pairs) -> None:
        """Refuse points that lie so far off that coordinates must be swapped, or the plane would distort."""
        distances = self.distances(degrees)
        nearest, limit = distances.min(), 1000 * limits.KILOMETRES_FROM_SINK
        far = f"{layer.name}: the nearest point is {nearest / 1000:,.0f} km from the sink"
        if nearest > _NEAR and self.distances(degrees[:, ::-1]).min() < nearest / 20:
            raise InputError(
                f"{far}; longitude and latitude seem to be swapped, in the sink (lon {self.centre[0]:.10g}, "
                f"lat {self.centre[1]:.10g}) or in the points"
            )
        if nearest > _NEAR and not is_degrees(layer.crs, layer.name):
            other = to_degrees(layer.coordinates()[:, ::-1], layer.crs, layer.name)
            if in_range(other).all() and self.distances(other).min() < nearest / 20:
                raise InputError(
                    f"{far}; x and y seem to be swapped, in the sink or in the points; {NAME_AXES}"
                )
        past = f"past the limit of {limits.KILOMETRES_FROM_SINK} km"
        if nearest > limit:
            raise InputError(f"{far}, {past}; is a minus sign missing, or are coordinates swapped?")
        faults = [
            f"{layer.place_of(row)}: lon {degrees[row, 0]:.10g}, lat {degrees[row, 1]:.10g} is "
            f"{distances[row] / 1000:,.0f} km from the sink, {past}; "
            "are they swapped, or a stand-in for a missing position?"
            for row in np.flatnonzero(distances > limit).tolist()
        ]
        if faults:
            raise InputError(*capped(faults))


def degrees_of(layer: Layer) -> Pairs:
    """The longitude and latitude of each of the layer's coordinates, checked for range."""
    given = layer.coordinates()
    placed = ~np.isnan(given).any(axis=1)
    degrees = given.copy()
    if layer.crs is not None and not is_degrees(layer.crs, layer.name) and placed.any():
        degrees[placed] = checked_degrees(given[placed], layer.crs, layer)
    wrong = np.flatnonzero(placed & ~in_range(degrees)).tolist()
    if not wrong:
        return degrees
    faults = []
    for row in wrong[:1] if len(wrong) == len(given) else wrong:
        a, b = given[row]
        if not is_degrees(layer.crs, layer.name):
            fault = f"({a:.10g}, {b:.10g}) is out of range for {layer.crs}"
        else:
            swapped = in_range(given[[row], ::-1])[0]
            hint = (
                "they seem to be swapped"
                if swapped
                else 'if they are not degrees, use x and y or name a `crs`, as in crs = "EPSG:..."'
            )
            fault = f"lon {a:.10g}, lat {b:.10g} is out of range (longitude to ±180, latitude to ±90); {hint}"
        faults.append(f"{layer.place_of(row)}: {fault}")
    if len(wrong) == len(given) > 1:
        faults[0] += f" (so are all {len(given):,} points)"
    raise InputError(*capped(faults))
