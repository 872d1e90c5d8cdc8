"""Improves the whole staircase, one window of one deployment at a time.

*Descents* lower the corners of the staircase's convex hull, each at one fee for a sensor. Between the
corners, single walks and splices fill in every count.
"""

import math
import threading
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.annealer import Random
from pareto_wsn.heuristics.annealing.state import SLOTS
from pareto_wsn.heuristics.local_search.archive import Archive, lower_hull
from pareto_wsn.heuristics.local_search.splicing import splices
from pareto_wsn.heuristics.weighting.search import WeightingSearch
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Incumbent
from pareto_wsn.problem.placements import Deployment
from pareto_wsn.runtime.clock import Clock

SMALLEST, LARGEST = 5, 20  # sensors in a window, before any EFFORT
MOVES_PER_SENSOR = 60
EFFORT = 3.0  # the most by which walks grow longer
MATURITY = 50  # walks for each sensor, by when short walks and plain descents have done what they can
DESCENT_SHARE = 0.4  # of the walks; nearly all, while as many as FRUITFUL of a descent's walks gain
FRUITFUL = 0.3
YOUTH = 50  # walks for each sensor, before which filling in would mostly be redone
FEWEST_SHARE, CHEAPEST_SHARE = 0.12, 0.25  # of the descents' walks, for the front's two ends
STEEPEST_SHARE = 0.1  # of the other descents seek a lower price for the fewest sensors
REBUILD_SHARE = 0.4  # of the descents first build a district anew
REBUILD_NOISE = 0.6  # at most, on each type's cost
PATIENCE = 0.15  # walks for each sensor that gain nothing before a descent ends
DRAFT_PATIENCE = 0.5
SPLICE_SHARE = 0.3  # of the filling in
LONG_EDGE = 0.3  # the share by which the counts at its ends differ


