"""How the flow search splits a subproblem: by the number of a type, or by a cluster of placements."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.kernels.narrowing import OUT, Flags
from pareto_wsn.exact.flows.propagation import Branch

CLUSTER_USAGE = 0.5
WORTH_POWER = 2.0
SURE = 0.9  # how little a node is worth branching on once it is wholly used
MIX_BONUS = 2.0


class Outlook(NamedTuple):
    """What the relaxation would buy."""

    usage: NDArray[np.float64]  # of each node
    odds: NDArray[np.float64]  # of each mix
    worth: NDArray[np.float64]  # of each type


def split(
    whole: Branch, free: Flags, mixes: NDArray[np.int64], outlook: Outlook, places: NDArray[np.complex128]
) -> list[tuple[Branch, Flags]]:
    """Two branches, each with its mixes. The one to search first comes last. Some node must be `free`."""
    sites, kinds = np.divmod(whole.parent.placement, mixes.shape[1])
    usage, weight = outlook.usage, (outlook.worth / (outlook.worth.max() + 1e-30)) ** WORTH_POWER + 1e-6
    scores = np.where(free, weight[kinds] * np.minimum(usage, 1 - SURE * usage).clip(0), -1)
    odds = (outlook.odds + 1e-9) / (outlook.odds + 1e-9).sum()
    blend = (odds[:, None] * mixes).sum(axis=0)
    spread = (odds[:, None] * np.abs(mixes - blend)).sum(axis=0)
    by_type = np.where(np.ptp(mixes, axis=0) > 0, MIX_BONUS * weight * (spread + 0.02), -1)
    if by_type.max() > scores.max():
        numbers = mixes[:, kind := by_type.argmax()]
        few = numbers <= min(max(np.floor(blend[kind]), numbers.min()), numbers.max() - 1)
        return [(whole, few), (whole, ~few)]
    seed = scores.argmax()
    alike = np.flatnonzero(free & (kinds == kinds[seed]))
    alike = alike[np.argsort(np.abs(places[sites[alike]] - places[sites[seed]]) - (alike == seed))]
    alike = alike[: np.searchsorted(usage[alike].cumsum(), CLUSTER_USAGE)]
    # A cluster that holds a whole terminal would ask nothing new.
    members = whole.parent.members
    holds_one = (members[alike].cumsum(axis=0) == members[whole.least < OUT].sum(axis=0)).any(axis=1)
    cluster, every = np.zeros(len(free), dtype=np.bool_), np.ones(len(mixes), dtype=np.bool_)
    cluster[alike[~holds_one]] = cluster[seed] = True
    without = whole._replace(least=np.where(cluster, OUT, whole.least))
    return [(without, every), (whole._replace(terminal=cluster), every)]
