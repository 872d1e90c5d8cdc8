"""The local search's own staircase. It changes far more often than the ledger, which verifies each offer."""

import threading
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Incumbent
from pareto_wsn.problem.placements import Deployment
from pareto_wsn.runtime.clock import Clock


class Archive:
    """A newcomer replaces its equal, so that the search drifts on where it cannot descend."""

    def __init__(self, ledger: Ledger, is_feasible: Callable[[Deployment], bool]) -> None:
        self._ledger, self._is_feasible, self._lock = ledger, is_feasible, threading.Lock()
        self.points: tuple[Incumbent, ...] = ()
        self.ceilings = ledger.ceilings(())

    def admits(self, deployment: Deployment) -> bool:
        return self._is_feasible(deployment) and (
            not self._ledger.constrained or self._ledger.admits(deployment)
        )

    def improves(self, size: int, price: int) -> bool:
        return size < len(self.ceilings) and price < self.ceilings.item(size)

    def add(self, deployment: Deployment) -> None:
        """Keep it if it is feasible and no worse than what is known."""
        new = Incumbent(len(deployment), self._ledger.placements.price(deployment), deployment)
        if self._undominated(new) and new not in self.points and self.admits(deployment):
            self._keep(new)

    def exchange(self, gone: set[int], new: set[int]) -> None:
        """Make one exchange of sensors in every deployment where it improves the staircase."""
        placements = self._ledger.placements
        more, dearer = len(new) - len(gone), placements.price(new) - placements.price(gone)
        for size, price, deployment in self.points if gone else ():
            if (
                size + more >= 0
                and self.improves(size + more, price + dearer)
                and all(p in deployment for p in gone)
            ):
                self.add(tuple(sorted(set(deployment) - gone | new)))

    def adopt(self) -> None:
        """Take in what other engines found."""
        for incumbent in self._ledger.staircases.incumbents:
            if incumbent.price < self.ceilings[incumbent.size]:
                self._keep(incumbent)

    def publish(self, clock: Clock) -> None:
        """Offer the ledger what it lacks: the greatest gain first, and more while the clock lasts."""
        points = list(self.points)
        while points:
            known = self._ledger.ceilings()[[point.size for point in points]]
            gains = (known - [point.price for point in points]) / np.maximum(known, 1)
            if gains.max() <= 0 or (
                self._ledger.offer(points.pop(gains.argmax()).deployment) and clock.over()
            ):
                return

    def _undominated(self, new: Incumbent) -> bool:
        return self.improves(new.size, new.price - 1) and (
            not new.size or self.improves(new.size - 1, new.price)
        )

    def _keep(self, new: Incumbent) -> None:
        with self._lock:
            if self._undominated(new):
                ceilings = self.ceilings.copy()
                ceilings[new.size :] = ceilings[new.size :].clip(max=new.price)
                others = (old for old in self.points if old.size < new.size or old.price < new.price)
                self.ceilings, self.points = ceilings, tuple(sorted([new, *others]))


def lower_hull(points: tuple[Incumbent, ...]) -> tuple[list[Incumbent], list[float]]:
    """The points that are best at some fee on each sensor, and the fees at which one yields to the next."""
    hull: list[Incumbent] = []
    for point in points:
        while len(hull) > 1 and _fee(hull[-2], hull[-1]) < _fee(hull[-1], point):
            hull.pop()
        hull.append(point)
    return hull, [_fee(*pair) for pair in pairwise(hull)]


def _fee(fewer: Incumbent, more: Incumbent) -> float:
    return (fewer.price - more.price) / (more.size - fewer.size)
