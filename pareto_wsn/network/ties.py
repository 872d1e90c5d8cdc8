"""Looks among the deployments of one count and cost for fewer cut sensors, then less energy.

An iterated local search. A move takes out one or two sensors and puts back as many at the same price.
It proves nothing.
"""

import math
import random
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import islice

import numpy as np

from pareto_wsn.network.bitsets import KEPT_BITS, Links, as_bits, members
from pareto_wsn.network.radio import receive_energy, send_energy
from pareto_wsn.network.replacements import Replacements
from pareto_wsn.network.settings import NetworkSettings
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
) -> list[Deployment]:
    """For each feasible deployment, one of the same count and cost that is at least as good.

    The searches take turns, until none has a move left, `seconds` have passed or `stop` is set. Unless it is
    cut short, the result is always the same. Energy is that of the default settings' least-energy tree.
    """
    clock = Clock(stops=(stop,) if stop else ()).within(seconds)
    if not deployments or clock.over():
        return list(deployments)
    replacements = Replacements(placements)
    energy = _Energy(placements, replacements.links)
    searches = [_Search(replacements, energy, deployment) for deployment in deployments]
    turns = deque(search.steps() for search in searches)
    while turns and not clock.over():
        steps = turns.popleft()
        if next(steps, False):
            turns.append(steps)
    return [search.result for search in searches]


class _Energy:
    """The joules in a round of a deployment's least-energy tree, but for a constant."""

    def __init__(self, placements: Placements, links: Links) -> None:
        self.positions = [*np.repeat(placements.positions, placements.n_types, axis=0).tolist(), [0, 0]]
        self._links = links
        self._settings = NetworkSettings()
        self._known: dict[tuple[int, int], list[tuple[int, float]]] = {}

    def of(self, chosen: int, limit: float = math.inf) -> float:
        """Dijkstra's search from the sink. It gives up, with infinity, once the total must reach `limit`."""
        links, known = self._links, self._known
        queue, best = [(0.0, links.sink)], {links.sink: 0.0}
        total, left = 0.0, chosen.bit_count() + 1
        while left:
            joules, node = heappop(queue)
            if joules > best[node]:
                continue
            if total + joules * left >= limit:
                return math.inf
            total, left = total + joules, left - 1
            key = (node, links[node] & chosen)
            for other, hop in known.get(key) or self._hops(*key):
                if joules + hop < best.get(other, math.inf):
                    best[other] = joules + hop
                    heappush(queue, (joules + hop, other))
        return total

    def _hops(self, node: int, others: int) -> list[tuple[int, float]]:
        if len(self._known) * self._links.sink > KEPT_BITS:  # each key holds a bit for every placement
            self._known.clear()
        here, settings = self.positions[node], self._settings
        receive = receive_energy(settings)
        hops = self._known[node, others] = [
            (other, send_energy(math.dist(here, self.positions[other]), settings) + receive)
            for other in members(others)
        ]
        return hops


class _Search:
    """One deployment's search. `result` is feasible between any two steps."""

    def __init__(self, replacements: Replacements, energy: _Energy, deployment: Deployment) -> None:
        self.result = deployment
        self._best, self._best_score = 0, (math.inf, math.inf)
        self._replacements, self._energy, self._links = replacements, energy, replacements.links
        self._draw = random.Random(0)

    def steps(self) -> Iterator[bool]:
        """Descend, then shake the best and descend again while that helps. Pauses after each small step."""
        self._best = as_bits(map(int, self.result))
        # Sensors beside a cut come first, as only moving those can remove it.
        urgent = 0
        for sensor, _ in self._links.cuts(self._best):
            urgent |= self._links[sensor] | 1 << sensor
        yield from self._descend(self._best, [*members(self._best & urgent), *members(self._best)])
        failures = 0
        while failures < SHAKES_PER_SENSOR * (self._best.bit_count() - 1):
            start = chosen = self._best
            sensor = self._draw.choice([*members(chosen)])
            for _ in range(SHAKE_MOVES):
                state, others = self._replacements.state(chosen), []
                group = tuple(self._draw.sample(self._nearest(chosen, sensor), 2))
                for other in islice(self._replacements.of(state, group), TRIES):
                    yield True
                    others += [other] if other else []
                chosen = self._draw.choice(others or [chosen])
            yield True
            if chosen != start:
                yield from self._descend(chosen, self._around(chosen, start))
            failures = failures + 1 if self._best == start else 0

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
                    if spent < math.inf:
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
            self.result = tuple(sorted(members(chosen)))

    def _cut_count(self, chosen: int) -> int:
        return len({sensor for sensor, _ in self._links.cuts(chosen)})

    def _around(self, chosen: int, before: int) -> list[int]:
        """The sensors near what has changed."""
        return sorted({near for moved in members(chosen ^ before) for near in self._nearest(chosen, moved)})

    def _nearest(self, chosen: int, placement: int) -> list[int]:
        positions, here = self._energy.positions, self._energy.positions[placement]
        return sorted(members(chosen), key=lambda other: math.dist(here, positions[other]))[: PARTNERS + 1]
