"""A step as a question to a solver: the least price with at most `limit` sensors, or with None the fewest."""

import math

from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import NEVER, Step

TOLERANCE = 1e-6  # the share of HiGHS's own bound that is not trusted


def limit_of(step: Step) -> int | None:
    return None if step.seeks_fewest else step.limit


def cutoff_of(ledger: Ledger, limit: int | None) -> int:
    """The most that an answer may be and still improve the front. It only falls."""
    if limit is None:
        incumbents = ledger.staircases.incumbents
        return incumbents[0].size - 1 if incumbents else ledger.most
    ceiling = int(ledger.ceilings()[limit])
    mixes = ledger.open_mixes(Step(limit, 0, ceiling, 0)) if ledger.placements.uniform_prices else None
    if mixes is None:
        return ceiling - 1
    return int(mixes.prices[-1]) if len(mixes) else -1


def trusted(bound: float) -> float:
    return bound * (1 - TOLERANCE) - TOLERANCE


def record_bound(ledger: Ledger, limit: int | None, bound: float, cutoff: int) -> None:
    """Every answer within the cutoff is at least `bound`. None beyond the cutoff improves the front."""
    if limit is None:
        # Another worker may have pruned by a later cutoff.
        ledger.raise_floor(math.ceil(min(bound, cutoff_of(ledger, None) + 1, cutoff + 1)) - 1, NEVER)
    else:
        ledger.raise_open_floor(limit, NEVER if bound > cutoff else math.ceil(bound))
