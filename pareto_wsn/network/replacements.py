"""The ways to replace one or two of a deployment's sensors by as many of the same total price.

Every target that has its coverage keeps it, and the sensors stay linked. That end devices forward nothing,
and the requirements on routes, are left for the caller to test.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pareto_wsn.network.bitsets import Links, Rows, as_bits, mask_bits, members
from pareto_wsn.problem.placements import Placements

DEAD_ENDS_PER_PAUSE = 8
KEPT_STATES = 256


@dataclass(frozen=True)
class State:
    """A feasible deployment, with the targets that have no sensor to spare and those that have one."""

    chosen: int  # with the installed sensors
    mix: tuple[int, ...]
    blocked: int  # every placement on a site in use
    tight: int
    one_spare: int


class Replacements:
    """Deployments, and sets of placements or of targets, are the bits of an integer."""

    def __init__(self, placements: Placements) -> None:
        self.links = Links(placements)
        self._placements, self._n_types = placements, placements.n_types
        self._covers, self._covered_by = Rows(placements.covers), Rows(placements.covered_by)
        kinds = np.arange(len(placements)) % self._n_types
        self._of_type = [mask_bits(placements.usable & (kinds == kind)) for kind in range(self._n_types)]
        self.installed = as_bits(map(int, placements.installed))
        self._prices = placements.placement_prices.tolist()
        self._priced: dict[int, int] = {}  # the placements of each price, as far as asked for
        self._paired: dict[int, int] = {}
        self.state = lru_cache(KEPT_STATES)(self._state)  # a search often returns to where it was

    def _state(self, chosen: int) -> State:
        placements, deployment = self._placements, list(members(chosen))
        starts, targets = placements.covers.indptr, placements.covers.indices
        sensed = np.concatenate([targets[starts[p] : starts[p + 1]] for p in deployment])
        spare = np.bincount(sensed, minlength=placements.n_targets) - placements.demand
        blocked = sum(self._site_of(placement) for placement in deployment)
        mix = placements.mix(members(chosen & ~self.installed))
        return State(chosen, mix, blocked, mask_bits(spare == 0), mask_bits(spare == 1))

    def of(self, state: State, group: tuple[int, ...]) -> Iterator[int]:
        """The other deployments that replace `group`. A 0 among them is only a chance to pause."""
        prices, n_types = self._prices, self._n_types
        left = [stock - used for stock, used in zip(self._placements.stock, state.mix, strict=True)]
        rest, free, price = state.chosen, ~state.blocked, sum(prices[placement] for placement in group)
        for placement in group:
            left[placement % n_types] += 1
            rest ^= 1 << placement
            free |= self._site_of(placement)
        # Putting one of a pair back would only repeat the other's own move.
        free &= ~state.chosen
        parts = self._parts(rest)
        if len(group) == 1:
            needed = state.tight & self._covers[group[0]]
            for last in self._finishing(self._at_price(price) & self._in_stock(left) & free, needed, parts):
                yield rest | 1 << last
            return

        one, other = (self._covers[placement] for placement in group)
        twice = state.tight & one & other
        once = state.tight & (one ^ other) | state.one_spare & one & other
        # One of the new pair covers any given target in need, and one links to any given part. Call it first.
        in_need = twice or once
        pool = free & (self._covered_by[in_need.bit_length() - 1] if in_need else parts[-1])
        if not (uniform := self._placements.uniform_prices):
            pool &= self._halves_of(price)
        for kind in range(n_types):
            after = [count - (k == kind) for k, count in enumerate(left)]
            stocked = self._in_stock(after) & free
            # With one price for each type, every first of this type leaves the same seconds.
            seconds = self._at_price(price - self._placements.prices[kind]) & stocked if uniform else stocked
            if not left[kind] or not seconds:
                continue
            for index, first in enumerate(members(pool & self._of_type[kind]), 1):
                if not twice & ~self._covers[first]:
                    needed = twice | once & ~self._covers[first]
                    fitting = seconds & ~self._site_of(first)
                    if not uniform:
                        fitting &= self._at_price(price - prices[first])
                    for last in self._finishing(fitting, needed, parts, first):
                        yield rest | 1 << first | 1 << last
                if index % DEAD_ENDS_PER_PAUSE == 0:
                    yield 0

    def _finishing(self, pool: int, needed: int, parts: list[int], first: int | None = None) -> Iterator[int]:
        """The placements of `pool` that cover all that is `needed`, and join all parts and `first`."""
        if first is None:
            apart = parts
        else:
            joined = self.links[first]
            apart = []
            for around in parts:
                if around >> first & 1:
                    joined |= around
                else:
                    apart.append(around)
            apart.append(joined)
        for around in apart:
            pool &= around
        while pool:
            last = pool.bit_length() - 1
            if missed := needed & ~self._covers[last]:
                pool &= self._covered_by[missed.bit_length() - 1]
            else:
                pool ^= 1 << last
                yield last

    def _parts(self, chosen: int) -> list[int]:
        """The neighbours of each connected part of the sensors and the sink."""
        nodes, parts = chosen | 1 << self.links.sink, []
        while nodes:
            part, around = self.links.spread(1 << nodes.bit_length() - 1, nodes)
            nodes ^= part
            parts.append(around)
        return parts

    def _in_stock(self, left: list[int]) -> int:
        return sum(placements for count, placements in zip(left, self._of_type, strict=True) if count > 0)

    def _at_price(self, price: int) -> int:
        if price not in self._priced:
            self._priced[price] = mask_bits(self._placements.placement_prices == price)
        return self._priced[price]

    def _halves_of(self, price: int) -> int:
        """The placements that add up to the price with some other."""
        if price not in self._paired:
            prices = self._placements.placement_prices
            self._paired[price] = mask_bits(np.isin(price - prices, prices))
        return self._paired[price]

    def _site_of(self, placement: int) -> int:
        return (1 << self._n_types) - 1 << placement - placement % self._n_types
