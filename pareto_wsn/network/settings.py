"""The inputs of the network analysis. None of them changes a front."""

from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from pareto_wsn.problem.record import Money, Numeric, Record, Whole

Routing = Literal["least-energy", "fewest-hop"]

# Far beyond any real device, and near enough that no formula overflows.
SMALLEST, LARGEST = 1e-12, 1e15
Positive = Annotated[float, Field(gt=0, le=LARGEST), Numeric]
NotNegative = Annotated[float, Field(ge=0, le=LARGEST), Numeric]


class NetworkSettings(Record):
    """Energy, failure and cost inputs. The radio's defaults are those of the first-order radio model."""

    routing: Routing = "least-energy"
    metres_per_unit: Positive = 1
    packet_bits: Annotated[int, Field(ge=1, le=10**15), Numeric] = 2000
    interval_seconds: Positive = 60
    battery_joules: Positive = 2000
    electronics_nj_per_bit: Positive = 50
    amplifier_pj_per_bit: NotNegative = 100  # over one metre
    path_loss_exponent: Annotated[float, Field(ge=1, le=6), Numeric] = 2
    standby_microwatts: NotNegative = 0

    failure_probability: Annotated[float, Field(ge=0, le=1), Numeric] = 0.05
    failure_samples: Annotated[int, Field(ge=2, le=1_000_000), Numeric] = 2000
    seed: Whole = 0

    installation_cost: Money = Decimal(0)
    battery_change_cost: Money = Decimal(0)
    horizon_years: NotNegative = 5

    @field_validator("*")
    @classmethod
    def _of_a_real_size(cls, value: Any) -> Any:
        if isinstance(value, float | Decimal) and value and not SMALLEST <= float(value) <= LARGEST:
            raise ValueError(f"{value:g} is outside the range from {SMALLEST:g} to {LARGEST:g}")
        return value
