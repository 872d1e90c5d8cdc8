"""What follows from a branch without any bound: which nodes are placed, and which can no longer be."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.kernels.narrowing import NO_NODE, OUT, Arcs, Flags, keep_arcs
from pareto_wsn.exact.flows.kernels.state import Floats
from pareto_wsn.exact.flows.subproblem import Subproblem

NEW_HEIGHT = 0.1  # of what a sensor gains


class Branch(NamedTuple):
    """A part of a subproblem: the arcs that gain their head's `least`, and perhaps one more terminal."""

    parent: Subproblem
    gains: Floats
    least: NDArray[np.float64]
    terminal: Flags | None = None


class Narrowed(NamedTuple):
    subproblem: Subproblem
    placed: Flags


def narrowed(branch: Branch, mixes: NDArray[np.int64]) -> Narrowed | None:
    """None if it holds no deployment within any of the mixes."""
    parent, n_types = branch.parent, mixes.shape[1]
    members = (
        parent.members if branch.terminal is None else np.column_stack([parent.members, branch.terminal])
    )
    (sites, kinds), kept, arcs = np.divmod(parent.placement, n_types), branch.least < OUT, None
    while True:
        nodes, left_members = np.flatnonzero(kept), members[kept]
        sizes = left_members.sum(axis=0, dtype=np.int32)
        if not sizes.all():
            return None
        placed = np.zeros(len(kept), dtype=np.bool_)
        placed[nodes[left_members[:, sizes == 1].any(axis=1)]] = True
        on_site, left = (
            np.bincount(sites[placed], minlength=sites[-1] + 1),
            mixes - mix_of(kinds[placed], n_types),
        )
        most = left[left.min(axis=1) >= 0].max(axis=0, initial=-1)
        if on_site.max() > 1 or most[0] < 0:
            return None
        still = kept & (placed | ((most[kinds] > 0) & (on_site[sites] == 0)))
        last_of_kind = (most[kinds] == 1) & ~placed
        for kind in np.flatnonzero(most == 1):
            # The one sensor that is left of this type must serve each terminal that nothing else can.
            own = last_of_kind & (kinds == kind)
            still &= ~own | members[:, ~left_members[~own[kept]].any(axis=0)].all(axis=1)
        if np.array_equal(still, kept):
            if arcs is not None:
                break
            still, arcs = _reached(branch, kept, np.where(last_of_kind, kinds, -1 - np.arange(len(kept))))
            if np.array_equal(still, kept):
                break
            kept = still
        else:
            kept, arcs = still, None
    return Narrowed(parent.among(kept, arcs, left_members, NEW_HEIGHT / max(mixes[0].sum(), 1)), placed[kept])


def is_deployment(subproblem: Subproblem, placed: Flags) -> bool:
    """Whether the placed nodes are enough."""
    if not subproblem.members[placed].any(axis=0).all():
        return False
    whole = Branch(subproblem, np.zeros(len(subproblem.arcs[1]), dtype=np.float32), np.zeros(len(placed)))
    return np.array_equal(_reached(whole, placed, np.arange(len(placed)))[0], placed)


def mix_of(kinds: NDArray[np.int64], n_types: int) -> NDArray[np.int64]:
    return np.bincount(kinds, minlength=n_types)


def _reached(branch: Branch, kept: Flags, rivals: NDArray[np.int64]) -> tuple[Flags, Arcs]:
    """Those of the nodes that have a route, and their arcs. Rivals never stand together."""
    starts, tails = branch.parent.arcs
    number, arcs = np.empty_like(starts), (np.empty_like(starts), np.empty(len(tails) + 1, dtype=np.uint32))
    least = np.where(kept, branch.least, OUT)
    keep_arcs((starts, tails), branch.gains, least, np.append(rivals, np.iinfo(np.int64).max), number, arcs)
    n_nodes = int(number[-1])
    return number[:-1] != NO_NODE, (arcs[0][: n_nodes + 1], arcs[1][: arcs[0][n_nodes]].copy())
