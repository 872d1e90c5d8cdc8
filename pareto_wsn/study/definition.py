"""The study file: which instances to solve, and how."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from pareto_wsn.errors import InputError
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import shown
from pareto_wsn.problem.generator import RADII
from pareto_wsn.problem.record import Length, Name, Numeric, Record, Whole
from pareto_wsn.study.sweeps import read_sweep

MOST_JOBS = 1_000_000

T = TypeVar("T")


def _listed(value: Any) -> Any:
    if isinstance(value, list | tuple):
        if not value:
            raise ValueError("the list is empty")
        return value
    return [value]


Several = Annotated[
    tuple[T, ...], BeforeValidator(_listed), AfterValidator(lambda values: tuple(dict.fromkeys(values)))
]
"""A list without repeats, or one value that stands for such a list."""

Positive = Annotated[int, Field(ge=1), Numeric]
Seed = Annotated[int, Field(ge=0, lt=2**32), Numeric]
Side = Annotated[int, Field(ge=1, lt=math.isqrt(limits.SITES)), Numeric]


class Draws(Record):
    """Square fields by the paper's law: every side with every number of types and every seed."""

    sides: Several[Side]
    types: Several[Annotated[int, Field(ge=1, le=len(RADII)), Numeric]]
    seeds: Several[Whole] = (1,)


class Catalogue(Record):
    name: Name
    radii: Several[Positive]
    ratio: Length = 1


class Fields(Record):
    """Square fields with given catalogues: every side with every catalogue."""

    sides: Several[Side]
    catalogues: Several[Catalogue]


class Nsga2(Record):
    seeds: Several[Seed] = (1, 2, 3, 4, 5)
    variants: Several[Literal["tuned", "textbook"]] = ("tuned",)
    population: Annotated[int, Field(ge=2, le=10_000), Numeric] = 40
    evaluations: Positive | None = None
    seconds: Length | None = None

    @field_validator("seeds", mode="before")
    @classmethod
    def _counted(cls, seeds: Any) -> Any:
        """As for `compare`, a lone number n means the seeds 1 to n."""
        if isinstance(seeds, list | tuple):
            return seeds
        if type(seeds) is not int or not 1 <= seeds <= 10_000:
            raise ValueError(f"{shown(seeds)} must be a count from 1 to the limit of 10,000, or a list")
        return list(range(1, seeds + 1))


class Study(Record):
    format: Literal[1] = 1
    name: Name | None = None
    instances: Several[str] = ()
    generate: Several[Draws] = ()
    fields: Several[Fields] = ()
    engines: Several[Literal["auto", "milp", "search", "paper"]] = ("auto",)
    time_limits: Several[Length] = ()
    cores: Positive = 1
    seed: Seed = 0
    nsga2: Nsga2 | None = None
    sweep: dict[str, tuple[Decimal | None, ...]] = Field(default_factory=dict)

    @field_validator("sweep", mode="before")
    @classmethod
    def _flat(cls, table: Any) -> Any:
        return read_sweep(table) if isinstance(table, Mapping) else table

    @model_validator(mode="after")
    def _has_work(self) -> Self:
        if not (self.instances or self.generate or self.fields):
            raise ValueError("there is nothing to solve: give instances, [[generate]] or [[fields]]")
        drawn = sum(len(d.sides) * len(d.types) * len(d.seeds) for d in self.generate)
        self.enforce_limit(drawn + sum(len(f.sides) * len(f.catalogues) for f in self.fields))
        return self

    def enforce_limit(self, instances: int) -> None:
        cases = instances * math.prod(map(len, self.sweep.values()))
        runs = len(self.nsga2.seeds) * len(self.nsga2.variants) if self.nsga2 else 0
        jobs = cases * (len(self.engines) * max(len(self.time_limits), 1) + runs)
        if fault := limits.excess(jobs, MOST_JOBS, "jobs"):
            raise InputError(fault)

    def rising_limits(self) -> Sequence[float | None]:
        """None stands for no limit."""
        return sorted(self.time_limits) if self.time_limits else (None,)
