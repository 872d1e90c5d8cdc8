"""The local search on deployments that one walk can hold: many short walks, each from a varied elite."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.annealer import MOST_SENSORS, Annealer, Random
from pareto_wsn.heuristics.greedy import grow
from pareto_wsn.heuristics.local_search.elites import Elites
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.mixes import Mixes
from pareto_wsn.ledger.staircases import Step
from pareto_wsn.problem.placements import Deployment, Mix
from pareto_wsn.runtime.clock import Clock

MOVES_PER_SENSOR = 180
MOST_PATIENCE = 12
DISTRICT_SIZES = (4, 11)
MISS_SHARE = 0.45
SHORTLIST = 30
MANY_FAULTS = 3
SHUNNED = 3  # the factor on the cost of a type that a walk should avoid
CHANGE = 0.1  # a mix that swaps this share of a parent's coverage is picked e times less often
SAVING = 0.02  # and likewise one that is cheaper than the parent by this share


class _Turn:
    """The open mixes that one walk can hold, as they stood when a turn began."""

    def __init__(self, mixes: Mixes, random: Random, clock: Clock) -> None:
        self.mixes, self.random, self.clock = mixes, random, clock
        self.counts = np.flatnonzero(np.bincount(mixes.counts))
        self._strongest: dict[bytes, NDArray[np.int64]] = {}

    def strongest(self, types: NDArray[np.bool_]) -> NDArray[np.int64]:
        """Among those of the given types, or among all if there are none such."""
        if (key := types.tobytes()) not in self._strongest:
            allowed = self.mixes.table @ ~types == 0
            self._strongest[key] = (
                (self.mixes.where(allowed) if allowed.any() else self.mixes).strongest().table
            )
        return self._strongest[key]


class Population:
    def __init__(self, ledger: Ledger, annealer: Annealer, costs: list[NDArray[np.float64]]) -> None:
        self._ledger, self._placements, self._annealer = ledger, ledger.placements, annealer
        self._costs, self._elites = costs, Elites(ledger)
        self._tries: Counter[Mix] = Counter()
        odds: dict[Callable[[_Turn], None], float] = {
            self._remix_a_district: 0.52,
            self._remix: 0.15,
            self._cross: 0.1,
            self._start_afresh: 0.15,
            self._reprice_a_district: 0.06,
            self._regrow: 0.02,
        }
        self._ways, self._odds = list(odds), list(odds.values())

    def wander(self, deployment: Deployment, costs: NDArray[np.float64], moves: int, random: Random) -> None:
        """A walk of so many `moves` for each sensor, on which types change at set costs."""
        if len(deployment) <= MOST_SENSORS:
            for found in self._annealer.with_costs(deployment, costs, moves * (len(deployment) + 3), random):
                self._elites.add(found)

    def breed(self, step: Step, random: Random, clock: Clock) -> None:
        """Until the clock is over or the front improves."""
        before = self._ledger.staircases.incumbents
        if not self._elites.adopt(before):
            return
        mixes = self._ledger.open_mixes(step if step.seeks_fewest else None)
        if not mixes or not (mixes := mixes.where((mixes.counts > 0) & (mixes.counts <= MOST_SENSORS))):
            costs = self._any_costs(random) * np.where(self._some_types(random), 1, SHUNNED)
            self.wander(self._elites.pick(np.array([step.limit]), random), costs, MOVES_PER_SENSOR, random)
            return
        turn = _Turn(mixes, random, clock)
        while not clock.over() and self._ledger.staircases.incumbents is before:
            self._ways[random.choice(len(self._ways), p=self._odds)](turn)

    def _remix(self, turn: _Turn) -> None:
        self._walk_near(self._parent(turn), (), turn)

    def _remix_a_district(self, turn: _Turn) -> None:
        self._walk_near(*self._district(self._parent(turn), turn.random), turn)

    def _cross(self, turn: _Turn) -> None:
        """One parent's sensors on one side of a line, and another's on the other."""
        depth = self._placements.positions @ turn.random.normal(size=2)
        beyond = depth > np.quantile(depth, turn.random.uniform(0.3, 0.7))
        parents = self._parent(turn), self._parent(turn)
        child = [p for side in (0, 1) for p in parents[side] if beyond[p // self._placements.n_types] == side]
        self._walk_near(tuple(child), (), turn)

    def _start_afresh(self, turn: _Turn) -> None:
        """With a mix that came close, or was seldom tried."""
        random = turn.random

        def doubt(mix: Mix) -> float:
            # A mix may fail badly until its one good pattern is hit, so many faults say no more than a few.
            faults = min(self._elites.fewest_faults(mix), MANY_FAULTS)
            return faults + 1.5 * np.log2(1 + self._tries[mix]) + random.exponential()

        shortlist = random.permutation(turn.strongest(self._some_types(random)))[:SHORTLIST]
        self._walk((), min(map(tuple, shortlist.tolist()), key=doubt), (), random, effort=2)

    def _reprice_a_district(self, turn: _Turn) -> None:
        random = turn.random
        inside, fixed = self._district(self._elites.pick(turn.counts, random), random)
        moves = 2 * MOVES_PER_SENSOR * len(inside)
        for found in self._annealer.with_costs(inside, self._any_costs(random), moves, random, fixed):
            self._elites.add(found)

    def _regrow(self, turn: _Turn) -> None:
        costs = self._any_costs(turn.random) * np.where(self._some_types(turn.random), 1, SHUNNED)
        if deployment := grow(self._placements, costs, turn.clock.over):
            self.wander(deployment, costs, 4 * MOVES_PER_SENSOR, turn.random)

    def _walk_near(self, inside: Deployment, fixed: Deployment, turn: _Turn) -> None:
        """Walk with an open mix near the parent's, changing only the sensors `inside`."""
        placements, random = self._placements, turn.random
        own, kept = np.array(placements.mix(inside + fixed)), np.array(placements.mix(fixed))
        table = turn.strongest((own > 0) | (random.random() < 0.5))
        if len(table := table[(table >= kept).all(axis=1) & (table.sum(axis=1) > len(fixed))]):
            reach, prices = self._annealer.reach + 1, np.array(placements.prices)
            badness = np.abs(table - own) @ reach / (CHANGE * (own @ reach) + 1)
            badness += ((own - table) @ prices).clip(0) / (SAVING * (own @ prices) + 1e-9)
            mix = table[(badness - random.gumbel(size=len(table))).argmin()]
            self._walk(inside, tuple(mix.tolist()), fixed, random, effort=1)

    def _walk(self, inside: Deployment, mix: Mix, fixed: Deployment, random: Random, effort: int) -> None:
        """A mix that is tried again and again gets longer walks."""
        moving = np.array(mix) - self._placements.mix(fixed)
        patience = 1 if fixed else min((1 + self._tries[mix]) ** 0.5, MOST_PATIENCE)
        self._tries[mix] += not fixed
        moves = int(effort * patience * MOVES_PER_SENSOR * moving.sum())
        self._elites.record(
            mix, self._annealer.with_mix(inside, tuple(moving.tolist()), moves, random, fixed)
        )

    def _parent(self, turn: _Turn) -> Deployment:
        miss = self._elites.pick_miss(turn.random) if turn.random.random() < MISS_SHARE else ()
        return miss or self._elites.pick(turn.counts, turn.random)

    def _district(self, deployment: Deployment, random: Random) -> tuple[Deployment, Deployment]:
        size = max(int(random.integers(*DISTRICT_SIZES)), int(random.uniform(0.1, 0.6) * len(deployment)))
        return self._annealer.district(deployment, size, random)

    def _any_costs(self, random: Random) -> NDArray[np.float64]:
        return self._costs[random.integers(len(self._costs))]

    def _some_types(self, random: Random) -> NDArray[np.bool_]:
        """A walk over all types tends to stick with large sensors, so most get only two or three."""
        n_types = self._placements.n_types
        return random.permutation(n_types) < random.choice([2, 2, 3, 3, n_types])
