"""What the weighting search keeps beside a `Walk`.

A *window* is the sensors that may move. Some of the others are held in slots. The rest lie far away, and
count only by what they cover and by the routes that they offer.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.state import SLOTS

UNLIMITED = 1 << 20  # hops; two of them are still less than NO_ROUTE


class Window(NamedTuple):
    """Single words are sets of slots."""

    max_hops: int
    two_routes: bool
    held: np.uint64
    excused: NDArray[np.uint64]  # one word: held sensors whose routes lead through far ones
    allowance: float  # the worth of the targets that may stay uncovered
    worth: NDArray[np.float64]  # by target
    rest: NDArray[np.float32]  # target -> the weight that it starts with, and fades to
    usable: NDArray[np.bool_]
    rooted: NDArray[np.bool_]
    least_hops: NDArray[np.int64]  # placement -> its hops with every site filled
    outer_hops: NDArray[np.int64]  # placement -> its hops by a sink or a far sensor
    entering: NDArray[np.uint64]  # outer hops -> slots
    occupant: NDArray[np.int64]  # site -> slot
    barred_until: NDArray[np.int64]  # placement -> the first move that may bring it back
    budget: NDArray[np.float64]  # count -> the price to stay below
    scores: NDArray[np.float64]  # by slot
    path: NDArray[np.int64]  # the slots of a depth-first search, from its root on
    below: NDArray[np.uint64]  # for each of those, its subtree
    around: NDArray[np.uint64]  # and what its subtree links


class Paths(NamedTuple):
    """Scratch space for a shortest path; all but the first two are by placement."""

    searches: NDArray[np.int64]  # one number: how many there were
    goals: NDArray[np.uint64]  # links so far -> the slots at which the path may end
    seen: NDArray[np.int64]  # the last search that came here
    previous: NDArray[np.int64]
    links: NDArray[np.int64]
    heap: NDArray[np.int64]
    heap_costs: NDArray[np.float64]

    @classmethod
    def among(cls, size: int) -> Self:
        seen, previous, links, heap = np.zeros((4, size), dtype=np.int64)
        searches, goals = np.zeros(1, dtype=np.int64), np.empty(SLOTS, dtype=np.uint64)
        return cls(searches, goals, seen, previous, links, heap, np.empty(size))


class Aim(NamedTuple):
    """What one walk seeks, and how."""

    costs: NDArray[np.float64]  # by placement, and positive; they steer the moves
    relay_cost: float  # the least of a relay
    rise: float  # of the budget from a feasible state, for each sensor fewer
    fall: float  # and for each sensor more
    first_only: bool = False  # end at the first feasible state
    growth: float = 0.15  # of a short target's weight in a move, as a share of its weight at rest
    overlap: float = 0.25  # the share of its weight that a target is worth if it is only just covered
    isolation: float = 1.5  # the relays that a sensor is thought to need if it has no route


class Progress(NamedTuple):
    """Where a walk stands."""

    move: int
    slots: np.uint64
    lacking: np.uint64  # the slots that lack a route
    faults: int  # about how many paths would mend that
    route_weight: float  # of each of those
    rate: float  # the weight that a unit of cost has lately gained
