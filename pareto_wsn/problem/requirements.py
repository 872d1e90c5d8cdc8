"""What an instance asks beyond cover and a route, in whole numbers."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.problem.costs import common_unit
from pareto_wsn.problem.instance import Instance


@dataclass(frozen=True, eq=False)
class Requirements:
    """False if there are none. The arrays are by target, and empty unless there is a cover share.

    The targets that have their coverage, optional or not, must weigh at least `needed_weight`.
    """

    max_hops: int | None = None
    routes: int = 1
    optional: NDArray[np.bool_] = field(default_factory=lambda: np.empty(0, dtype=np.bool_))
    weights: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    needed_weight: int = 0

    @classmethod
    def of(cls, instance: Instance) -> Self:
        if instance.cover_share is None:
            return cls(instance.max_hops, instance.routes or 1)
        given = [Decimal(1) if target.weight is None else target.weight for target in instance.targets]
        unit = common_unit(set(given))
        whole = {weight: int(Fraction(weight) / unit) for weight in set(given)}
        weights = np.array([whole[weight] for weight in given], dtype=np.int64)
        optional = np.array([not target.required for target in instance.targets])
        needed = math.ceil(Fraction(instance.cover_share) * int(weights.sum()))
        return cls(instance.max_hops, instance.routes or 1, optional, weights, needed)

    @property
    def has_share(self) -> bool:
        return len(self.optional) > 0

    @property
    def names(self) -> list[str]:
        """The instance's keys that are in force."""
        in_force = {
            "cover_share": self.has_share,
            "max_hops": self.max_hops is not None,
            "routes": self.routes > 1,
        }
        return [name for name, used in in_force.items() if used]

    def __bool__(self) -> bool:
        return bool(self.names)
