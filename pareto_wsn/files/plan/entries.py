"""A sensor as a plan gives it, before its site is known."""

import math
import unicodedata
from decimal import Decimal
from typing import Self

from pydantic import ConfigDict, model_validator

from pareto_wsn.files.tables.cells import clean
from pareto_wsn.problem.places import Latitude, Longitude
from pareto_wsn.problem.record import Coordinate, Extra, Floor, Name, Record, Whole

Pair = tuple[float, float]
REPROJECTED = 1e-5  # degrees of latitude, about a metre: how far a change of coordinate system moves a point


class Entry(Record):
    """`item` is what the plan says of it: to buy, or installed. A plan of the user's own may not say."""

    model_config = ConfigDict(extra="ignore")

    type: Name
    x: Coordinate | None = None
    y: Coordinate | None = None
    z: Coordinate | None = None
    floor: Floor | None = None
    lon: Longitude | None = None
    lat: Latitude | None = None
    id: Name | None = None
    site: Whole | None = None
    extra: Extra | None = None
    item: str | None = None

    @model_validator(mode="after")
    def _in_pairs(self) -> Self:
        for one, other in ("x", "y"), ("y", "x"), ("lon", "lat"), ("lat", "lon"):
            if getattr(self, one) is None and getattr(self, other) is not None:
                raise ValueError(f"{one}: is missing")
        return self

    def position(self, in_degrees: bool) -> Pair | None:
        a, b = (self.lon, self.lat) if in_degrees else (self.x, self.y)
        return None if a is None or b is None else (a, b)


def loosely(name: str | None) -> str:
    """A table's cells lose their outer spaces and gain capitals."""
    return unicodedata.normalize("NFKC", clean(name) or "").casefold()


def decimals(*numbers: float) -> int:
    """The most decimals that any of them is written with."""
    return max([0, *(-int(Decimal(repr(number)).normalize().as_tuple().exponent) for number in numbers)])


def slack(position: Pair, places: int, in_degrees: bool) -> Pair:
    """How far along each axis a position may be from its site, once rounded or re-projected."""
    rounding = 0.5 * 10.0**-places + 1e-9
    if not in_degrees:
        return rounding, rounding
    narrowing = max(math.cos(math.radians(position[1])), 0.01)
    return max(rounding, REPROJECTED / narrowing), max(rounding, REPROJECTED)


def agree(exact: Pair, written: Pair, in_degrees: bool, places: int | None = None) -> bool:
    """Whether `written` may be `exact` with that many decimals, or by default with as many as it shows."""
    across, up = slack(written, decimals(*written) if places is None else places, in_degrees)
    return abs(exact[0] - written[0]) <= across and abs(exact[1] - written[1]) <= up
