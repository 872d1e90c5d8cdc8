"""Sets up the compiled walk on a whole deployment, or on one district of a large one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from pareto_wsn.heuristics.annealing.flat_graph import NO_PRICE, empty_walk, flat_graph_of, target_ranks
from pareto_wsn.heuristics.annealing.kernels import anneal
from pareto_wsn.heuristics.annealing.state import EMPTY, SLOTS, Schedule, Walk
from pareto_wsn.problem.placements import Deployment, Mix, Placements
from pareto_wsn.problem.reach import row

MOST_SENSORS = SLOTS - 6  # what one walk takes whole; the rest are the sink's slot and room to grow
RIM = 10  # the sensors around a district of a large deployment that have slots of their own
Random = np.random.Generator


class Attempt(NamedTuple):
    """The state that came closest. It is a deployment of the core if it has no `faults`."""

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
    """It walks on the core, so it knows no requirements. Threads may share it."""

    def __init__(self, placements: Placements) -> None:
        self.placements = placements
        self._core = core = placements.core
        self._rank = target_ranks(core)
        self._graph = flat_graph_of(core, self._rank)
        self.reach = np.diff(core.covers.indptr).reshape(-1, placements.n_types).mean(axis=0)

    def with_mix(
        self, state: Deployment, mix: Mix, moves: int, random: Random, fixed: Deployment = ()
    ) -> Attempt:
        """Change the sensors of `state` to `mix`, then move them until feasible beside the `fixed`."""
        start = self._recast(state, mix, fixed, random)
        if not (prepared := self._prepare(start, fixed, random)):
            return Attempt(self._core.n_targets, state + fixed)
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
        if not state or not (prepared := self._prepare(start, fixed, random)):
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
        positions, sensors = self.placements.positions, np.array(deployment, dtype=np.int64)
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
            need[row(self._core.covers, placement)] -= 1
        return _Start(walk, held, far, n_far, max(int(need.clip(0).sum()), 1) / max(len(start), 1))

    def _walk(self, far: NDArray[np.int64], random: Random) -> tuple[Walk, int]:
        """An empty walk among the `far` sensors, and how many slots these fill."""
        core = self._core
        walk, n_far = empty_walk(core, self._rank, far, random), 1
        walk.near[:] = core.at_sink
        if not (relays := core.relays[far]).all():
            # An end device beside a far relay has a route whenever that relay has.
            beside_relay = np.diff(core.links[far][:, far].indptr) > 0
            far = far[relays | ~(beside_relay | core.at_sink[far])]
        if len(far):
            links = core.links[far]
            _, component = connected_components(links[:, far], directed=False)
            rooted = np.isin(component, component[core.at_sink[far]])
            slots = np.unique(np.append(np.where(rooted, -1, component), -1), return_inverse=True)[1][:-1]
            n_far = int(slots.max()) + 1
            bits = np.uint64(1) << (slots % SLOTS).astype(np.uint64)
            np.bitwise_or.at(walk.near, links.indices, np.repeat(bits, np.diff(links.indptr)))
            walk.end_devices[0] = np.bitwise_or.reduce(bits[~core.relays[far]])
        return walk, n_far

    def _recast(self, state: Deployment, mix: Mix, fixed: Deployment, random: Random) -> NDArray[np.int64]:
        """Surplus sensors leave; missing ones take their sites first, then any."""
        n_types, n_sites, left = len(mix), self.placements.n_sites, list(mix)
        kept, sites = [], []
        for placement in random.permutation(np.array(state, dtype=np.int64)).tolist():
            if left[placement % n_types] and self._core.usable[placement]:
                left[placement % n_types] -= 1
                kept.append(placement)
            else:
                sites.append(placement // n_types)
        kinds = sorted(np.repeat(np.arange(n_types), left).tolist(), key=lambda kind: -self.reach[kind])
        used = {placement // n_types for placement in state + fixed}
        others = random.choice(n_sites, min(n_sites, 2 * SLOTS), replace=False).tolist()
        sites += [site for site in others if site not in used]
        for kind in kinds:
            options = (site for site in sites if self._core.usable[site * n_types + kind])
            if (site := next(options, None)) is not None:
                sites.remove(site)
                kept.append(site * n_types + kind)
        return np.array(kept, dtype=np.int64)


def _deployment(slots: NDArray[np.int64], fixed: Deployment) -> Deployment:
    return tuple(sorted([*slots[slots != EMPTY].tolist(), *fixed]))
