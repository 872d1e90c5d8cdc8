"""Which sensors in slots lack the routes that they need."""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.splits import find_groups
from pareto_wsn.heuristics.annealing.state import Walk
from pareto_wsn.heuristics.weighting.state import Window
from pareto_wsn.runtime.compiled import NONE, ONE, bit_mask, inlined, inner, lowest


@inner
def reached(
    adjacent: NDArray, entering: NDArray, slots: np.uint64, relays: np.uint64, most: int
) -> np.uint64:
    """The slots that have a route of at most `most` hops."""
    seen = layer = NONE
    for hops in range(most + 1):
        if hops >= len(entering) and not layer:
            break
        more = entering[hops] if hops < len(entering) else NONE
        while layer:
            more |= adjacent[lowest(layer)]
            layer &= layer - ONE
        layer = more & slots & ~seen & relays
        seen |= more & slots
    return seen


@inner
def behind_cuts(walk: Walk, window: Window, slots: np.uint64) -> tuple[np.uint64, int]:
    """The slots that one failure would cut off, and at how many places. All the `slots` have a route.

    In a depth-first tree, a subtree hangs on its parent alone if it links nothing else outside itself.
    """
    outer = behind = NONE
    for hops in range(len(window.entering)):
        outer |= window.entering[hops]
    relays, cuts = slots & ~walk.end_devices[0], 0
    unseen, depth = slots, -1
    while depth >= 0 or unseen & outer:
        options = unseen & outer
        if depth >= 0:
            options = (
                walk.adjacent[window.path[depth]] & unseen if bit_mask(window.path[depth]) & relays else NONE
            )
        if options:
            depth, slot = depth + 1, lowest(options)
            window.path[depth], window.below[depth] = slot, bit_mask(slot)
            window.around[depth] = walk.adjacent[slot] & relays
            unseen &= ~bit_mask(slot)
            continue
        slot, below, around = window.path[depth], window.below[depth], window.around[depth]
        depth -= 1
        if depth >= 0:
            hangs = not (below & outer or around & ~below & ~bit_mask(window.path[depth]))
            if bit_mask(slot) & relays:
                window.below[depth] |= below
                window.around[depth] |= around
        else:  # the far sensor that it links may fail too
            hangs = not (
                window.rooted[walk.placed[slot]] or below & outer != bit_mask(slot) or around & ~below
            )
        if hangs and below & ~window.excused[0]:
            behind, cuts = behind | below, cuts + 1
    return behind, cuts


@inlined
def route_faults(walk: Walk, window: Window, slots: np.uint64) -> tuple[np.uint64, int]:
    """The slots that lack a route that they need, and about how many paths would mend that."""
    routed = reached(walk.adjacent, window.entering, slots, ~walk.end_devices[0], window.max_hops)
    lacking = slots & ~routed & ~window.excused[0]
    faults = find_groups(walk, lacking)
    if window.two_routes:
        behind, cuts = behind_cuts(walk, window, routed)
        return lacking | behind & ~window.excused[0], 2 * faults + cuts
    return lacking, faults
