"""Answers a step by handing the cover rows to HiGHS whole, and adds cuts where the answer is stranded.

Where radios reach far, the best cover has its routes or is a swap away from them, so one solve is enough.
"""

import math
import threading
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import vstack

from pareto_wsn.exact.milp.cover_model import CoverModel, Row, matrix_of
from pareto_wsn.exact.milp.questions import cutoff_of, record_bound, trusted
from pareto_wsn.exact.reductions.dominance import undominated_columns
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.problem.placements import Deployment
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.programs import HeldProgram

# The local search finds the deployments, so HiGHS's time goes to the bound.
_LEAN = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 2,
}


class CoverMip:
    """Workers share the cuts. `mend` tries to give a cover its routes, and offers what it makes."""

    def __init__(self, ledger: Ledger, model: CoverModel, mend: Callable[[Deployment], None]) -> None:
        self._ledger, self._model, self._mend = ledger, model, mend
        self._cuts: dict[int | None, dict[bytes, Row]] = {}
        self._lock = threading.Lock()

    def add(self, limit: int | None, rows: Iterable[Row]) -> bool:
        """False if none is new. A cut holds at every count, but is of use only near its own."""
        with self._lock:
            cuts = self._cuts.setdefault(limit, {})
            before = len(cuts)
            cuts |= {row.key: row for row in rows}
            return len(cuts) > before

    def solve(self, limit: int | None, clock: Clock) -> bool:
        """Whether another solve could say more."""
        model, ledger = self._model, self._ledger
        prices = model.placements.placement_prices[model.bought]
        prices, unit = (np.ones_like(prices), 1.0) if limit is None else (prices, model.scale)
        highs, cutoff = self._loaded(limit, prices), cutoff_of(ledger, limit)
        highs.set_costs(np.append(prices / unit, np.zeros(len(model.program.upper) - len(prices))))
        highs.set_options(objective_bound=(cutoff + 0.5) / unit * (1 + 1e-6), **_LEAN)
        outcome = highs.solve(clock, needless=lambda: ledger.is_closed(limit))
        # HiGHS drops what lies above the cutoff, so its bound says nothing beyond that.
        bound = trusted(outcome.bound) * unit
        cut = False
        for values in outcome.solutions[-2:]:
            if prices @ values[: len(prices)] > cutoff + 0.5:
                continue
            if rows := model.violated(values.round(), 0.5):
                cut |= self.add(limit, rows)
                self._mend(model.deployment(values))
            elif ledger.admits(deployment := model.deployment(values)):
                ledger.offer(deployment)
        record_bound(ledger, limit, bound, cutoff)
        return cut or not outcome.finished

    def _loaded(self, limit: int | None, prices: NDArray[np.int64]) -> HeldProgram:
        model, base = self._model, self._model.program
        with self._lock:
            cuts = list(self._cuts.get(limit, {}).values())
        program = base._replace(
            matrix=vstack([base.matrix, matrix_of(cuts, len(base.upper))], format="csr"),
            least=np.append(base.least, [cut.least for cut in cuts]),
            most=np.append(base.most, np.full(len(cuts), math.inf)),
        )
        program.most[model.count_row] = math.inf if limit is None else limit
        rows = np.isfinite(program.least)
        covering = program.matrix[rows]
        if not self._ledger.constrained and (program.least[rows] == 1).all() and (covering.data == 1).all():
            # Every row asks for one of a set. Stock aside, a column that meets more for no more can stand in.
            placements = model.placements
            scarce = np.array(placements.stock) < min(
                placements.n_sites, math.inf if limit is None else limit
            )
            classes = (scarce * np.arange(1, placements.n_types + 1))[model.bought % placements.n_types]
            program = program._replace(
                upper=base.upper * undominated_columns(covering.T.tocsr(), prices, classes)
            )
        return HeldProgram(program)
