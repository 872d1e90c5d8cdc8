"""The arrays that the annealer's kernels work on.

Sensors sit in 64 slots, so that a set of them is one word. The first slots stand for what lies too far away
to have a slot each: slot 0 for the sink with all that hangs on it, the next for each other such component.
Then come the sensors that are held still, and then those that move.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

SLOTS = 64
EMPTY = -1
NOISES = 4096


class FlatGraph(NamedTuple):
    """The placements as flat rows. Row `target * n_types + type` of the coverers holds its usable ones."""

    link_start: NDArray[np.int32]
    links: NDArray[np.int32]
    coverer_start: NDArray[np.int32]
    coverers: NDArray[np.int32]
    block_start: NDArray[np.int64]  # each placement's targets, as the words of a bitset that are not zero
    block_word: NDArray[np.int64]
    block_bits: NDArray[np.uint64]
    prices: NDArray[np.int64]
    relays: NDArray[np.bool_]
    n_covered: NDArray[np.int32]
    noise: NDArray[np.float32]
    spots: NDArray[np.float32]  # placement -> x and y from the sink, and radio range


class Walk(NamedTuple):
    """The annealer's state, and what it has found."""

    placed: NDArray[np.int64]  # slot -> placement
    adjacent: NDArray[np.uint64]  # slot -> linked slots
    near: NDArray[np.uint64]  # placement -> linked slots
    end_devices: NDArray[np.uint64]  # one word of slots
    taken: NDArray[np.bool_]  # sites
    stock: NDArray[np.int64]
    spare: NDArray[np.int64]  # target -> sensors beyond its demand
    short: NDArray[np.uint64]  # targets with spare < 0
    tight: NDArray[np.uint64]  # targets with spare == 0
    wanted: NDArray[np.uint64]  # short, once the lifted sensor is gone
    weight: NDArray[np.float32]
    spots: NDArray[np.float32]  # slot -> as the graph's
    groups: NDArray[np.uint64]
    joins: NDArray[np.float32]
    random: NDArray[np.uint64]
    best_price: NDArray[np.int64]  # count -> least price of a feasible state
    best: NDArray[np.int64]  # count -> that state's slots
    closest: NDArray[np.int64]  # the slots of the state with the fewest faults


class Schedule(NamedTuple):
    """All in units of a target's weight at rest, which is 1."""

    temperature: float
    growth: float  # of an uncovered target's weight in a sweep
    decay: float  # of every excess weight in a sweep
    split: float  # the penalty at rest for each unit by which the network is split
