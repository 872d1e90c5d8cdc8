"""Lagrangian bounds on price + fee * count, for a range of fees. Each is a line under the whole front.

With a weight u for each row, a placement gains the weight of the targets that it covers and its best parent
does not. Every deployment then costs at least sum(need * u) - sum over placements of max(0, gain - cost), for
any u >= 0. Good weights come from a primal-dual iteration on a small pool of arcs; no LP is solved.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, hstack

from pareto_wsn.exact.flows.lines import floors_of, lagrangian_bound
from pareto_wsn.exact.relaxation.pricing import best_parents
from pareto_wsn.heuristics.local_search.steering import trade_offs
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Step
from pareto_wsn.runtime.clock import Clock

FEES = 9
ITERATIONS = 400
NEW_ARCS = 3  # for each target, in a round
RESOLUTION = 1 << 20
BATCH = 2000
BALANCE = 3
STALLED = 1.0005
MOST_STALLS = 4
SHARE = 0.5
ROOT = -1
WIDE_GAP = 0.4


@dataclass
class _Line:
    """The state of one fee: weights, and the pool of (child, parent) arcs with their usage."""

    fee: float
    dual: NDArray[np.float64]
    arcs: NDArray[np.int64]
    usage: NDArray[np.float64]
    bound: float = 0.0
    rounds: int = 0
    stalls: int = 0
    busy: bool = False


class RelaxationEngine:
    name = "Lagrangian bounds"
    exact = False
    delay = 0.3

    def __init__(self, ledger: Ledger, has_rival: Callable[[], bool] = bool) -> None:
        """`has_rival` says whether a stronger bound takes part."""
        self._ledger, self._placements = ledger, ledger.placements.core
        demand = self._placements.demand
        self._repeated = np.flatnonzero(demand > 1)
        self._need = np.append(np.minimum(demand, 1), demand[self._repeated])
        self._usable = self._placements.usable
        fees = trade_offs(self._placements, FEES)
        fees[0] /= max(ledger.most, 1)  # the bound on the least cost loses this fee for every site
        self._lines = [_Line(fee, np.empty(0), np.empty((0, 2), dtype=np.int64), np.empty(0)) for fee in fees]
        self._lock, self._has_rival = threading.Lock(), has_rival

    def share(self) -> float:
        """It is no use once a stronger bound has passed it."""
        passed = self._ledger.staircases.widest_price_gap() < WIDE_GAP and self._has_rival()
        return SHARE if self._unfinished() and not passed else 0.0

    def advance(self, step: Step, clock: Clock) -> None:
        with self._lock:
            if not (lines := self._unfinished()):
                return
            line = min(lines, key=lambda line: line.rounds)
            line.busy = True
        costs = self._placements.placement_prices + line.fee
        unit = costs.max()
        bound = self._improve(line, costs / unit, clock) * unit
        self._ledger.raise_floors(floors_of(bound, line.fee, self._ledger.most))
        line.stalls = 0 if bound > line.bound * STALLED or line.rounds < 8 else line.stalls + 1
        line.bound, line.rounds, line.busy = max(bound, line.bound), line.rounds + 1, False

    def _unfinished(self) -> list[_Line]:
        lines = self._lines if self._need.any() else []
        return [line for line in lines if line.stalls < MOST_STALLS and not line.busy]

    def _improve(self, line: _Line, costs: NDArray[np.float64], clock: Clock) -> float:
        """Iterate on the pool, then price every placement: that gives the bound, and the arcs to add."""
        if line.rounds:
            self._iterate(line, costs[line.arcs[:, 0]], clock)
        else:
            line.dual = self._first_weights(costs)
        scale = RESOLUTION / max(line.dual.max(), 1e-300)
        weight = (line.dual * scale).astype(np.int64)
        gain, parent = self._gains(weight, costs * scale * 0.75, clock)
        worth = gain / scale / costs
        wanted = np.flatnonzero(worth > (0.97 if line.rounds else 0.3))
        wanted = wanted[np.argsort(-worth[wanted])[: NEW_ARCS * len(weight) * (1 if line.rounds else 4)]]
        fresh = np.column_stack([wanted, parent[wanted]])
        line.arcs, first = np.unique(np.vstack([line.arcs, fresh]), axis=0, return_index=True)
        line.usage = np.append(line.usage, np.zeros(len(fresh)))[first]
        return lagrangian_bound(float(self._need @ weight), gain, costs)[0]

    def _first_weights(self, costs: NDArray[np.float64]) -> NDArray[np.float64]:
        """Each target's share of the cost of its most economical coverer."""
        covers, coverers = self._placements.covers, self._placements.covered_by
        each = costs / np.maximum(np.diff(covers.indptr), 1)
        shares = np.minimum.reduceat(np.append(each[coverers.indices], each.max()), coverers.indptr[:-1])
        return np.append(shares, shares[self._repeated]) * (self._need > 0)

    def _gains(self, weight: NDArray[np.int64], matters: NDArray, clock: Clock) -> tuple[NDArray, NDArray]:
        """At least each placement's gain. A parent is sought only where the gain without one `matters`."""
        placements = self._placements
        first, whole = weight[: placements.n_targets], weight[: placements.n_targets].copy()
        whole[self._repeated] += weight[placements.n_targets :]
        gain, parent = placements.covers @ whole * self._usable, np.full(len(placements), ROOT)
        asked = np.flatnonzero((gain > matters) & ~placements.at_sink)
        shared = np.zeros(len(placements), dtype=np.int64)
        rows = [_rows(matrix) for matrix in (placements.covers, placements.covered_by, placements.parents)]
        for batch in np.array_split(asked, len(asked) // BATCH + 1):
            if clock.over():
                break
            found = np.empty((len(batch), 2), dtype=np.int64)
            best_parents(*rows, first, batch, shared, found)
            gain[batch], parent[batch] = np.maximum(gain[batch] - found[:, 0], 0), found[:, 1]
        return gain, parent

    def _iterate(self, line: _Line, costs: NDArray[np.float64], clock: Clock) -> None:
        """Chambolle and Pock's primal-dual steps on the pool's cover LP, then drop the arcs of no use."""
        covers = self._placements.covers
        child, parent = covers[line.arcs[:, 0]], covers[line.arcs[:, 1]]
        served = child > parent.multiply((line.arcs[:, 1] != ROOT)[:, None])
        matrix = csr_array(hstack([served, child[:, self._repeated]]), dtype=np.float64)
        rows = matrix.T.tocsr()
        # A placement's usage is about 1 and a row's weight about its mean, which sets the two step sizes.
        balance = BALANCE * max(line.dual.mean(), 1e-12)
        usage_step = 1 / (balance * np.maximum(np.diff(matrix.indptr), 1))
        dual_step = balance / np.maximum(np.diff(rows.indptr), 1)
        usage, dual = line.usage, line.dual
        for _ in range(ITERATIONS):
            if clock.over():
                break
            after = (usage + usage_step * (matrix @ dual - costs)).clip(0, 1)
            dual = np.maximum(dual + dual_step * (self._need - rows @ (2 * after - usage)), 0)
            usage = after
        keep = (usage > 0) | (matrix @ dual > 0.85 * costs)
        line.dual, line.arcs, line.usage = dual, line.arcs[keep], usage[keep]


def _rows(matrix: csr_array) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    return matrix.indptr.astype(np.int32, copy=False), matrix.indices.astype(np.int32, copy=False)
