"""What an instance says of radio and sight beyond ranges: walls, and tables of links and cover."""

from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import ConfigDict, Field, field_validator, model_validator

from pareto_wsn.problem.faults import shown
from pareto_wsn.problem.record import Coordinate, Floor, Name, Numeric, Range, Record

Loss = Annotated[float, Field(ge=0, le=1e6), Numeric]
"""In dB."""


class Wall(Record):
    """With no `floor`, it stands on all."""

    line: tuple[tuple[Coordinate, Coordinate], ...]
    loss: Loss
    opaque: bool = Field(default=True, exclude_if=bool)
    floor: Floor | None = None

    @field_validator("line", mode="before")
    @classmethod
    def _two_or_more(cls, line: Any) -> Any:
        line = line.tolist() if isinstance(line, np.ndarray) else line
        if isinstance(line, list | tuple):
            if len(line) < 2 or not all(isinstance(end, list | tuple) and len(end) == 2 for end in line):
                raise ValueError(f"{shown(line)} is not a list of two or more [x, y]")
        return line


class _Pair(Record):
    """With no `distance`, range plays no part."""

    ends: ClassVar[tuple[str, str]]

    @model_validator(mode="before")
    @classmethod
    def _from_list(cls, data: Any) -> Any:
        if isinstance(data, dict | _Pair):
            return data
        if isinstance(data, list | tuple | np.ndarray) and len(data) == 2:
            return dict(zip(cls.ends, data, strict=True))
        raise ValueError(f"{shown(data)} is not a pair: give two ids, or the keys {' and '.join(cls.ends)}")


class Link(_Pair):
    model_config = ConfigDict(serialize_by_alias=True, validate_by_name=True)
    ends = ("from", "to")

    from_: Name = Field(alias="from")
    to: Name
    distance: Range | None = None


class Cover(_Pair):
    ends = ("site", "target")

    site: Name
    target: Name
    distance: Range | None = None
