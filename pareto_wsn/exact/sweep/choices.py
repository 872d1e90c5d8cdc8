"""What each site may hold, and what that does for the rest, with Python's integers as bitsets."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.reach import row

EMPTY = -1


class Choice(NamedTuple):
    placement: int  # or EMPTY
    price: int
    serves: int  # needs
    bit: int  # its own bit if it relays, else 0
    links: int  # the bits of the relays that it links
    at_sink: bool


class Choices:
    """A *need* is a target, or the wish of an end device for a parent.

    The latter is served by its parents and by every other choice on its site, so only relays need routes.
    Bit `level * n_needs + need` of a set of met needs says that more than `level` choices serve that need.
    """

    def __init__(self, core: Placements, usable: np.ndarray, targets: Iterable[int]) -> None:
        n_types, targets = core.n_types, list(targets)
        self.n_types, relays = n_types, usable & core.relays
        # Choice `len(core) + site` leaves that site empty.
        on_site = [
            [*(site * n_types + np.flatnonzero(kinds)).tolist(), len(core) + site]
            for site, kinds in enumerate(usable.reshape(-1, n_types))
        ]
        servers = [_among(row(core.covered_by, target), usable) for target in targets]
        self.demand: list[int] = core.demand[targets].tolist()
        for device in np.flatnonzero(usable & ~relays & ~core.at_sink).tolist():
            others = [choice for choice in on_site[device // n_types] if choice != device]
            servers.append(_among(row(core.parents, device), usable) + others)
            self.demand.append(1)
        self.n_needs = len(servers)
        self.servers = [bitset(choices) for choices in servers]
        self.site_bits = [bitset(choices) for choices in on_site]
        self.at_sink = bitset(np.flatnonzero(core.at_sink & relays).tolist())
        self._levels = bitset(level * self.n_needs for level in range(max(self.demand, default=1)))
        self._first_level = (1 << self.n_needs) - 1
        self._all_met = bitset(
            level * self.n_needs + need for need, demand in enumerate(self.demand) for level in range(demand)
        )

        site_of = [*(placement // n_types for placement in range(len(core))), *range(core.n_sites)]
        serves, self.neighbours = [0] * len(site_of), [0] * core.n_sites
        for need, choices in enumerate(servers):
            sites = bitset(site_of[choice] for choice in choices)
            for choice in choices:
                serves[choice] |= 1 << need
                self.neighbours[site_of[choice]] |= sites
        self.of_site = [[Choice(EMPTY, 0, serves[choices[-1]], 0, 0, False)] for choices in on_site]
        far_relays = relays & ~core.at_sink
        for placement in np.flatnonzero(usable).tolist():
            at_sink, relay, site = bool(core.at_sink[placement]), bool(relays[placement]), site_of[placement]
            linked = _among(row(core.links, placement), far_relays if at_sink else relays) if relay else []
            self.neighbours[site] |= bitset({site_of[other] for other in linked})
            price, bit = int(core.placement_prices[placement]), relay << placement
            self.of_site[site].append(
                Choice(placement, price, serves[placement], bit, bitset(linked), at_sink)
            )

    def in_full(self, needs: int) -> int:
        """The bits that say that these needs are met."""
        return needs * self._levels & self._all_met

    def served(self, met: int, more: int) -> int:
        """The sum of two sets of met needs."""
        while more:
            raised = met << self.n_needs | self._first_level
            met |= raised & self.in_full(more & self._first_level)
            more >>= self.n_needs
        return met


def bitset(bits: Iterable[int]) -> int:
    found = 0
    for bit in bits:
        found |= 1 << bit
    return found


def bits_of(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def _among(placements: np.ndarray, allowed: np.ndarray) -> list[int]:
    return placements[allowed[placements]].tolist()
