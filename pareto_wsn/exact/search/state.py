"""The arrays that the search's kernels work on.

Each placement has a bit index. A type's bits fill `span` whole words, and a site has the same offset in each.
A *row* is a condition that every completion of a node meets: `need` new sensors are among its *heads* and
hang from a parent that is not among its *blockers*. The rows are numbered: first one for each target, blocked
by its own coverers; then one for each, never blocked, for demands above 1; then upgraded rows; then rings.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.refuting.jobs import MOST_TOGETHER
from pareto_wsn.runtime.compiled import Bits

UPGRADES = 2
TARGET_ROWS = 2 + UPGRADES  # for each target
SINK_RINGS = 3
SENSOR_RINGS = 2


class Rules(NamedTuple):
    """The techniques, each of which can be switched off to test it or to measure its worth."""

    parents: bool = True
    fixing: bool = True
    upgrades: bool = True
    rings: bool = True
    dominance: bool = True
    type_branching: bool = True
    symmetry: bool = True
    strongest_mixes: bool = True
    mixes_together: bool = True


class BitGraph(NamedTuple):
    """The instance, shared by all workers."""

    links: Bits  # bit -> bits, without links between two end devices
    relays: Bits
    at_sink: Bits
    coverers: Bits  # target -> bits
    demand: NDArray[np.int64]
    surcharge: NDArray[np.int64]  # bit -> what it costs above the least price of its type
    most_surcharge: int
    twin: NDArray[np.int64]  # bit -> the next bit in its orbit under the instance's symmetries
    widest: NDArray[np.int64]  # the types, from the one that covers most
    span: int
    rules: Rules


def row_count(graph: BitGraph, depth: int) -> int:
    return TARGET_ROWS * len(graph.demand) + SINK_RINGS + SENSOR_RINGS * depth


class Stack(NamedTuple):
    """The path from the root. The node at depth d has placed `placed[:d]`, and may add from `live[d]`.

    Several mixes are searched together, and `alive[d]` says which of them the node has not refuted.
    """

    placed: NDArray[np.int64]
    live: Bits
    alive: NDArray[np.bool_]
    dual: NDArray[np.float32]  # a weight for each row
    branch: Bits  # the bits of which the node must take one

    @classmethod
    def empty(cls, graph: BitGraph, depth: int) -> Self:
        words, rows = len(graph.at_sink), row_count(graph, depth)
        return cls(
            placed=np.zeros(depth, dtype=np.int64),
            live=np.zeros((depth, words), dtype=np.uint64),
            alive=np.zeros((depth, MOST_TOGETHER), dtype=np.bool_),
            dual=np.zeros((depth, rows), dtype=np.float32),
            branch=np.zeros((depth, words), dtype=np.uint64),
        )


class Node(NamedTuple):
    """One worker's scratch space, rewritten at every node."""

    left: NDArray[np.int64]  # mix, type -> sensors that it still allows
    budget: NDArray[np.int64]  # mix -> the surcharges that it still allows
    rate: NDArray[np.float64]  # one number: the weight of a unit of surcharge
    most: NDArray[np.int64]  # type -> the most that any alive mix allows
    totals: NDArray[np.int64]  # type, n -> the sum of its n greatest gains
    least_gain: NDArray[np.int64]  # type -> the least gain that some alive mix can afford
    anchored: Bits  # bits that link the sink, or a placed sensor with a route to it
    loose: Bits  # placed sensors with no route yet
    seen: Bits
    reach: Bits
    layer: Bits
    done: Bits
    active: NDArray[np.int64]  # the rows in force
    waiting: NDArray[np.int64]
    need: NDArray[np.int64]
    heads: Bits  # row -> bits
    blockers: Bits  # word, row -> bits
    weight: NDArray[np.uint16]  # the dual, in whole numbers
    served: NDArray[np.float32]
    momentum: NDArray[np.float32]
    bits: NDArray[np.int64]
    rows: NDArray[np.uint16]  # bit -> the active rows that it heads
    n_rows: NDArray[np.int64]
    gain: NDArray[np.int64]
    parent: NDArray[np.int64]
    share: NDArray[np.float32]
    usage: NDArray[np.float32]
    room: NDArray[np.float32]
    top: NDArray[np.int64]  # type -> its greatest gains, falling
    effort: NDArray[np.int64]  # nodes, and work in units of about a nanosecond

    @classmethod
    def empty(cls, graph: BitGraph, stack: Stack, most_covered: int) -> Self:
        (depth, rows), words = stack.dual.shape, len(graph.at_sink)
        bits, n_types, n_targets = 64 * words, words // graph.span, len(graph.demand)
        heads, blockers = np.zeros((rows, words), dtype=np.uint64), np.zeros((words, rows), dtype=np.uint64)
        heads[:n_targets] = heads[n_targets : 2 * n_targets] = graph.coverers
        blockers[:, :n_targets] = graph.coverers.T
        most_rows = most_covered * (TARGET_ROWS + UPGRADES) + depth + 1

        def zeros(names: str, shape: int | tuple[int, int], dtype: type) -> dict[str, NDArray]:
            return {name: np.zeros(shape, dtype=dtype) for name in names.split()}

        return cls(
            heads=heads,
            blockers=blockers,
            **zeros("left", (MOST_TOGETHER, n_types), np.int64),
            **zeros("budget", MOST_TOGETHER, np.int64),
            **zeros("rate", 1, np.float64),
            **zeros("most least_gain", n_types, np.int64),
            **zeros("anchored loose seen reach layer done", words, np.uint64),
            **zeros("active waiting need", rows, np.int64),
            **zeros("weight", rows, np.uint16),
            **zeros("served momentum", rows, np.float32),
            **zeros("bits n_rows gain parent", bits, np.int64),
            **zeros("rows", (bits, most_rows), np.uint16),
            **zeros("share usage room", bits, np.float32),
            **zeros("top totals", (n_types, depth), np.int64),
            **zeros("effort", 2, np.int64),
        )
