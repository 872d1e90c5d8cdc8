"""Improves the whole staircase, one window of one deployment at a time.

*Descents* lower the corners of the staircase's convex hull, each at one fee for a sensor. Between the
corners, single walks and splices fill in every count.
"""

import itertools
import math
import threading
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.annealer import Random
from pareto_wsn.heuristics.annealing.state import SLOTS
from pareto_wsn.heuristics.local_search.archive import Archive, lower_hull
from pareto_wsn.heuristics.local_search.splicing import splices
from pareto_wsn.heuristics.weighting.search import WeightingSearch
from pareto_wsn.ledger.ledger import Incumbent, Ledger
from pareto_wsn.problem.placements import Deployment
from pareto_wsn.runtime.clock import Clock

SMALLEST, LARGEST = 8, 30  # sensors in a window
MOVES_PER_SENSOR = 60
DESCENT_SHARE = 0.5  # of the walks; nearly all, while as many as FRUITFUL of a descent's walks gain
FRUITFUL = 0.3
END_SHARE = 0.15  # of the descents, for each end of the front
REBUILD_SHARE = 0.4  # of the descents first build a district anew
PATIENCE = 0.15  # walks for each sensor that gain nothing before a descent ends
SPLICE_SHARE = 0.3  # of the filling in
LONG_EDGE = 0.3  # the share by which the counts at its ends differ


