"""What arcs gain. Bounds rest on `arc_gains`, and on nothing that tunes the weights."""

from typing import Any

import numpy as np

from pareto_wsn.exact.flows.kernels.state import Floats, Network, Numbers, Weights
from pareto_wsn.exact.flows.kernels.vectors import (
    any_positive,
    greater,
    lanes,
    lesser,
    load,
    minus,
    plus,
    repeated,
    store,
    summed,
    times,
)
from pareto_wsn.runtime.compiled import inlined, kernel

Four = tuple[Any, Any, Any, Any]


@inlined
def within(progress: Any, members: np.uint8, height: Any) -> Any:
    """From none to the height, and the whole height for a member."""
    return lesser(greater(progress, times(lanes(members), height)), height)


@inlined
def list_slots(progress: Floats, first: int, last: int, listed: Numbers) -> np.int64:
    """Those of a node's slots that hold any progress. Gives how many there are."""
    count = np.uint64(0)
    for own in range(first, last):
        listed[count] = own
        count += np.uint64(any_positive(load(progress, own, 0)))
    return np.int64(count)


@inlined
def four_gains(
    block: Numbers, slot: Numbers, progress: Floats, listed: Numbers, count: np.int64, tails: Four
) -> Four:
    """Of four arcs into the node whose slots are listed. Together they keep the processor busy."""
    zero = a = b = c = d = repeated(np.float32(0))
    for index in range(count):
        own, at = load(progress, listed[index], 0), block[listed[index]]
        a = plus(a, greater(minus(own, load(progress, slot[tails[0], at], 0)), zero))
        b = plus(b, greater(minus(own, load(progress, slot[tails[1], at], 0)), zero))
        c = plus(c, greater(minus(own, load(progress, slot[tails[2], at], 0)), zero))
        d = plus(d, greater(minus(own, load(progress, slot[tails[3], at], 0)), zero))
    return summed(a), summed(b), summed(c), summed(d)


@inlined
def four_arcs(first: int, stride: int, end: int) -> Four:
    """The last arc stands in for any beyond the end."""
    return (
        np.uint64(first),
        np.uint64(min(first + stride, end - 1)),
        np.uint64(min(first + 2 * stride, end - 1)),
        np.uint64(min(first + 3 * stride, end - 1)),
    )


@kernel
def arc_gains(network: Network, weights: Weights, listed: Numbers, gains: Floats, best: Floats) -> None:
    """Each arc's gain, and each node's best. The progress is first put within its limits."""
    progress, block, slot, tails = weights.progress, network.block, network.slot, network.tails
    for own in range(len(block)):
        height = load(weights.heights, block[own], 0)
        store(progress, own, 0, within(load(progress, own, 0), network.members[own], height))
    for node in range(len(best)):
        count, most = (
            list_slots(progress, network.first[node], network.first[node + 1], listed),
            np.float32(0),
        )
        end = np.int64(network.starts[node + 1])
        for arc in range(np.int64(network.starts[node]), end, 4):
            a, b, c, d = four_arcs(arc, np.int64(1), end)
            found = four_gains(block, slot, progress, listed, count, (tails[a], tails[b], tails[c], tails[d]))
            gains[a], gains[b], gains[c], gains[d] = found
            most = max(most, found[0], found[1], found[2], found[3])
        best[node] = most
