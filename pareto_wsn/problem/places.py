"""Sites, targets and sinks."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Field, model_validator

from pareto_wsn.problem import limits
from pareto_wsn.problem.costs import Cost
from pareto_wsn.problem.faults import shown
from pareto_wsn.problem.record import MISSING, Coordinate, Extra, Floor, Name, Numeric, Range, Record, Whole


def _degrees(most: int) -> AfterValidator:
    def check(value: float) -> float:
        if abs(value) > most:
            raise ValueError(f"{value:.10g} is out of range (-{most} to {most}); are lon and lat swapped?")
        return value

    return AfterValidator(check)


def attainable(coverage: int) -> int:
    if coverage > limits.SITES:
        raise ValueError(f"{shown(coverage)} is past the limit of {limits.SITES:,}")
    return coverage


Longitude = Annotated[float, Numeric, _degrees(180)]
Latitude = Annotated[float, Numeric, _degrees(90)]


class Position(Record):
    x: Coordinate
    y: Coordinate

    @model_validator(mode="before")
    @classmethod
    def _from_pair(cls, data: Any) -> Any:
        if isinstance(data, dict | Position):
            return data
        if isinstance(data, list | tuple | np.ndarray) and len(data) == 2:
            return {"x": data[0], "y": data[1]}
        raise ValueError(f"{shown(data)} is not a position: give [x, y], or the keys x and y")


class Place(Position):
    """Where tables say who links and covers whom, a place needs no position: its x and y are then NaN."""

    x: Coordinate = Field(default=math.nan, exclude_if=math.isnan)
    y: Coordinate = Field(default=math.nan, exclude_if=math.isnan)
    z: Coordinate | None = None
    floor: Floor | None = None
    id: Name | None = None
    lon: Longitude | None = None
    lat: Latitude | None = None

    @model_validator(mode="before")
    @classmethod
    def _both_or_neither(cls, data: Any) -> Any:
        if isinstance(data, dict) and ("x" in data) != ("y" in data):
            return {"x": MISSING, "y": MISSING} | data
        return data

    @property
    def has_position(self) -> bool:
        return not math.isnan(self.x + self.y)


class Site(Place):
    """A place that can hold one sensor. `extra` holds the survey's other columns."""

    cost: Cost | None = None
    allow: tuple[Name, ...] | None = None
    installed: Name | None = None
    extra: Extra | None = None


class Target(Place):
    """A place to sense. Without its own `coverage` it needs the instance's."""

    extra: Extra | None = None
    coverage: Annotated[Whole, AfterValidator(attainable)] | None = None
    weight: Cost | None = None
    required: bool | None = None


class Sink(Place):
    radio: Range | None = None


def positions_of(places: Sequence[Place]) -> NDArray[np.float64]:
    return np.array([(place.x, place.y) for place in places], dtype=np.float64).reshape(-1, 2)
