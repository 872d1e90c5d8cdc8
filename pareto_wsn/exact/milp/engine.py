"""The `milp` engine: the cover model, solved whole while that settles steps, else by branch and cut."""

import itertools
import threading
import time
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pareto_wsn.exact.milp.branch_and_cut import BranchAndCut
from pareto_wsn.exact.milp.cover_mip import CoverMip
from pareto_wsn.exact.milp.cover_model import CoverModel
from pareto_wsn.exact.milp.questions import limit_of
from pareto_wsn.heuristics.annealing.annealer import MOST_SENSORS, Annealer
from pareto_wsn.heuristics.weighting.search import WeightingSearch
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Step
from pareto_wsn.ledger.time_shares import TimeShares
from pareto_wsn.problem.placements import Deployment
from pareto_wsn.runtime.clock import Clock

FIRST_SECONDS = 2.0  # for one solve by HiGHS. If cut off, an LP goes on later and a whole solve starts anew.
MENDING_MOVES = 300  # for each sensor


@dataclass
class _Effort:
    """What one step has had of each method."""

    tree: float = 0.0  # seconds
    mip: float = 0.0
    rounds: int = 0
    busy: bool = False

    @property
    def may_try_whole(self) -> bool:
        """Each round that does not settle the step makes it less likely that the next will."""
        return not self.busy and self.mip * (self.rounds - 1) * self.rounds <= 4 * self.tree


class CoverEngine:
    def __init__(self, ledger: Ledger, clock: Clock, model: Any = None) -> None:
        self._ledger, self._clock, cover = ledger, clock, CoverModel(ledger.placements, clock, model)
        self._tree, self._mip = BranchAndCut(ledger, cover), CoverMip(ledger, cover, self._mend)
        self._efforts: defaultdict[int | None, _Effort] = defaultdict(_Effort)
        self._shares, self._started = TimeShares(ledger), time.monotonic()
        self._lock, self._seeds = threading.Lock(), itertools.count()

    def advance(self, step: Step, clock: Clock) -> None:
        limit, started = limit_of(step), time.monotonic()
        with self._lock:
            effort = self._efforts[limit]
            method = self._shares.furthest_behind(self._shares.merits(("tree", "whole")))
            whole = method == "whole" and effort.may_try_whole
            effort.busy |= whole
        allowed = FIRST_SECONDS + (started - self._started) / 10
        if not whole:
            with self._shares.turn_of("tree"):
                self._tree.advance(step, clock.within(allowed))
            effort.tree += time.monotonic() - started
            return
        with self._shares.turn_of("whole"):
            promising = self._mip.solve(limit, clock.within(max(allowed, 2 * effort.mip)))
        effort.mip += time.monotonic() - started
        effort.rounds += 1
        effort.busy = not promising  # for good

    def _mend(self, cover: Deployment) -> None:
        """With the same mix if a walk can do that, and else at whatever it takes."""
        random, mix = np.random.default_rng(next(self._seeds)), self._ledger.placements.mix(cover)
        state = tuple({placement // len(mix): placement for placement in cover}.values())
        if len(cover) <= MOST_SENSORS and not self._ledger.restricted:
            faults, state = self._annealer.with_mix(state, mix, MENDING_MOVES * len(cover), random)
            if not faults:
                self._ledger.offer(state)
                return
        if (repaired := self._repairer.repair(state, random, halted=self._clock.over)) is not None:
            self._ledger.offer(repaired)

    @cached_property
    def _annealer(self) -> Annealer:
        return Annealer(self._ledger.placements)

    @cached_property
    def _repairer(self) -> WeightingSearch:
        return WeightingSearch(self._ledger.placements)
