"""A sensor as users see it."""

from pydantic import ConfigDict

from pareto_wsn.problem.record import Coordinate, Extra, Name, Record, Whole

SAME_POSITION = 1e-6


class Sensor(Record):
    """A sensor of a named type. `site` indexes the instance's sites; the rest is copied from that site."""

    model_config = ConfigDict(extra="ignore")

    x: Coordinate
    y: Coordinate
    type: Name
    site: Whole | None = None
    id: Name | None = None
    lon: float | None = None
    lat: float | None = None
    extra: Extra | None = None
