"""Looks among the deployments of one count and cost for fewer cut sensors, then less energy.

An iterated local search. A move takes out one or two sensors and puts back as many at the same price.
It proves nothing.
"""

import math
import random
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import islice

import numpy as np

from pareto_wsn.network.bitsets import as_bits, members
from pareto_wsn.network.least_energy import LeastEnergy
from pareto_wsn.network.replacements import Replacements
from pareto_wsn.problem.feasibility import feasible
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.runtime.clock import Clock

PARTNERS = 4  # a sensor is paired with this many of its nearest
TRIES = 150  # replacements looked at in one move
SHAKE_MOVES = 4
SHAKES_PER_SENSOR = 2  # shakes in a row that may fail
REAL_GAIN = 1 - 1e-9


def improve_ties(
    instance: Instance,
    placements: Placements,
    deployments: Sequence[Deployment],
    *,
    seconds: float,
    stop: threading.Event | None = None,
    admits: Callable[[Deployment], bool] | None = None,
) -> list[Deployment]:
    """For each feasible deployment, one of the same count and cost that is at least as good.

    It meets every requirement, and `admits` it: that is the place for users' own rules.

    The searches take turns, until none has a move left, `seconds` have passed or `stop` is set. Unless it is
    cut short, the result is always the same. Energy is that of the default settings' least-energy tree.
    """
    clock = Clock(stops=(stop,) if stop else ()).within(seconds)
    if not deployments or clock.over():
        return list(deployments)
    replacements = Replacements(placements)
    energy = LeastEnergy(instance, placements, replacements.links)
    positions = np.repeat(placements.positions, placements.n_types, axis=0).tolist()
    linked_will_do = placements.relays.all() and instance.max_hops is None and instance.routes is None

    def allowed(chosen: int) -> bool:
        return linked_will_do or feasible(placements, _bought(replacements, chosen))

    searches = [_Search(replacements, energy, positions, allowed, admits, start) for start in deployments]
    turns = deque(search.steps() for search in searches)
    while turns and not clock.over():
        steps = turns.popleft()
        if next(steps, False):
            turns.append(steps)
    return [search.result for search in searches]


def _bought(replacements: Replacements, chosen: int) -> Deployment:
    return tuple(sorted(members(chosen & ~replacements.installed)))


class _Search:
    """One deployment's search. `result` is feasible between any two steps."""

    def __init__(
        self,
        replacements: Replacements,
        energy: LeastEnergy,
        positions: list[list[float]],
        allowed: Callable[[int], bool],
        admits: Callable[[Deployment], bool] | None,
        deployment: Deployment,
    ) -> None:
        self.result = deployment
        self._best, self._best_score = 0, (math.inf, math.inf)
        self._replacements, self._energy, self._links = replacements, energy, replacements.links
        self._positions, self._allowed, self._admits = positions, allowed, admits
        self._movable = ~replacements.installed
        self._draw = random.Random(0)

    def steps(self) -> Iterator[bool]:
        """Descend, then shake the best and descend again while that helps. Pauses after each small step."""
        if not self.result:
            return
        bought = as_bits(map(int, self.result))
        self._best = bought | self._replacements.installed
        # Sensors beside a cut come first, as only moving those can remove it.
        urgent = 0
        for sensor, _ in self._links.cuts(self._best):
            urgent |= self._links[sensor] | 1 << sensor
        yield from self._descend(self._best, [*members(bought & urgent), *members(bought)])
        failures = 0
        while failures < SHAKES_PER_SENSOR * (len(self.result) - 1):
            start = chosen = self._best
            sensor = self._draw.choice([*members(chosen & self._movable)])
            for _ in range(SHAKE_MOVES):
                state, others = self._replacements.state(chosen), []
                group = tuple(self._draw.sample(self._nearest(chosen, sensor), 2))
                for other in islice(self._replacements.of(state, group), TRIES):
                    yield True
                    others += [other] if other else []
                chosen = yield from self._any_that_passes(others or [chosen], chosen)
            yield True
            if chosen != start:
                yield from self._descend(chosen, self._around(chosen, start))
            failures = failures + 1 if self._best == start else 0

    def _any_that_passes(self, others: list[int], otherwise: int) -> Generator[bool, None, int]:
        while others:
            if self._passes(other := others.pop(self._draw.randrange(len(others)))):
                return other
            yield True
        return otherwise

    def _passes(self, chosen: int) -> bool:
        admits = self._admits
        return self._allowed(chosen) and (admits is None or admits(_bought(self._replacements, chosen)))

    def _descend(self, chosen: int, sensors: list[int]) -> Iterator[bool]:
        """Take improving moves, beginning with those of `sensors`, until none is left."""
        cuts, joules = self._cut_count(chosen), self._energy.of(chosen)
        self._offer(chosen, cuts, joules)
        waiting = dict.fromkeys(sensors)
        tried: set[tuple[int, ...]] = set()
        state = self._replacements.state(chosen)
        while waiting:
            sensor = next(iter(waiting))
            del waiting[sensor]
            groups = [tuple(sorted({sensor, other})) for other in self._nearest(chosen, sensor)]
            for group in (group for group in groups if group not in tried):
                tried.add(group)
                yield True
                for other in islice(self._replacements.of(state, group), TRIES):
                    yield True
                    if not other or (count := self._cut_count(other)) > cuts:
                        continue
                    spent = self._energy.of(other, math.inf if count < cuts else joules * REAL_GAIN)
                    if spent < math.inf and self._passes(other):
                        chosen, cuts, joules = other, count, spent
                        self._offer(chosen, cuts, joules)
                if chosen != state.chosen:
                    woken = self._around(chosen, state.chosen)
                    tried = {group for group in tried if set(group).isdisjoint(woken)}
                    waiting = dict.fromkeys(other for other in [*waiting, *woken] if chosen >> other & 1)
                    state = self._replacements.state(chosen)
                    break

    def _offer(self, chosen: int, cuts: int, joules: float) -> None:
        if (cuts, joules) < self._best_score:
            self._best, self._best_score = chosen, (cuts, joules * REAL_GAIN)
            self.result = _bought(self._replacements, chosen)

    def _cut_count(self, chosen: int) -> int:
        return len({sensor for sensor, _ in self._links.cuts(chosen)})

    def _around(self, chosen: int, before: int) -> list[int]:
        """The sensors near what has changed."""
        return sorted({near for moved in members(chosen ^ before) for near in self._nearest(chosen, moved)})

    def _nearest(self, chosen: int, placement: int) -> list[int]:
        positions, here = self._positions, self._positions[placement]
        movable = members(chosen & self._movable)
        return sorted(movable, key=lambda other: math.dist(here, positions[other]))[: PARTNERS + 1]
