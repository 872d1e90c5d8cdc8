"""The arrays that the flow relaxation's kernels work on.

Each *terminal*, a set of nodes of which a tree must reach one, has a *height*. Each node has some *progress*
towards it: none at the sink, and the whole height at its members. An arc *gains* the progress that it makes,
summed over the terminals. Terminals come in *blocks* of one vector. A node has a *slot*, a row of the
progress, for each block that it lies near. The last slot stays zero, and stands for all the others.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.kernels.vectors import VECTOR_WIDTH

Floats = NDArray[np.float32]
Numbers = NDArray[np.uint32]  # unsigned, so that Numba need not allow for a negative index

POOL = 4


class Network(NamedTuple):
    """The sink comes after the nodes."""

    starts: Numbers  # node -> its first arc in
    tails: Numbers
    first: Numbers  # node -> its first slot
    block: Numbers  # slot -> block
    slot: Numbers  # node or sink, block -> slot
    members: NDArray[np.uint8]  # slot -> as bits, the terminals that its node is a member of

    @classmethod
    def of(cls, starts: NDArray, tails: NDArray, members: NDArray[np.uint8], near: NDArray[np.bool_]) -> Self:
        """`members` and `near` are by node and block."""
        held = np.flatnonzero(near | (members > 0))
        (n_nodes, n_blocks), slots = near.shape, np.arange(len(held))
        slot = np.full((n_nodes + 1, n_blocks), len(held), dtype=np.uint32)
        slot.ravel()[held] = slots
        first = np.searchsorted(held, np.arange(n_nodes + 1) * n_blocks)
        numbers = (np.asarray(each, dtype=np.uint32) for each in (starts, tails, first, held % n_blocks))
        return cls(*numbers, slot, members.ravel()[held])  # type: ignore[call-arg,arg-type]


class Supply(NamedTuple):
    """What a tree may be made of. A node takes `size` from its kind's entry in one of the mixes."""

    kind: Numbers  # after the last kind comes that of the nodes that are placed, and take nothing
    size: NDArray[np.float64]
    surcharge: NDArray[np.float64]
    mixes: NDArray[np.float64]  # mix, kind
    budgets: NDArray[np.float64]  # mix -> the surcharges that it allows


class Weights(NamedTuple):
    """All that a bound is computed from."""

    progress: Floats  # slot, lane
    heights: Floats  # block, lane
    rate: NDArray[np.float64]  # one number: the weight of a unit of surcharge

    def copy(self) -> Self:
        return type(self)(self.progress.copy(), self.heights.copy(), self.rate.copy())


class Pace(NamedTuple):
    """How boldly the weights move."""

    progress_step: float
    height_step: float
    softness: float  # a node whose gain falls short of the best by this share is used e times less
    ramp: float  # the share of a height that an arc must climb to carry all its flow


class Descent(NamedTuple):
    """The weights as they move, their running `mean`, and what moves them."""

    now: Weights
    mean: Weights
    momentum: Floats
    height_momentum: Floats
    pull: Floats  # slot, lane -> the flow that leaves, less the flow that enters
    climbed: Floats  # block, lane -> the progress that the flow makes
    steepness: Floats  # block, lane -> one over the length of the ramp
    reach: Floats  # block, lane -> the height, but not far above what one node gains
    growth: Floats  # block, lane -> the factor by which the height last grew
    traffic: NDArray[np.float64]  # node or sink -> the usage of its arcs
    pool: Numbers  # node -> its best parents lately
    gains: Floats  # likewise
    tried: NDArray[np.int64]  # node -> how many fours of its arcs have tried to enter the pool
    listed: Numbers
    merit: NDArray[np.float64]  # node -> its best gain for each unit of size
    bias: NDArray[np.float64]  # node -> grows while it stays better than others of its kind
    usage: NDArray[np.float64]
    mean_usage: NDArray[np.float64]
    best: NDArray[np.float64]  # kind -> its greatest merit
    scale: NDArray[np.float64]  # kind -> the shortfall in merit at which a node is used e times less
    worth: NDArray[np.float64]  # kind -> the mean merit of what is used
    totals: NDArray[np.float64]  # size or merit, kind -> weighted by usage
    mix_bias: NDArray[np.float64]
    values: NDArray[np.float64]  # mix -> what it gains
    odds: NDArray[np.float64]
    mean_odds: NDArray[np.float64]  # mix -> its share of the blend
    blend: NDArray[np.float64]  # kind -> how much of it the blend of mixes has

    @classmethod
    def of(cls, weights: Weights, supply: Supply, bias: NDArray[np.float64] | None = None) -> Self:
        n_nodes, (n_mixes, n_kinds) = len(supply.kind), supply.mixes.shape
        momentum, pull = np.zeros((2, *weights.progress.shape), dtype=np.float32)
        by_block = np.zeros((5, len(weights.heights), VECTOR_WIDTH), dtype=np.float32)
        return cls(
            now=weights.copy(),
            mean=weights.copy(),
            momentum=momentum,
            height_momentum=by_block[0],
            pull=pull,
            climbed=by_block[1],
            steepness=by_block[2],
            reach=by_block[3],
            growth=by_block[4],
            traffic=np.zeros(n_nodes + 1),
            pool=np.zeros((n_nodes, POOL), dtype=np.uint32),
            gains=np.zeros((n_nodes, POOL), dtype=np.float32),
            tried=np.zeros(n_nodes, dtype=np.int64),
            listed=np.zeros(len(weights.heights), dtype=np.uint32),
            merit=np.zeros(n_nodes),
            bias=np.zeros(n_nodes) if bias is None else bias.copy(),
            usage=np.zeros(n_nodes),
            mean_usage=np.zeros(n_nodes),
            best=np.zeros(n_kinds + 1),
            scale=np.zeros(n_kinds + 1),
            worth=np.zeros(n_kinds + 1),
            totals=np.zeros((2, n_kinds + 1)),
            mix_bias=np.zeros(n_mixes),
            values=np.zeros(n_mixes),
            odds=np.zeros(n_mixes),
            mean_odds=np.zeros(n_mixes),
            blend=np.zeros(n_kinds),
        )
