"""Sets up the compiled walk on a whole deployment, or on one district of a large one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from pareto_wsn.heuristics.annealing.flat_graph import NOWHERE, flat_graph_of, target_ranks
from pareto_wsn.heuristics.annealing.kernels import anneal
from pareto_wsn.heuristics.annealing.state import EMPTY, SLOTS, Schedule, Walk
from pareto_wsn.problem.placements import Deployment, Mix, Placements
from pareto_wsn.problem.reach import row
from pareto_wsn.runtime.compiled import pack

MOST_SENSORS = SLOTS - 6  # what one walk takes whole; the rest are the sink's slot and room to grow
RIM = 10  # the sensors around a district of a large deployment that have slots of their own
NO_PRICE = np.iinfo(np.int64).max
Random = np.random.Generator


class Attempt(NamedTuple):
    """The state that came closest. It is a feasible deployment if it has no `faults`."""

    faults: int
    state: Deployment


class _Start(NamedTuple):
    """A walk about to start, and the fixed sensors: those `held` in slots, and the rest in `n_far` slots."""

    walk: Walk
    held: Deployment
    far: Deployment
    n_far: int
    each: float  # the need that is left for each sensor that moves


class Annealer:
    """Safe to share between threads: each walk has its own state."""

    def __init__(self, placements: Placements) -> None:
        self.placements = placements
        self._rank = target_ranks(placements)
        self._graph = flat_graph_of(placements, self._rank)
        self.reach = np.diff(placements.covers.indptr).reshape(-1, placements.n_types).mean(axis=0)

    def with_mix(
        self, state: Deployment, mix: Mix, moves: int, random: Random, fixed: Deployment = ()
    ) -> Attempt:
        """Change the sensors of `state` to `mix`, then move them until feasible beside the `fixed`."""
        start = self._recast(state, mix, fixed, random)
        if not (prepared := self._prepare(start, fixed, random)):
            return Attempt(self.placements.n_targets, state + fixed)
        # Mild penalties for a split let the walk rewire its tree; they grow if the split lasts.
        schedule = Schedule(
            0.012 * prepared.each**0.5, 2.0, 0.01, prepared.each * random.uniform(0.012, 0.045)
        )
        faults = self._anneal(prepared, start, np.empty(0), schedule, moves)
        return Attempt(faults, _deployment(prepared.walk.closest, prepared.far))

    def with_costs(
        self,
        state: Deployment,
        costs: NDArray[np.float64],
        moves: int,
        random: Random,
        fixed: Deployment = (),
    ) -> list[Deployment]:
        """The cheapest deployment met at each count while seeking the least sum of the types' `costs`."""
        start = np.array(state, dtype=np.int64)
        if not (prepared := self._prepare(start, fixed, random)):
            return []
        each, walk = prepared.each, prepared.walk
        costs = costs * (each / costs[start % len(costs)].mean())
        if fixed and random.random() < 0.5:
            # No single move trades one large sensor for several small ones, so some districts lose a type.
            start = start[start % len(costs) != random.choice(start) % len(costs)]
            costs = costs * random.lognormal(sigma=0.3, size=len(costs))
        schedule = Schedule(each * random.uniform(0.005, 0.02), 0.6, 0.012, each * random.uniform(0.04, 0.16))
        self._anneal(prepared, start, costs, schedule, moves)
        return [_deployment(slots, prepared.far) for slots in walk.best[walk.best_price < NO_PRICE]]

    def district(self, deployment: Deployment, size: int, random: Random) -> tuple[Deployment, Deployment]:
        """The sensors nearest to a random site, and the rest from the nearest on."""
        positions, sensors = self.placements.positions, np.array(deployment)
        apart = positions[sensors // self.placements.n_types] - positions[random.integers(len(positions))]
        nearest = tuple(sensors[np.argsort(np.hypot(*apart.T))].tolist())
        return nearest[:size], nearest[size:]

    def _anneal(
        self, prepared: _Start, start: NDArray, costs: NDArray, schedule: Schedule, moves: int
    ) -> int:
        sensors = np.array([*prepared.held, *start], dtype=np.int64)
        return anneal(
            self._graph, prepared.walk, sensors, prepared.n_far, len(prepared.held), costs, schedule, moves
        )

    def _prepare(self, start: NDArray[np.int64], fixed: Deployment, random: Random) -> _Start | None:
        """None if the slots are too few. If not all the `fixed` can have one, the first few do."""
        n_held = len(fixed) if len(fixed) + len(start) <= MOST_SENSORS else RIM
        held, far = fixed[:n_held], fixed[n_held:]
        walk, n_far = self._walk(np.array(far, dtype=np.int64), random)
        if n_far + len(held) + len(start) >= SLOTS:
            return None
        need = -walk.spare[self._rank]
        for placement in held:
            need[row(self.placements.covers, placement)] -= 1
        return _Start(walk, held, far, n_far, max(int(need.clip(0).sum()), 1) / max(len(start), 1))

    def _walk(self, far: NDArray[np.int64], random: Random) -> tuple[Walk, int]:
        """An empty walk among the `far` sensors, and how many slots these fill."""
        placements, n_types = self.placements, self.placements.n_types
        near, n_far = placements.at_sink.astype(np.uint64), 1
        need, taken = placements.demand.copy(), np.zeros(placements.n_sites, dtype=np.bool_)
        if len(far):
            links = placements.links[far]
            _, component = connected_components(links[:, far], directed=False)
            rooted = np.isin(component, component[placements.at_sink[far]])
            slots = np.unique(np.append(np.where(rooted, -1, component), -1), return_inverse=True)[1][:-1]
            n_far = int(slots.max()) + 1
            bits = np.uint64(1) << (slots % SLOTS).astype(np.uint64)
            np.bitwise_or.at(near, links.indices, np.repeat(bits, np.diff(links.indptr)))
            need -= np.bincount(placements.covers[far].indices, minlength=len(need))
            taken[far // n_types] = True
        spare = np.ones(-(-len(need) // 64) * 64, dtype=np.int64)
        spare[self._rank] = -need
        spots = np.full((SLOTS, 3), NOWHERE, dtype=np.float32)
        spots[:, 2], spots[0] = 0, (0, 0, NOWHERE)
        return Walk(
            placed=np.full(SLOTS, EMPTY),
            adjacent=np.zeros(SLOTS, dtype=np.uint64),
            near=near,
            taken=taken,
            stock=np.array(placements.stock) - np.bincount(far % n_types, minlength=n_types),
            spare=spare,
            short=pack(spare < 0),
            tight=pack(spare == 0),
            wanted=pack(spare < 0),
            weight=np.ones(len(spare), dtype=np.float32),
            spots=spots,
            groups=np.zeros(SLOTS, dtype=np.uint64),
            joins=np.zeros(SLOTS, dtype=np.float32),
            random=random.integers(1, 2**63, size=1, dtype=np.uint64),
            best_price=np.full(SLOTS, NO_PRICE),
            best=np.empty((SLOTS, SLOTS), dtype=np.int64),
            closest=np.empty(SLOTS, dtype=np.int64),
        ), n_far

    def _recast(self, state: Deployment, mix: Mix, fixed: Deployment, random: Random) -> NDArray[np.int64]:
        """Surplus sensors leave; missing ones take their sites first, then any."""
        n_types, n_sites, left = len(mix), self.placements.n_sites, list(mix)
        kept, sites = [], []
        for placement in random.permutation(np.array(state, dtype=np.int64)).tolist():
            if left[placement % n_types]:
                left[placement % n_types] -= 1
                kept.append(placement)
            else:
                sites.append(placement // n_types)
        kinds = sorted(np.repeat(np.arange(n_types), left).tolist(), key=lambda kind: -self.reach[kind])
        used = {placement // n_types for placement in state + fixed}
        others = random.choice(n_sites, min(n_sites, 2 * SLOTS), replace=False).tolist()
        sites += [site for site in others if site not in used]
        added = [site * n_types + kind for site, kind in zip(sites, kinds, strict=False)]
        return np.array(kept + added, dtype=np.int64)


def _deployment(slots: NDArray[np.int64], fixed: Deployment) -> Deployment:
    return tuple(sorted([*slots[slots != EMPTY].tolist(), *fixed]))
