"""The best known deployments and the proven floors at one moment, and the steps open between them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.problem.placements import Deployment, Mix

NEVER = np.iinfo(np.int64).max
"""The price of what does not exist."""


class Incumbent(NamedTuple):
    size: int
    price: int
    deployment: Deployment


class Step(NamedTuple):
    """An open question: what is the least price with at most `limit` sensors?

    It is at least `floor`, and `ceiling` is the best known. With no deployment known, that is NEVER.
    """

    limit: int
    floor: int
    ceiling: int
    gap: float

    @property
    def seeks_fewest(self) -> bool:
        return self.ceiling == NEVER


class Staircases(NamedTuple):
    """The ledger at one moment. No deployment of at most n sensors costs less than `floors[n]`."""

    incumbents: tuple[Incumbent, ...]
    floors: NDArray[np.int64]
    refuted: tuple[Mix, ...]

    @property
    def count_bound(self) -> int:
        return int(np.count_nonzero(self.floors == NEVER))

    def proven(self, incumbent: Incumbent) -> bool:
        with_fewer = self.floors[incumbent.size - 1] if incumbent.size else NEVER
        return bool(self.floors[incumbent.size] == incumbent.price < with_fewer)

    def end_proven(self, end: int) -> bool:
        """Whether the first (0) or last (-1) incumbent is proven to be that end of the front."""
        if not self.incumbents or not self.proven(incumbent := self.incumbents[end]):
            return False
        return bool(incumbent.price == self.floors[-1] if end else incumbent.size == self.count_bound)

    def widest_price_gap(self) -> float:
        return max((step.gap for step in self.steps() if not step.seeks_fewest), default=0.0)

    def steps(self) -> list[Step]:
        """What is still open, in rising count: one step just before each incumbent, and one without a limit.

        When none is open, every price under the staircase of incumbents is ruled out: the front is complete.
        """
        limits = [incumbent.size - 1 for incumbent in self.incumbents] + [len(self.floors) - 1]
        ceilings = [NEVER] + [incumbent.price for incumbent in self.incumbents]
        steps = []
        for limit, ceiling in zip(limits, ceilings, strict=True):
            if limit >= 0 and (floor := int(self.floors[limit])) < ceiling:
                reached = self.count_bound / (limit + 1) if ceiling == NEVER else floor / ceiling
                steps.append(Step(limit, floor, ceiling, 1 - reached if self.incumbents else 1.0))
        return steps
