"""A front: its points, and exactly what is proven about them."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from pareto_wsn.problem.amounts import gap_text
from pareto_wsn.problem.display import Displayed, Rows
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.record import Extra, Money, Record
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.problem.wording import counted

Status = Literal["optimal", "partial", "infeasible"]
Count = Annotated[int, Field(ge=0)]


class Point(Displayed, Record):
    """A deployment on a front.

    No deployment of at most `count` sensors costs less than `lower_bound`. The point is `proven` when that
    bound is its cost and no fewer sensors reach that cost.
    """

    model_config = ConfigDict(extra="ignore")

    count: Count
    cost: Money
    lower_bound: Money
    proven: bool
    sensors: tuple[Sensor, ...]
    metrics: Extra = Field(default_factory=dict)

    @property
    def gap(self) -> float:
        return float(1 - self.lower_bound / self.cost) if self.cost else 0.0

    def _headline(self) -> str:
        proof = "proven" if self.proven else f"not proven, gap {gap_text(self.gap)}"
        return f"{counted(self.count, 'sensor')} at {self.cost:f}, {proof}"

    def _rows(self) -> Rows:
        columns = ("site", "id", "type", "x", "y", "floor")
        return [
            {column: stored.get(column) for column in columns} for stored in map(Sensor.to_dict, self.sensors)
        ]


class Bound(Record):
    """A step of the lower staircase: it holds from `count` up to the next step's count, or for ever."""

    count: Count
    lower_bound: Money


class Run(Record):
    """How a front was computed. The two ends' times are when each was proven, if it was."""

    engine: str
    method: str | None = None
    workers: int
    seconds: float
    fewest_seconds: float | None = None
    cheapest_seconds: float | None = None
    interrupted: bool = False
    failures: tuple[str, ...] = ()
    unchecked_bounds: bool = Field(default=False, exclude_if=lambda unchecked: not unchecked)


class FrontData(Record):
    """Points in rising count and falling cost, with the instance that they solve.

    No deployment has fewer sensors than `count_bound` or costs less than `cost_bound`. No deployment fits
    within any of `refuted_mixes`; they let a later run resume the proof. A `constrained` front obeys a
    user's own rows too, so its claims do not hold for the instance alone. `digest` seals the claims.
    """

    model_config = ConfigDict(extra="ignore")

    format: Literal[1, 2] = 1
    status: Status
    count_bound: Count | None
    cost_bound: Money | None
    points: tuple[Point, ...]
    bounds: tuple[Bound, ...] = ()
    refuted_mixes: tuple[tuple[Count, ...], ...] = ()
    constrained: bool = Field(default=False, exclude_if=lambda constrained: not constrained)
    run: Run | None = None
    digest: str | None = None
    instance: Instance

    @model_validator(mode="before")
    @classmethod
    def _with_its_currency(cls, data: Any) -> Any:
        if isinstance(data, dict) and "currency" in data and isinstance(data.get("instance"), dict):
            return data | {"instance": data["instance"] | {"currency": data["currency"]}}
        return data

    @model_validator(mode="after")
    def _in_the_oldest_format(self) -> Self:
        object.__setattr__(self, "format", 2 if self.constrained else self.instance.format)
        return self

    @model_serializer(mode="wrap")
    def _with_null_bounds(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        head = {"format": None, "status": None, "count_bound": None, "cost_bound": None}
        data = head | dump(self)
        if self.format == 1 and "currency" in data.get("instance", {}):
            data["currency"] = data["instance"].pop("currency")  # an instance of format 1 has no such key
        return data
