"""Sets up the compiled search on one window of a deployment, to improve it or to make it feasible."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.annealer import Random
from pareto_wsn.heuristics.annealing.flat_graph import (
    NO_PRICE,
    columns_of,
    empty_walk,
    flat_graph_of,
    target_ranks,
)
from pareto_wsn.heuristics.annealing.state import EMPTY, SLOTS, FlatGraph, Walk
from pareto_wsn.heuristics.weighting.kernels import search
from pareto_wsn.heuristics.weighting.state import UNLIMITED, Aim, Paths, Window
from pareto_wsn.heuristics.weighting.whole_network import Sensors, WholeNetwork
from pareto_wsn.problem.feasibility import NO_ROUTE, feasible
from pareto_wsn.problem.placements import Deployment, Placements

SPARE_SLOTS = 12  # left empty, for the window to grow into
HEAVIEST = 8.0  # a target's weight at rest, against the mean
SHUNNING_SHARE = 0.2  # of walks double one type's cost, since no single move trades a type for another
FEE_NOISE, TYPE_NOISE = 0.5, 0.1
# No one setting suits all sites, so each walk draws its own.
GROWTH, OVERLAP, ISOLATION = (0.02, 0.4), (0.03, 0.3), (0.7, 7)
REPAIRED_AT_ONCE = 12
REPAIR_MOVES = 200
REPAIR_PATIENCE = 12  # walks in a row that leave no fewer faults


class WeightingSearch:
    """Threads may share it: each walk has its own state."""

    def __init__(self, placements: Placements) -> None:
        # Under requirements, installed sensors count as hops and can fail, so they cannot be folded away.
        self.placements = placements = placements if placements.requirements else placements.core
        self.network = network = WholeNetwork(placements)
        self._ranks = target_ranks(placements)
        self._graph = flat_graph_of(placements, self._ranks)
        self._least_hops = network.hops_beside(
            np.append(np.flatnonzero(placements.usable), network.installed)
        )
        self._usable = placements.usable & (self._least_hops <= network.max_hops)
        relays = self._usable & placements.relays
        self._relay_price = int(placements.placement_prices.min(initial=placements.dearest, where=relays))
        self._worth = np.zeros(-(-placements.n_targets // 64) * 64)
        self._worth[self._ranks] = network.worth
        typical = np.mean(network.worth[network.worth <= network.allowance].tolist() or 1) or 1
        self._rest = (self._worth / typical).clip(max=HEAVIEST).astype(np.float32)

    def window(self, deployment: Deployment, site: int, size: int, random: Random) -> tuple[Sensors, Sensors]:
        """The sensors nearest to a site, and the rest, installed ones too, from the nearest on."""
        present = np.array(deployment + self.placements.installed, dtype=np.int64)
        nearest = self._by_distance(present, site, random)
        moves = self.placements.usable[nearest]
        moves &= np.cumsum(moves) <= size
        return nearest[moves], nearest[~moves]

    def improve(
        self,
        moving: Sensors,
        fixed: Sensors,
        fee: float,
        moves: int,
        random: Random,
        ceilings: NDArray | None = None,
    ) -> list[list[int]]:
        """For each count, the cheapest sensors met that seem to stand in for the `moving`.

        It seeks a lower price with a `fee` on each sensor, which may be infinite, or else one below the
        `ceilings` by count. Far sensors are seen only roughly, so what it finds has to be checked.
        """
        graph, n_types, fee = self._graph, self.placements.n_types, float(fee)
        if fee == np.inf:
            graph = graph._replace(prices=np.zeros_like(graph.prices))
            aim = Aim(np.ones(len(graph.prices)), 1.0, 1.0, 1.0)
        else:
            felt = (fee + 0.05 * self._relay_price) * random.lognormal(sigma=FEE_NOISE)
            bias = random.lognormal(sigma=TYPE_NOISE, size=n_types)
            bias[random.choice(moving) % n_types] *= 1 + (random.random() < SHUNNING_SHARE)
            aim = Aim(
                self._costs(felt, bias),
                self._relay_price + felt,
                *((fee, fee) if ceilings is None else (1e18, 0.0)),
            )
        if ceilings is None:
            ceilings = graph.prices[moving].sum() + aim.fall * (len(moving) - np.arange(SLOTS))
        growth, overlap, isolation = np.exp(random.uniform(*np.log([GROWTH, OVERLAP, ISOLATION]).T)).tolist()
        isolation /= 6 if self.network.two_routes else 1  # then nearly every new sensor lacks a route
        aim = aim._replace(growth=growth, overlap=overlap, isolation=isolation)
        walk, n_held = self._walk(graph, aim, moving, fixed, 0, ceilings, moves, random)
        return [slots[slots != EMPTY].tolist() for slots in walk.best[walk.best_price < NO_PRICE, n_held:]]

    def repair(
        self,
        state: Deployment,
        random: Random,
        fee: float | None = None,
        halted: Callable[[], bool] = bool,
        noise: float = 0.0,
    ) -> Deployment | None:
        """A deployment that meets every rule and keeps much of `state`, which has at most one sensor a site.

        What it adds is cheap, with a positive `fee` on each sensor and `noise` on each type's cost.
        None proves nothing.
        """
        placements, installed = self.placements, self.network.installed
        fee = max(min(placements.prices), 1) / 4 if fee is None else float(fee)
        aim = Aim(
            self._costs(fee, random.lognormal(sigma=noise, size=placements.n_types)),
            self._relay_price + fee,
            fee,
            fee,
            first_only=True,
        )
        sensors, no_budget = self._in_stock(np.array(state, dtype=np.int64), random), np.full(SLOTS, 1e30)
        fewest, patience = np.inf, REPAIR_PATIENCE
        while len(faults := self.network.faulty_sites(sensors)):
            fewest, patience = (
                min(fewest, len(faults)),
                REPAIR_PATIENCE if len(faults) < fewest else patience - 1,
            )
            if not patience or halted():
                return None
            nearest = self._by_distance(np.append(sensors, installed), random.choice(faults), random)
            inside, outside = nearest[:REPAIRED_AT_ONCE], nearest[REPAIRED_AT_ONCE:]
            stays = ~placements.usable[inside]
            moving, fixed = inside[~stays], np.append(inside[stays], outside)
            walk, n_held = self._walk(
                self._graph, aim, moving, fixed, int(stays.sum()), no_budget, REPAIR_MOVES, random
            )
            moved = walk.placed[n_held:]
            sensors = self._in_stock(np.append(moved[moved != EMPTY], outside), random)
        state = tuple(sorted(sensors.tolist()))
        return state if feasible(placements, state) else None

    def _costs(self, fee: float, bias: NDArray) -> NDArray:
        return ((self._graph.prices + fee).reshape(-1, len(bias)) * bias).ravel()

    def _in_stock(self, sensors: Sensors, random: Random) -> Sensors:
        """Those that may be bought, less any beyond the stock."""
        sensors = random.permutation(sensors[self._usable[sensors]])
        kinds = sensors % self.placements.n_types
        return np.concatenate(
            [sensors[kinds == kind][:most] for kind, most in enumerate(self.placements.stock)]
        )

    def _by_distance(self, sensors: Sensors, site: int, random: Random) -> Sensors:
        """From the nearest on, with the plane stretched a little at random."""
        positions = self.placements.positions
        apart = positions[sensors // self.placements.n_types] - positions[site]
        return sensors[np.argsort(np.hypot(*(apart @ random.normal(np.eye(2), 0.25)).T))]

    def _held(self, moving: Sensors, fixed: Sensors, n_first: int) -> NDArray[np.bool_]:
        """Which fixed sensors get slots: of those whose routes may change, first the window's neighbours."""
        linked = np.zeros(len(self.placements), dtype=np.bool_)
        linked[columns_of(self.placements.links, moving)] = True
        urgency = 1 + linked[fixed]
        if not self.network.two_routes:
            urgency *= self.network.hops_beside(fixed)[fixed] > self.network.max_hops
        urgency[:n_first] = 3
        held = np.zeros(len(fixed), dtype=np.bool_)
        held[np.argsort(-urgency, kind="stable")[: max(SLOTS - SPARE_SLOTS - len(moving), 0)]] = True
        return held & (urgency > 0)

    def _walk(
        self,
        graph: FlatGraph,
        aim: Aim,
        moving: Sensors,
        fixed: Sensors,
        n_strict: int,
        budget: NDArray,
        moves: int,
        random: Random,
    ) -> tuple[Walk, int]:
        """The walk at its end, and how many slots are held. The first `n_strict` fixed are never excused."""
        placements, network = self.placements, self.network
        is_held = self._held(moving, fixed, n_strict)
        held, far = fixed[is_held], fixed[~is_held]
        walk = empty_walk(placements, self._ranks, far, random)
        walk.stock[:] += placements.mix(placements.installed)
        walk.weight[:] = self._rest
        hops = network.hops_beside(far)
        if network.max_hops == UNLIMITED:
            hops[hops < NO_ROUTE] = 0
        window = Window(
            max_hops=network.max_hops,
            two_routes=network.two_routes,
            held=np.uint64(2 ** len(held) - 1),
            excused=np.array([2 ** len(held) - 2**n_strict], dtype=np.uint64),
            allowance=network.allowance,
            worth=self._worth,
            rest=self._rest,
            usable=self._usable,
            rooted=placements.rooted,
            least_hops=self._least_hops,
            outer_hops=hops,
            entering=np.zeros(hops.max(initial=0, where=hops <= network.max_hops) + 1, dtype=np.uint64),
            occupant=np.full(placements.n_sites, EMPTY),
            barred_until=np.zeros(len(placements), dtype=np.int64),
            budget=budget.astype(np.float64),
            scores=np.empty(SLOTS),
            path=np.empty(SLOTS, dtype=np.int64),
            below=np.empty(SLOTS, dtype=np.uint64),
            around=np.empty(SLOTS, dtype=np.uint64),
        )
        search(graph, walk, window, aim, Paths.among(len(placements)), np.append(held, moving), moves)
        return walk, len(held)
