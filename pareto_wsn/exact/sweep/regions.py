"""The sweep itself: a table of states for each region, which grows by a site at a time."""

import operator
from collections.abc import Generator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.sweep.choices import EMPTY, Choices, bits_of
from pareto_wsn.exact.sweep.kernels import ABSENT, add_staircases, drop_dominated
from pareto_wsn.exact.sweep.states import State, after_choice, comparable
from pareto_wsn.problem.placements import Deployment

MOST_STATES = 20_000
MOST_MOVES = 400_000
MOST_PRICES = 8_000_000  # in one table
MOST_LABELS = 20_000_000  # in all
BATCH = 2000
FEW_STATES = 3000
CLAIM = 4.0


class TooWideError(Exception):
    """The states have outgrown the limits."""


class Region(NamedTuple):
    """`prices[s, n]` is the least price of state s with n more than the region's fewest sensors."""

    states: list[State]
    prices: NDArray[np.int64]
    labels: NDArray[np.int32]  # likewise, the deployment that has that price
    inside: int  # the choices of its sites
    boundary: int  # sites


class Sweep:
    """The whole front, with only the stock in `watched` (type -> stock) kept to.

    A *label* names a deployment: EMPTY, a placement, or a later number for the union of two labels.
    """

    def __init__(self, choices: Choices, watched: Mapping[int, int]) -> None:
        self._choices, self._watched = choices, watched
        self._first_union = self._n_labels = len(choices.of_site) * choices.n_types
        self._unions = [np.empty((0, 2), dtype=np.int32)]
        self._undecided, self._claim = (1 << self._first_union) - 1, CLAIM

    def front(self, order: Sequence[int]) -> Generator[float, None, list[Deployment]]:
        if not all(self._choices.servers):
            return []
        whole, regions = self._nothing(), list[Region]()
        for site in order:
            beside = [region for region in regions if region.boundary >> site & 1] or [self._nothing()]
            regions = [region for region in regions if not region.boundary >> site & 1]
            region = beside.pop()
            for other in beside:
                region = yield from self._join(region, other)
            region = yield from self._decide(region, site)
            if region.boundary:
                regions.append(region)
            else:
                whole = yield from self._join(whole, region)
            if not region.states or not whole.states:
                return []
        best, counts = whole.prices.argmin(axis=0), np.flatnonzero(whole.prices.min(axis=0) < ABSENT)
        unions = np.concatenate(self._unions)
        return [self._deployment(int(whole.labels[best[count], count]), unions) for count in counts]

    def _nothing(self) -> Region:
        state = State(0, 0, (), (0,) * len(self._watched))
        return Region([state], np.zeros((1, 1), dtype=np.int64), np.full((1, 1), EMPTY, dtype=np.int32), 0, 0)

    def _decide(self, region: Region, site: int) -> Generator[float, None, Region]:
        choices, options = self._choices, self._choices.of_site[site]
        inside = region.inside | choices.site_bits[site]
        self._undecided &= ~inside
        touched = {need for choice in options for need in bits_of(choice.serves)}
        due = choices.in_full(sum(1 << need for need in touched if not choices.servers[need] & ~inside))
        found: dict[State, int] = {}
        moves = []
        for option, choice in enumerate(options):
            kind = EMPTY if choice.placement == EMPTY else choice.placement % choices.n_types
            taken = tuple(int(kind == watched) for watched in self._watched)
            met_after = {met: choices.served(met, choice.serves) for met in {s.met for s in region.states}}
            for index, state in enumerate(region.states):
                if (met := met_after[state.met]) & due != due or (used := self._used(state, taken)) is None:
                    continue
                if after := after_choice(state, choice, self._undecided):
                    new = State(met ^ due, after[0] & ~choices.at_sink, after[1], used)
                    moves.append((index, option, found.setdefault(new, len(found))))
            yield self._claim
        prices = np.array([[0, ABSENT]] + [[ABSENT, choice.price] for choice in options[1:]])
        labels = np.array([[EMPTY, choice.placement] for choice in options], dtype=np.int32)
        boundary = region.boundary | choices.neighbours[site]
        boundary = sum(1 << other for other in bits_of(boundary) if not choices.site_bits[other] & inside)
        alone = Region([], prices, labels, choices.site_bits[site], 0)
        return (yield from self._add(region, alone, list(found), moves))._replace(boundary=boundary)

    def _join(self, left: Region, right: Region) -> Generator[float, None, Region]:
        """No link joins two regions, so each state of one goes with each of the other."""
        if len(left.states) * len(right.states) > MOST_MOVES:
            raise TooWideError
        found: dict[State, int] = {}
        moves = []
        for a, one in enumerate(left.states):
            for b, other in enumerate(right.states):
                if (used := self._used(one, other.used)) is not None:
                    met, parts = self._choices.served(one.met, other.met), sorted({*one.parts, *other.parts})
                    new = State(met, one.rooted | other.rooted, tuple(parts), used)
                    moves.append((a, b, found.setdefault(new, len(found))))
            yield self._claim
        return (yield from self._add(left, right, list(found), moves))

    def _used(self, state: State, more: tuple[int, ...]) -> tuple[int, ...] | None:
        if not more:
            return more
        used = tuple(map(operator.add, state.used, more))
        return used if all(map(operator.le, used, self._watched.values())) else None

    def _add(
        self, left: Region, right: Region, states: list[State], moves: list[tuple[int, int, int]]
    ) -> Generator[float, None, Region]:
        """The union of two regions, whose states these moves reach, without what is dominated."""
        inside, boundary = left.inside | right.inside, left.boundary | right.boundary
        shape = (len(states), left.prices.shape[1] + right.prices.shape[1] - 1)
        if not states:
            return self._nothing()._replace(states=[], inside=inside, boundary=boundary)
        if shape[0] * shape[1] > MOST_PRICES or self._n_labels > MOST_LABELS:
            raise TooWideError
        prices, origins = np.full(shape, ABSENT), np.zeros((*shape, 2), dtype=np.int32)
        add_staircases(np.array(moves), left.prices, right.prices, prices, origins)
        kept = yield from self._undominated(states, prices, inside)
        counts = np.flatnonzero((prices[kept] < ABSENT).any(axis=0))
        prices, origins = (table[kept, counts[0] : counts[-1] + 1] for table in (prices, origins))
        present = prices < ABSENT
        terms = np.column_stack(
            [side.labels.ravel()[at] for side, at in zip((left, right), origins[present].T, strict=True)]
        )
        own, both = terms.max(axis=1), terms.min(axis=1) != EMPTY
        own[both] = self._n_labels + np.arange(both.sum())
        self._n_labels += int(both.sum())
        self._unions.append(terms[both])
        labels = np.full(prices.shape, EMPTY, dtype=np.int32)
        labels[present] = own
        self._claim = CLAIM * min(1.0, FEW_STATES / len(kept)) ** 2
        return Region(
            [states[index] for index in kept], np.ascontiguousarray(prices), labels, inside, boundary
        )

    def _undominated(
        self, states: list[State], prices: NDArray[np.int64], inside: int
    ) -> Generator[float, None, NDArray[np.int64]]:
        burdens, sets, parts = comparable(states, self._choices, inside)
        # Those that may beat others come first.
        sizes = np.bitwise_count(sets).sum(axis=1, dtype=np.int64)[parts[:, 2:]]
        sizes = (sizes * (np.arange(sizes.shape[1]) < parts[:, :1])).sum(axis=1)
        order = np.lexsort((prices.min(axis=1), -sizes, parts[:, 0], np.bitwise_count(burdens).sum(axis=1)))
        kept, n_kept = np.zeros((2, len(states)), dtype=np.uint64), 0
        for first in range(0, len(states), BATCH):
            n_kept = drop_dominated(burdens, sets, parts, prices, kept, n_kept, order[first : first + BATCH])
            if n_kept > MOST_STATES:
                raise TooWideError
            yield self._claim
        return kept[1, :n_kept].astype(np.int64)

    def _deployment(self, label: int, unions: NDArray[np.int32]) -> Deployment:
        waiting, placed = [label], []
        while waiting:
            if (label := waiting.pop()) >= self._first_union:
                waiting += unions[label - self._first_union].tolist()
            elif label != EMPTY:
                placed.append(label)
        return tuple(sorted(placed))