class Windows:
    def __init__(self, ledger: Ledger) -> None:
        self._search = WeightingSearch(ledger.placements)
        self._placements = self._search.placements
        self.archive = Archive(ledger, self._search.network.is_feasible)
        self._least_fee = min([price for price in self._placements.prices if price] or [1]) / 1e3
        self._most_fee = 3.0 * max(self._placements.dearest, 1)
        self._descents: list[Iterator[bool]] = []  # under way, and free for any worker to go on with
        self._lock, self._turns, self._gaining = threading.Lock(), itertools.count(), 1.0

    def start(self, state: Deployment, fee: float, random: Random, clock: Clock) -> None:
        if (deployment := self._search.repair(state, random, fee, clock.over)) is not None:
            self.archive.add(deployment)

    def improve(self, random: Random, clock: Clock) -> None:
        """One walk or splice. The archive must not be empty."""
        points = self.archive.points
        if random.random() < DESCENT_SHARE + (0.95 - DESCENT_SHARE) * min(self._gaining / FRUITFUL, 1):
            with self._lock:
                descent = self._descents.pop() if self._descents else self._descend(random.spawn(1)[0], clock)
            if (gained := next(descent, None)) is not None:
                self._gaining += 0.02 * (gained - self._gaining)
                self._descents.append(descent)
        elif random.random() < SPLICE_SHARE:
            one = points[random.integers(len(points))]
            apart = np.array([abs(point.size - one.size) or np.inf for point in points])
            self._splice(
                one.deployment, points[(apart * random.lognormal(0, 2, len(points))).argmin()].deployment
            )
        else:
            self._fill_in(points, random)

    def _descend(self, random: Random, clock: Clock) -> Iterator[bool]:
        """Walk window after window at one fee, until that stops paying. After each, say whether it gained."""
        placements, archive = self._placements, self.archive
        parent, fee, afresh = self._next_corner(random)

        def value(deployment: Deployment) -> float:
            return (
                len(deployment) if fee == math.inf else placements.price(deployment) + fee * len(deployment)
            )

        state: Deployment | None = parent
        region = np.array(parent)
        if parent and (afresh or random.random() < REBUILD_SHARE):
            if not afresh:
                site = random.choice(parent) // placements.n_types
                region, _ = self._search.window(parent, site, int(random.integers(3, 2 * LARGEST)), random)
            kept, felt = set(parent) - set(region.tolist()), min(fee, 1e3 * self._most_fee)
            state = self._search.repair(tuple(kept), random, felt * random.lognormal(sigma=0.5), clock.over)
        patience = idle = 2 + PATIENCE * len(region) * (3 if fee == math.inf else 1)
        while state and idle > 0:
            before = value(state)
            found = sorted(self._walk(state, random.choice(region), fee, random), key=value)
            state = next((new for new in found if value(new) <= before and archive.admits(new)), state)
            idle = patience if value(state) < before else idle - 1
            yield value(state) < min(before, value(parent))
        if state:
            self._splice(state, parent)
            self._splice(
                state, min(archive.points, key=lambda point: abs(point.size - len(state))).deployment
            )

    def _next_corner(self, random: Random) -> tuple[Deployment, float, bool]:
        """Where to descend from, at what fee, and whether to start anew as no corner is near.

        The ends come first. Then an edge of the hull gives the fee, the likelier the longer it is.
        """
        corners, fees = self._hull(self.archive.points)
        spans = np.diff(np.log1p([corner.size for corner in corners]))
        turn, luck = next(self._turns), random.random()
        if len(corners) == 1:
            luck *= 2 * END_SHARE
        if turn == 0 or (turn > 1 and luck < END_SHARE):
            return corners[0].deployment, math.inf if turn == 0 or random.random() < 0.6 else fees[0], False
        if turn == 1 or luck < 2 * END_SHARE:
            return corners[-1].deployment, fees[-1], False
        odds = spans * (1 + 10 * (spans > LONG_EDGE) * (turn < 12))
        edge = random.choice(len(spans), p=odds / odds.sum())
        afresh = spans[edge] > LONG_EDGE and random.random() < (0.9 if turn < 12 else 0.3)
        return corners[edge + random.integers(2)].deployment, fees[edge + 1], bool(afresh)

    def _hull(self, points: tuple[Incumbent, ...]) -> tuple[list[Incumbent], list[float]]:
        """Its corners, and the falling fees before, between and after them."""
        corners, fees = lower_hull(points)
        return corners, [max([self._most_fee, *fees]), *fees, self._least_fee]

    def _fill_in(self, points: tuple[Incumbent, ...], random: Random) -> None:
        """Walk under the staircase, towards a count that lies high above the hull from one that lies low."""
        corners, fees = self._hull(points)
        sizes, outline = (
            np.array([point.size for point in points]),
            np.array([each[:2] for each in corners]).T,
        )
        counts = np.arange(sizes[0], sizes[-1] + 1)
        excess = (self.archive.ceilings[counts] / np.maximum(np.interp(counts, *outline), 1) - 1).clip(
            0
        ) + 0.003
        count = random.choice(counts, p=excess / excess.sum())
        badness = np.abs(sizes - count) / 2 + excess[sizes - sizes[0]] / excess.mean()
        size, _, deployment = points[(badness - random.gumbel(size=len(sizes))).argmin()]
        fee = fees[np.searchsorted(outline[0], count + random.uniform(-1, 1))] * 1.3 ** np.sign(size - count)
        if size:
            self._walk(deployment, random.choice(deployment), fee, random, self.archive.ceilings)

    def _walk(
        self, deployment: Deployment, around: int, fee: float, random: Random, ceilings: NDArray | None = None
    ) -> list[Deployment]:
        """What one window gives, feasible or not. The archive keeps what it has a use for."""
        placements, search = self._placements, self._search
        size = int(SMALLEST * (LARGEST / SMALLEST) ** random.random())
        moving, fixed = search.window(deployment, around // placements.n_types, size, random)
        own = set(moving.tolist())
        rest = [sensor for sensor in deployment if sensor not in own]
        if ceilings is not None:
            ceilings = ceilings.take(len(rest) + np.arange(SLOTS), mode="clip") - placements.price(rest)
        moves = int(MOVES_PER_SENSOR * (len(moving) + 2) * (3 if fee == math.inf else 1))
        found = []
        for sensors in search.improve(moving, fixed, fee, moves, random, ceilings):
            found.append(tuple(sorted(rest + sensors)))
            self.archive.add(found[-1])
            self.archive.exchange(own.difference(sensors), set(sensors) - own)
        return found

    def _splice(self, one: Deployment, other: Deployment) -> None:
        for child in splices(self._search.network, one, other, self.archive.improves):
            self.archive.add(child)
