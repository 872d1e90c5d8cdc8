"""Turns genes into a deployment with no spare sensor, as far as a short search can."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.annealer import Annealer
from pareto_wsn.heuristics.nsga2 import growth, relocation
from pareto_wsn.heuristics.nsga2.encoding import EMPTY, Arrays, placed_in, unmet
from pareto_wsn.heuristics.weighting.search import WeightingSearch
from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.reach import row

Halted = Callable[[], bool]


class SiteRepair:
    """For an instance without requirements. Threads may share it."""

    def __init__(self, placements: Placements, arrays: Arrays) -> None:
        self._annealer, self._arrays = Annealer(placements), arrays

    def build(self, genes: NDArray, burden: NDArray, random: Generator, _halted: Halted) -> None:
        a = self._arrays
        growth.grow(a, genes, burden)
        placed = placed_in(genes, a.n_types)
        growth.prune(a, genes, _dearest_first(a, placed, random), unmet(a, placed))

    def mend(self, genes: NDArray, random: Generator, halted: Halted) -> None:
        relocation.relocate(self._annealer, self._arrays, genes, random)
        self.build(genes, self._arrays.least_price + draw_fee(self._arrays, random), random, halted)


class RequirementsRepair:
    """The kernels know no requirements, so here the weighting search mends, and judges what is spare."""

    def __init__(self, placements: Placements, arrays: Arrays) -> None:
        self._search, self._arrays, self._covers = WeightingSearch(placements), arrays, placements.core.covers
        optional, demand = np.flatnonzero(placements.requirements.optional), arrays.demand.copy()
        demand[optional] = placements.demand[optional]
        self._with_every_target = arrays._replace(demand=demand)

    def build(self, genes: NDArray, burden: NDArray, random: Generator, halted: Halted) -> None:
        growth.grow(self._with_every_target, genes, burden)
        self.mend(genes, random, halted)

    def mend(self, genes: NDArray, random: Generator, halted: Halted) -> None:
        a = self._arrays
        state = tuple(placed_in(genes, a.n_types).tolist())
        if (kept := self._search.repair(state, random, draw_fee(a, random), halted)) is None:
            return
        placed = np.array(kept, dtype=np.int64)
        need = unmet(a, placed)
        for spare in _dearest_first(a, placed, random).tolist():
            if (need[row(self._covers, spare)] < 0).all() and not halted():
                others = tuple(placement for placement in kept if placement != spare)
                kept = others if self._search.network.is_feasible(others) else kept
        genes[:] = EMPTY
        genes[a.site[list(kept)]] = a.kind[list(kept)]


def draw_fee(a: Arrays, random: Generator) -> float:
    """What a sensor costs beyond its price: from next to nothing, to so much that its price hardly counts."""
    return float(max(random.random() ** 4, 1e-6) * 1.5 * max(a.least_price.max(), 1))


def _dearest_first(a: Arrays, placed: NDArray, random: Generator) -> NDArray:
    return placed[np.lexsort((random.random(len(placed)), -a.price[placed]))]
