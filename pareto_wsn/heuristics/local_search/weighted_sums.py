"""The local search on deployments too large for one walk."""

import itertools
import threading

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.annealer import Annealer, Random
from pareto_wsn.heuristics.annealing.districts import improve_a_district
from pareto_wsn.heuristics.greedy import grow
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.problem.placements import Deployment
from pareto_wsn.runtime.clock import Clock

STRIDE = 7  # through the trade-offs, so that the first few turns span the front
NICHE = 0.2  # the share by which a rival's count may differ


class WeightedSums:
    """Each trade-off keeps its best deployment, so a large front has few points, and none stale."""

    def __init__(self, ledger: Ledger, annealer: Annealer, costs: list[NDArray[np.float64]]) -> None:
        self._ledger, self._annealer, self._costs = ledger, annealer, costs
        self._best: list[Deployment] = [()] * len(costs)
        self._turns = itertools.count(step=STRIDE)
        self._lock = threading.Lock()

    def improve_next(self, random: Random, clock: Clock, seconds: float) -> None:
        index = next(self._turns) % len(self._best)
        start = best = self._best_in_niche(index, clock)
        brief = clock.within(seconds)
        while not brief.over():
            best = improve_a_district(self._annealer, best, self._costs[index], random)
        with self._lock:
            self._best[index] = best
            self._ledger.offer(best, instead_of=() if start in self._best else start)

    def _best_in_niche(self, index: int, clock: Clock) -> Deployment:
        """If any better rival could take over, all of them would gather at the front's two ends."""
        placements, costs = self._ledger.placements, self._costs[index]
        rivals = [incumbent.deployment for incumbent in self._ledger.staircases.incumbents]
        if own := self._best[index] or grow(placements, costs, clock.over):
            rivals = [own, *(rival for rival in rivals if abs(len(rival) - len(own)) <= NICHE * len(own))]
        return min(rivals, key=lambda deployment: float(costs @ placements.mix(deployment)))
