"""Wong's dual ascent (1984), which gives the flow relaxation a start where routes are long."""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.runtime.compiled import kernel


def ascend(graph: Graph, costs: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each node and target, the progress still to make. No arc gains more than its head costs."""
    n_targets = graph.covers.shape[1]
    depth = np.ascontiguousarray(np.where(graph.covers.T, 0.0, -1.0))
    rim = np.ascontiguousarray(np.argsort(~graph.covers.T, axis=1, kind="stable"))
    left = np.repeat(costs, np.diff(graph.starts)[:-1])
    height, sizes = np.zeros(n_targets), graph.covers.sum(axis=0)
    _raise_cuts(
        graph.starts, graph.tails, left, depth, height, rim, sizes, np.zeros(n_targets, dtype=np.int64)
    )
    return np.where(depth.T < 0, height, depth.T)


@kernel
def _raise_cuts(
    starts: NDArray,
    tails: NDArray,
    left: NDArray,
    depth: NDArray,
    height: NDArray,
    rim: NDArray,
    sizes: NDArray,
    cut: NDArray,
) -> None:
    """A target's cut holds the arcs into the nodes that reach it for free, whose depth is no longer negative.

    The smallest cut is raised until an arc has no cost `left`. `rim` lists the heads of each cut.
    """
    sink, done = depth.shape[1] - 1, len(tails) + 1
    while True:
        target = 0
        for other in range(len(cut)):
            target = other if cut[other] < cut[target] else target
        if cut[target] == done:
            return
        own, heads, index = depth[target], rim[target], 0
        while index < sizes[target]:
            for arc in range(starts[heads[index]], starts[heads[index] + 1]):
                if left[arc] <= 0 and own[tails[arc]] < 0:
                    own[tails[arc]], heads[sizes[target]] = height[target], tails[arc]
                    sizes[target] += 1
            index += 1
        least, n_arcs, kept = 1e300, 0, 0
        for head in heads[: sizes[target]]:
            before = n_arcs
            for arc in range(starts[head], starts[head + 1]):
                if own[tails[arc]] < 0:
                    least, n_arcs = min(least, left[arc]), n_arcs + 1
            heads[kept] = head
            kept += n_arcs > before
        sizes[target], known = kept, cut[target]
        cut[target] = done if own[sink] >= 0 or not n_arcs else n_arcs
        if cut[target] <= min(1.25 * known, done - 1):  # or else another cut may be smaller by now
            height[target] += least
            for head in heads[:kept]:
                for arc in range(starts[head], starts[head + 1]):
                    if own[tails[arc]] < 0:
                        left[arc] -= least
