"""From longitude and latitude, or a named coordinate system, to metres around the sink."""

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS, Proj, Transformer
from pyproj.exceptions import ProjError

from pareto_wsn.errors import InputError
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


def is_degrees(crs: str | None, where: str) -> bool:
    """Whether coordinates in `crs` are plain longitude and latitude already."""
    return crs is None or _system(crs, where).equals("OGC:CRS84", ignore_axis_order=True)


def to_degrees(pairs: Pairs, crs: str | None, where: str) -> Pairs:
    if crs is None or is_degrees(crs, where):
        return pairs
    try:
        transformer = Transformer.from_crs(_system(crs, where), "OGC:CRS84", always_xy=True)
    except ProjError:
        raise InputError(f"{where}: the crs {crs!r} cannot be turned into longitude and latitude") from None
    return np.column_stack(transformer.transform(*pairs.T.tolist()))


def degrees_of(layer: Layer) -> Pairs:
    """The longitude and latitude of each of the layer's coordinates, checked for range."""
    given = layer.coordinates()
    degrees = to_degrees(given, layer.crs, layer.name)
    wrong = np.flatnonzero(~in_range(degrees)).tolist()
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
                else "if they are not degrees, use x and y or name a `crs`"
            )
            fault = f"lon {a:.10g}, lat {b:.10g} is out of range (longitude to ±180, latitude to ±90); {hint}"
        faults.append(f"{layer.place_of(row)}: {fault}")
    if len(wrong) == len(given) > 1:
        faults[0] += f" (so are all {len(given):,} points)"
    raise InputError(*capped(faults))


def in_range(degrees: Pairs) -> NDArray[np.bool_]:
    return (np.abs(degrees[:, 0]) <= 180) & (np.abs(degrees[:, 1]) <= 90)


def _system(crs: str, where: str) -> CRS:
    try:
        return CRS.from_user_input(crs)
    except (ProjError, UnicodeError):
        raise InputError(f"{where}: the crs {crs!r} is not known; give a code such as EPSG:32619") from None
