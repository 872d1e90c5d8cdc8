"""Ways around a plan's cut sensors: cheap ones to add, and the sets of placements that every one must cross.

Sets of placements are the bits of an integer.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from pareto_wsn.network.bitsets import Links, as_bits, mask_bits, members
from pareto_wsn.network.hop_limit import HopLimit
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.runtime.clock import Clock

Cut = tuple[int, int]
"""A cut sensor, and a connected part that it cuts off."""


class Detours:
    """A spare placement relays, is still in stock, and may be bought for a site that the plan leaves free.

    `plan` holds the installed sensors too.
    """

    def __init__(self, placements: Placements, bought: Deployment) -> None:
        self.placements, self.links = placements, Links(placements)
        self.plan = as_bits(map(int, (*bought, *placements.installed)))
        self.left = [
            stock - used for stock, used in zip(placements.stock, placements.mix(bought), strict=True)
        ]
        site, kind = np.divmod(np.arange(len(placements)), placements.n_types)
        free = placements.usable & placements.relays & ~np.isin(site, site[list(bought)])
        self._of_type = {k: mask_bits(free & (kind == k)) for k, left in enumerate(self.left) if left > 0}
        self.spare = sum(self._of_type.values())
        self._sink, self._relays = 1 << self.links.sink, self.plan & ~self.links.end_devices
        self._prices = placements.placement_prices.tolist()
        self._hop_limit = None
        if (most := placements.requirements.max_hops) is not None:
            self._hop_limit = HopLimit(self.links, mask_bits(placements.gateway), most)
            self.spare &= self._hop_limit.reach(self._relays | self.spare)
        self._lone_parents = [cut for cut in self.links.cuts(self.plan) if cut[1] & self.links.end_devices]

    def price(self, added: int) -> int:
        return sum(self._prices[placement] for placement in members(added))

    def cuts(self, added: int) -> list[Cut]:
        """Where one failure still cuts off a sensor of the plan.

        An end device with two parents in the plan is left out: it is cut off only together with one of them.
        """
        nodes = self._relays | added
        cuts = self.links.cuts(nodes)
        found = [(sensor, part) for sensor, part in cuts if part & self.plan]
        if self._lone_parents:
            routed, behind = self.links.spread(self._sink, nodes)[0], defaultdict[int, int](int)
            for sensor, part in cuts:
                behind[sensor] |= part
            for parent, device in self._lone_parents:
                if not self.links[device.bit_length() - 1] & added & routed & ~behind[parent]:
                    found.append((parent, self.links.spread(device, nodes ^ 1 << parent)[0]))
        return found

    def exposed(self, added: int) -> list[Cut]:
        """Where one failure cuts off added sensors alone.

        Such sensors lie on no relay's route, and can be dropped, unless an end device needs them as parents.
        """
        cuts = self.links.cuts(self._relays | added) if self._lone_parents else []
        return [(sensor, part) for sensor, part in cuts if not part & self.plan]

    def will_do(self, added: int) -> bool:
        return not (self.cuts(added) or self.exposed(added) or self.too_far(added))

    def too_far(self, added: int) -> int:
        """Those of `added` that break the hop limit. The plan's own cannot: adding lengthens no route."""
        return added & ~self._hop_limit.reach(self._relays | added) if self._hop_limit else 0

    def shortcuts(self, added: int, placement: int) -> list[int]:
        """Sets of spare placements. A hardening that holds one that is `too_far` holds one of these too."""
        if self._hop_limit is None:
            return []
        return list(self._hop_limit.shortcuts(placement, self._relays | added, self.spare & ~added))

    def barriers(self, added: int, cut: Cut) -> Iterator[int]:
        """Sets of spare placements, none of them in `added`, of which every detour uses at least one."""
        sensor, part = cut
        nodes, sink_side = self._without(sensor, added)
        spare = self.spare & ~(1 << sensor)
        for start, goal in ((part, sink_side), (sink_side, part)):
            for inside, rim, _, _ in self._grow(start, goal, nodes, spare):
                # A route's last node in the region or on its rim is on the rim, and has a neighbour beyond.
                beyond = (nodes | goal | spare) & ~inside & ~rim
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
        if not self.will_do(added):
            added = self._pruned(added, lambda fewer: not self.cuts(fewer), clock)
        while not self.will_do(added):
            if clock.over() or not (support := self._support(added)):
                return None
            added |= support
        added = self._pruned(added, self.will_do, clock)
        return added if self._fits(added) and not clock.over() else None

    def _support(self, added: int) -> int:
        """What helps one of the added sensors to a second route, or to a shorter one."""
        if exposed := self.exposed(added):
            return self.cheapest_detour(added, exposed[0])
        stocked, far = self._in_stock(added), self.too_far(added).bit_length() - 1
        nearest = next((near & stocked for near in self.shortcuts(added, far) if near & stocked), 0)
        return nearest and 1 << min(members(nearest), key=self._prices.__getitem__)

    def _pruned(self, added: int, enough: Callable[[int], bool], clock: Clock) -> int:
        before = added
        for placement in sorted(members(added), key=lambda placement: -self._prices[placement]):
            if not clock.over() and enough(added ^ 1 << placement):
                added ^= 1 << placement
        # A sensor may have been needed only to support one that went later.
        again = added != before and (self._hop_limit or self._lone_parents)
        return self._pruned(added, enough, clock) if again else added

    def _fits(self, added: int) -> bool:
        sites = {placement // self.placements.n_types for placement in members(added)}
        stocked = all((added & spare).bit_count() <= self.left[kind] for kind, spare in self._of_type.items())
        return stocked and len(sites) == added.bit_count()

    def _without(self, sensor: int, added: int) -> tuple[int, int]:
        """The nodes that still forward when the sensor fails, and those of them on the sink's side."""
        nodes = (self._relays | added | self._sink) ^ 1 << sensor
        return nodes, self.links.spread(self._sink, nodes)[0]

    def cheapest_detour(self, added: int, cut: Cut) -> int:
        """Of the types that `added` leaves in stock; empty if there is none."""
        sensor, part = cut
        nodes, sink_side = self._without(sensor, added)
        steps = [
            taken
            for _, _, taken, _ in self._grow(part, sink_side, nodes, self._in_stock(added) & ~(1 << sensor))
        ]
        return self._walk_back(sink_side, part, steps, nodes | part)

    def _best_shortcut(self, added: int, cuts: list[Cut]) -> int:
        """From behind the first cut, the chain of spare placements that bypasses most cuts for its price."""
        start, nodes = cuts[0][1], self._relays | added | self._sink
        # Cuts are listed towards the sink, so each of these goals bypasses one more than the last.
        goals = [nodes & ~part ^ 1 << sensor for sensor, part in cuts if part & start]
        free = self._in_stock(added) & ~added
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

    def _in_stock(self, added: int) -> int:
        kinds = self._of_type.items()
        return self.spare & sum(spare for k, spare in kinds if (added & spare).bit_count() < self.left[k])

    def _by_price(self, spare: int) -> Iterator[tuple[int, int]]:
        if self.placements.uniform_prices:
            return ((self.placements.prices[kind], spare & own) for kind, own in self._of_type.items())
        return ((self._prices[placement], 1 << placement) for placement in members(spare))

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

    def _grow(self, start: int, goal: int, nodes: int, spare: int) -> Iterator[tuple[int, int, int, int]]:
        """Dijkstra's search from `start` until it links to `goal`. Spare placements cost their price.

        At each step it gives the region so far, the spare placements on its rim, those it takes next,
        and the price of reaching those.
        """
        inside, around = self.links.spread(start, nodes)
        rim, distance = 0, 0
        due: dict[int, int] = {}
        while not around & goal:
            for price, met in self._by_price(around & spare & ~inside & ~rim):
                if met:
                    due[distance + price] = due.get(distance + price, 0) | met
                    rim |= met
            if not due:
                return
            distance = min(due)
            taken = due.pop(distance)
            yield inside, rim, taken, distance
            newest, around = self.links.spread(taken, nodes & ~inside & ~goal)
            inside, rim = inside | newest, rim ^ taken