class Windows:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._search = ledger, WeightingSearch(ledger.placements)
        self._placements = self._search.placements
        self.archive = Archive(ledger, self._search.network.is_feasible)
        self._least_fee = min([price for price in self._placements.prices if price] or [1]) / 1e3
        self._most_fee = 3.0 * max(self._placements.dearest, 1)
        # By part of the front: those under way, for any worker to go on with.
        self._descents: defaultdict[str, list[Iterator[bool]]] = defaultdict(list)
        self._lock, self._gaining, self._walks = threading.Lock(), 1.0, 0

    def start(self, state: Deployment, fee: float, random: Random, clock: Clock) -> None:
        if (deployment := self._search.repair(state, random, fee, clock.over)) is not None:
            self.archive.add(deployment)

    def improve(self, random: Random, clock: Clock) -> None:
        """One walk or splice. The archive must not be empty."""
        points = self.archive.points
        youth = 1 - min(self._walks / (YOUTH * max(points[-1].size, 1)), 1.0) ** 2
        eagerness = max(min(self._gaining / FRUITFUL, 1), 0.8 * youth)
        if random.random() < DESCENT_SHARE + (0.95 - DESCENT_SHARE) * eagerness:
            part = self._open_part(points, random)
            with self._lock:
                waiting = self._descents[part]
                descent = waiting.pop() if waiting else self._descend(part, random.spawn(1)[0], clock)
            if (gained := next(descent, None)) is not None:
                self._gaining += 0.02 * (gained - self._gaining)
                waiting.append(descent)
        elif random.random() < SPLICE_SHARE:
            one = points[random.integers(len(points))]
            apart = np.array([abs(point.size - one.size) or np.inf for point in points])
            self._splice(
                one.deployment, points[(apart * random.lognormal(0, 2, len(points))).argmin()].deployment
            )
        else:
            self._fill_in(points, random)

    def take_up(self, draft: Deployment, rival: Deployment, fee: float, random: Random) -> Iterator[bool]:
        """Repair a draft, descend where it differs from its rival, and splice the two."""
        fee = max(fee, self._least_fee)
        state = self._search.repair(draft, random, fee)
        if state and (region := sorted(set(state) - set(rival))):
            yield from self._settle(state, rival, np.array(region), fee, DRAFT_PATIENCE, random)

    def _descend(self, part: str, random: Random, clock: Clock) -> Iterator[bool]:
        """From a corner of the hull, perhaps with a district built anew."""
        parent, fee, afresh = self._next_corner(part, random)
        state: Deployment | None = parent
        region = np.array(parent)
        if parent and (afresh or random.random() < REBUILD_SHARE * self._maturity(parent) ** 0.5):
            if not afresh:
                site = random.choice(parent) // self._placements.n_types
                region, _ = self._search.window(parent, site, int(random.uniform(3, 2.5 * LARGEST)), random)
            noise = REBUILD_NOISE * random.random()
            kept, felt = set(parent) - set(region.tolist()), min(fee, 1e3 * self._most_fee)
            state = self._search.repair(
                tuple(kept), random, felt * random.lognormal(sigma=0.5), clock.over, noise
            )
        if state:
            yield from self._settle(
                state, parent, region, fee, PATIENCE * (8 if fee == math.inf else 1), random
            )

    def _settle(
        self,
        state: Deployment,
        parent: Deployment,
        region: NDArray,
        fee: float,
        patience: float,
        random: Random,
    ) -> Iterator[bool]:
        """Walk window after window at one fee, until that stops paying. After each, say whether it gained."""
        placements, archive = self._placements, self.archive

        def value(deployment: Deployment) -> float:
            return (
                len(deployment) if fee == math.inf else placements.price(deployment) + fee * len(deployment)
            )

        patience = idle = 2 + patience * len(region)
        while state and idle > 0:
            before = value(state)
            found = sorted(self._walk(state, random.choice(region), fee, random), key=value)
            state = next((new for new in found if value(new) <= before and archive.admits(new)), state)
            idle = patience if value(state) < before else idle - 1
            yield value(state) < min(before, value(parent))
        if state:
            archive.add(state)
            self._splice(state, parent)
            self._splice(
                state, min(archive.points, key=lambda point: abs(point.size - len(state))).deployment
            )

    def _open_part(self, points: tuple[Incumbent, ...], random: Random) -> str:
        """The part of the front for the next walk. An end that is proven gets none."""
        luck, known = random.random(), self._ledger.staircases
        if luck < FEWEST_SHARE and points[0].size > known.count_bound:
            return "fewest"
        return "cheapest" if luck > 1 - CHEAPEST_SHARE and points[-1].price > known.floors[-1] else "between"

    def _next_corner(self, part: str, random: Random) -> tuple[Deployment, float, bool]:
        """Where to descend from, at what fee, and whether to start anew as no corner is near."""
        corners, fees = self._hull(self.archive.points)
        if part == "fewest":
            return corners[0].deployment, math.inf, False
        if part == "cheapest":
            return corners[-1].deployment, fees[-1], False
        if len(corners) == 1 or random.random() < STEEPEST_SHARE:
            return (
                corners[0].deployment,
                fees[0] * (10 ** random.uniform(-2, 0) if len(corners) == 1 else 1),
                False,
            )
        # An edge of the hull gives the fee, the likelier the longer it is and the further from a proof.
        sizes = np.array([corner.size for corner in corners])
        spans = np.diff(np.log1p(sizes))
        odds = spans * (1 + 3 * (spans > LONG_EDGE)) * self._doubt((sizes[1:] + sizes[:-1]) // 2)
        edge = random.choice(len(spans), p=odds / odds.sum())
        afresh = spans[edge] > LONG_EDGE and random.random() < 0.7
        return corners[edge + random.integers(2)].deployment, fees[edge + 1], bool(afresh)

    def _maturity(self, deployment: Deployment) -> float:
        return min(self._walks / (MATURITY * len(deployment)), 1.0)

    def _doubt(self, counts: NDArray[np.int64]) -> NDArray[np.float64]:
        """Grows with the gap at each count, and is tiny where there is none."""
        ceilings, floors = self.archive.ceilings[counts], self._ledger.staircases.floors[counts]
        return np.sqrt(((ceilings - floors) / np.maximum(ceilings, 1)).clip(1e-6))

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
        odds = excess * self._doubt(counts)
        count = random.choice(counts, p=odds / odds.sum())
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
        self._walks += 1
        # Saving a whole sensor is the hardest gain.
        effort = EFFORT ** (1 if fee == math.inf else self._maturity(deployment) * random.random())
        size = int(SMALLEST * (LARGEST / SMALLEST) ** random.random() * effort**0.35)
        moving, fixed = search.window(deployment, around // placements.n_types, size, random)
        own = set(moving.tolist())
        rest = [sensor for sensor in deployment if sensor not in own]
        if ceilings is not None:
            ceilings = ceilings.take(len(rest) + np.arange(SLOTS), mode="clip") - placements.price(rest)
        moves = int(MOVES_PER_SENSOR * (len(moving) + 2) * effort)
        found = []
        for sensors in search.improve(moving, fixed, fee, moves, random, ceilings):
            found.append(tuple(sorted(rest + sensors)))
            self.archive.add(found[-1])
            self.archive.exchange(own.difference(sensors), set(sensors) - own)
        return found

    def _splice(self, one: Deployment, other: Deployment) -> None:
        for child in splices(self._search.network, one, other, self.archive.improves):
            self.archive.add(child)
