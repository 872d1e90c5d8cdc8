"""Ways around a plan's cut sensors: cheap ones to add, and the sets of placements that every one must cross.

Sets of placements are the bits of an integer.
"""

import math
from collections.abc import Iterator

import numpy as np

from pareto_wsn.network.bitsets import Links, as_bits, mask_bits, members
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.runtime.clock import Clock

Cut = tuple[int, int]
"""A cut sensor, and a connected part that it cuts off."""


class Detours:
    """A spare placement is a type that is still in stock, on a site that the plan leaves free."""

    def __init__(self, placements: Placements, plan: Deployment) -> None:
        self.placements, self.links, self.plan = placements, Links(placements), as_bits(plan)
        self.left = [stock - used for stock, used in zip(placements.stock, placements.mix(plan), strict=True)]
        site, kind = np.divmod(np.arange(len(placements)), placements.n_types)
        free = ~np.isin(site, site[list(plan)])
        self._of_type = {k: mask_bits(free & (kind == k)) for k, left in enumerate(self.left) if left > 0}
        self.spare = sum(self._of_type.values())
        self._sink = 1 << self.links.sink

    def price(self, added: int) -> int:
        return self.placements.price(members(added))

    def cuts(self, added: int) -> list[Cut]:
        """Where one failure still cuts off a sensor of the plan."""
        return [(sensor, part) for sensor, part in self.links.cuts(self.plan | added) if part & self.plan]

    def barriers(self, added: int, cut: Cut) -> Iterator[int]:
        """Sets of spare placements, none of them in `added`, of which every detour uses at least one."""
        sensor, part = cut
        nodes = (self.plan | added | self._sink) ^ 1 << sensor
        sink_side, _ = self.links.spread(self._sink, nodes)
        for start, goal in ((part, sink_side), (sink_side, part)):
            for inside, rim, _, _ in self._grow(start, goal, nodes, self._of_type):
                # A route's last node in the region or on its rim is on the rim, and has a neighbour beyond.
                beyond = (nodes | self.spare) & ~inside & ~rim
                yield as_bits(placement for placement in members(rim) if self.links[placement] & beyond)

    def completed(self, added: int, clock: Clock) -> int | None:
        """`added` with a detour around each cut, less all that is then not needed.

        None if that finds no hardening within stock, or is stopped.
        """
        while cuts := self.cuts(added):
            detour = self._best_shortcut(added, cuts) or self.cheapest_detour(added, cuts[0])
            if not detour or clock.over():
                return None
            added |= detour
        # Of two types on one site, the shorter radio adds no link, so this also leaves one sensor a site.
        for placement in sorted(members(added), key=lambda placement: -self.price(1 << placement)):
            if clock.over():
                return None
            if not self.cuts(added ^ 1 << placement):
                added ^= 1 << placement
        fits = all((added & spare).bit_count() <= self.left[kind] for kind, spare in self._of_type.items())
        return added if fits else None

    def cheapest_detour(self, added: int, cut: Cut) -> int:
        """Of the types that `added` leaves in stock; empty if there is none."""
        sensor, part = cut
        nodes = (self.plan | added | self._sink) ^ 1 << sensor
        sink_side, _ = self.links.spread(self._sink, nodes)
        steps = [taken for _, _, taken, _ in self._grow(part, sink_side, nodes, self._in_stock(added))]
        return self._walk_back(sink_side, part, steps, nodes)

    def _best_shortcut(self, added: int, cuts: list[Cut]) -> int:
        """From behind the first cut, the chain of spare placements that bypasses most cuts for its price."""
        start, nodes = cuts[0][1], self.plan | added | self._sink
        # Cuts are listed towards the sink, so each of these goals bypasses one more than the last.
        goals = [nodes & ~part ^ 1 << sensor for sensor, part in cuts if part & start]
        free = {kind: spare & ~added for kind, spare in self._in_stock(added).items()}
        steps, passed, rate, goal = [], 0, math.inf, 0
        for _, _, taken, price in self._grow(start, 0, 0, free):
            if price / len(goals) >= rate:
                break
            steps.append(taken)
            _, around = self.links.spread(taken, 0)
            while passed < len(goals) and around & goals[passed]:
                passed += 1
                if price / passed <= rate:
                    rate, goal = price / passed, goals[passed - 1]
        return goal and self._walk_back(goal, start, steps, start)

    def _in_stock(self, added: int) -> dict[int, int]:
        return {k: spare for k, spare in self._of_type.items() if (added & spare).bit_count() < self.left[k]}

    def _walk_back(self, reached: int, start: int, steps: list[int], nodes: int) -> int:
        """The placements on the way to `start`, each from the earliest step that holds a neighbour."""
        detour = 0
        while not reached & start:
            _, around = self.links.spread(reached, 0)
            onward = next((around & taken for taken in steps if around & taken), 0)
            if not onward:
                return 0
            placement = max(members(onward), key=lambda p: (self.links[p] & self.plan).bit_count())
            detour |= 1 << placement
            reached, _ = self.links.spread(1 << placement, nodes)
        return detour

    def _grow(
        self, start: int, goal: int, nodes: int, of_type: dict[int, int]
    ) -> Iterator[tuple[int, int, int, int]]:
        """Dijkstra's search from `start` until it links to `goal`. Spare placements cost their price.

        At each step it gives the region so far, the spare placements on its rim, those it takes next,
        and the price of reaching those.
        """
        inside, around = self.links.spread(start, nodes)
        rim, distance = 0, 0
        due: dict[int, int] = {}
        while not around & goal:
            for kind, spare in of_type.items():
                if met := around & spare & ~inside & ~rim:
                    at = distance + self.placements.prices[kind]
                    due[at] = due.get(at, 0) | met
                    rim |= met
            if not due:
                return
            distance = min(due)
            taken = due.pop(distance)
            yield inside, rim, taken, distance
            newest, around = self.links.spread(taken, nodes & ~inside & ~goal)
            inside, rim = inside | newest, rim ^ taken
