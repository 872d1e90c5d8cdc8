"""How close a set of (count, cost) pairs comes to a front.

The reference point is the front's largest count + 1, and 1.1 times its largest cost (1 if that is 0). Both
axes are scaled so that the front's best corner is 0 and the reference point is 1. That box has a size even
for a front of one point, and the indicators do not depend on the currency.
"""

from collections.abc import Sequence
from fractions import Fraction

import moocore
import numpy as np
from numpy.typing import NDArray

from pareto_wsn.decide.comparison.result import Pair


class Yardstick:
    """Scores pairs against the pairs of a front. An indicator that has no meaning is None."""

    def __init__(self, front: Sequence[Pair]) -> None:
        self._front = tuple(front)
        if front:
            counts, costs = [count for count, _ in front], [Fraction(cost) for _, cost in front]
            self._corner = min(counts), min(costs)
            self._size = max(counts) + 1 - min(counts), (max(costs) * Fraction(11, 10) or 1) - min(costs)
            self._exact = self._scaled(front)

    def hypervolume_ratio(self, pairs: Sequence[Pair]) -> float | None:
        if not self._front:
            return None
        return _volume(self._scaled(pairs)) / _volume(self._exact) if pairs else 0.0

    def scores(self, pairs: Sequence[Pair]) -> dict[str, float | None]:
        """Every indicator, under its name in a Trial."""
        if not self._front:
            return {}
        scores = {
            "hypervolume_ratio": self.hypervolume_ratio(pairs),
            "share_found": len(set(pairs) & set(self._front)) / len(self._front),
        }
        if pairs:
            found = self._scaled(pairs)
            scores["igd_plus"] = float(moocore.igd_plus(found, ref=self._exact))
            scores["epsilon"] = float(moocore.epsilon_additive(found, ref=self._exact))
        return scores

    def _scaled(self, pairs: Sequence[Pair]) -> NDArray:
        (least_count, least_cost), (width, height) = self._corner, self._size
        return np.array(
            [
                ((count - least_count) / width, float((Fraction(cost) - least_cost) / height))
                for count, cost in pairs
            ]
        )


def _volume(scaled: NDArray) -> float:
    return float(moocore.hypervolume(scaled, ref=(1, 1)))
