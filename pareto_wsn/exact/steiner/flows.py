"""The flow relaxation: one unit goes to each target, and an arc is bought as far as any of them uses it.

Its dual gives each node a *depth* for each target, which is 0 at the target's coverers. An arc *gains* the
depth that it descends, summed over the targets. Rows of targets are padded to whole vectors.
"""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.steiner.vectors import (
    VECTOR_WIDTH,
    exceeds,
    greater,
    lesser,
    load,
    minus,
    plus,
    repeated,
    store,
    summed,
    times,
)
from pareto_wsn.runtime.compiled import kernel

Floats = NDArray[np.float32]
ZERO = np.float32(0)
NEWTON_STEPS = 4


@kernel
def arc_gains(starts: NDArray, tails: NDArray, depth: Floats, gains: Floats, best: NDArray) -> None:
    """Every arc's gain, and the `best` arc into each node."""
    zero = repeated(ZERO)
    for head in range(len(best)):
        most = np.float32(-1)
        for arc in range(starts[head], starts[head + 1]):
            tail, descents = tails[arc], zero
            for t in range(0, depth.shape[1], VECTOR_WIDTH):
                descents = plus(descents, greater(minus(load(depth, tail, t), load(depth, head, t)), zero))
            gains[arc] = gain = summed(descents)
            if gain > most:
                most, best[head] = gain, arc


@kernel
def move_flows(
    ends: NDArray, costs: Floats, flow: Floats, level: Floats, depth: Floats, excess: Floats, step: float
) -> None:
    """Flows run downhill, and are cut to the `level` at which what is cut off pays for the arc.

    `excess` gathers what would be left at each node if the flows moved as far again.
    """
    zero, pace = repeated(ZERO), repeated(step)
    for arc in range(len(ends)):
        tail, head, due, cut = ends[arc, 0], ends[arc, 1], np.float32(step) * costs[arc], level[arc]
        for _ in range(NEWTON_STEPS):
            above, number, top = zero, zero, repeated(cut)
            for t in range(0, depth.shape[1], VECTOR_WIDTH):
                free = plus(
                    load(flow, arc, t), times(pace, minus(load(depth, tail, t), load(depth, head, t)))
                )
                above, number = plus(above, greater(minus(free, top), zero)), plus(number, exceeds(free, top))
            before, cut = cut, max(cut + (summed(above) - due) / max(summed(number), np.float32(1)), ZERO)
            if abs(cut - before) <= np.float32(0.05) * due:
                break
        if cut or level[arc]:
            level[arc], top = cut, repeated(cut)
            for t in range(0, depth.shape[1], VECTOR_WIDTH):
                old = load(flow, arc, t)
                free = plus(old, times(pace, minus(load(depth, tail, t), load(depth, head, t))))
                new = lesser(greater(free, zero), top)
                ahead = minus(plus(new, new), old)
                store(flow, arc, t, new)
                store(excess, head, t, plus(load(excess, head, t), ahead))
                store(excess, tail, t, minus(load(excess, tail, t), ahead))


@kernel
def move_depths(depth: Floats, rates: Floats, excess: Floats, total: Floats) -> None:
    """Each depth rises with the flow that gathers there, the sink's unit too, and is added to `total`."""
    zero, sink = repeated(ZERO), len(depth) - 1
    for node in range(sink, -1, -1):
        supply = repeated(node == sink)
        for t in range(0, depth.shape[1], VECTOR_WIDTH):
            rise = times(load(rates, node, t), plus(load(excess, node, t), supply))
            new = greater(plus(load(depth, node, t), rise), zero)
            store(depth, node, t, new)
            store(total, node, t, plus(load(total, node, t), new))
            store(excess, node, t, zero)
