"""The base of everything that is validated and stored, and the kinds of value that records hold."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from pareto_wsn.errors import InputError
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import capped, explain, shown

MISSING = object()  # stands in for an optional number that another key makes necessary
_MOST_DIGITS = 60  # on either side of the point; `plain` would spell out 1e999999999


def plain(amount: Decimal) -> Decimal:
    """The same value without trailing zeros or a positive exponent: 843, not 843.0 or 8.43E+2."""
    if not amount:
        return Decimal(0)
    text = f"{amount:f}"
    return Decimal(text.rstrip("0").rstrip(".") if "." in text else text)


def _number(value: Any) -> Any:
    if type(value) is float:
        return value
    if value is MISSING:
        raise ValueError("is missing")
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, bool):
        raise ValueError(f"{shown(value)} is not a number")
    if isinstance(value, Decimal) and value.is_finite() and value and abs(value.adjusted()) > 400:
        raise ValueError(f"{shown(value)} is past the limit of what a number can hold")
    return value


def _length(value: float) -> float:
    if abs(value) > limits.LENGTH:
        raise ValueError(f"{value:g} is past the limit of {limits.LENGTH:g}")
    return value


def _money(amount: Decimal) -> Decimal:
    if amount and max(abs(amount.adjusted()), len(amount.as_tuple().digits) / 2) > _MOST_DIGITS:
        raise ValueError(f"{shown(amount)} is past the limit on the digits of a cost")
    return plain(amount)


def _name(value: Any) -> Any:
    is_number = isinstance(value, int | float | Decimal | np.number) and not isinstance(value, bool)
    return str(value) if is_number else value


def storable(value: Any) -> Any:
    """The value as it will come back from JSON: dates as text, NaN as None, tuples as lists."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): storable(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [storable(item) for item in value]
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


Numeric = BeforeValidator(_number)
"""Last in an `Annotated` number: pydantic alone would take true for 1."""

Coordinate = Annotated[float, Numeric, AfterValidator(_length)]
Range = Annotated[float, Field(ge=0), Numeric, AfterValidator(_length)]
Length = Annotated[float, Field(gt=0), Numeric, AfterValidator(_length)]
Whole = Annotated[int, Field(ge=0), Numeric]
Floor = Annotated[int, Field(ge=-10_000, le=10_000), Numeric]
Money = Annotated[Decimal, Field(ge=0, allow_inf_nan=False), Numeric, AfterValidator(_money)]
Name = Annotated[str, BeforeValidator(_name)]
Extra = Annotated[dict[str, Any], AfterValidator(storable)]


class Record(BaseModel):
    """An immutable value that goes to and from JSON-like data."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Validate `data`, raising one InputError that lists every fault."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            across = cls._faults_across_keys(data) if isinstance(data, Mapping) else ()
            raise InputError(*capped([*explain(error, cls, data), *across])) from None

    @classmethod
    def _faults_across_keys(cls, data: Mapping[str, Any]) -> Iterable[str]:
        """Faults in raw data that pydantic would reach only once every single key is right."""
        return ()

    def to_dict(self) -> dict[str, Any]:
        """The stored form, with unset keys left out. Costs stay Decimal."""
        return self.model_dump(exclude_none=True)
