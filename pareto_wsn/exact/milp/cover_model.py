"""The model of the `milp` engine: cover rows, to which connectivity cuts are added as solutions need them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.common.modeling import unique_component_name
from scipy.sparse import csr_array

from pareto_wsn.exact.milp.cover_rows import CoverRows
from pareto_wsn.exact.milp.placement_model import placement_model, price_scale
from pareto_wsn.exact.milp.separation.flow_cuts import FlowCuts
from pareto_wsn.exact.milp.separation.separator import Cut, Separator
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.problem.reach import possible_placements
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.highs import PersistentHighs

WHOLE = 1e-6


class Row(NamedTuple):
    """The `factors` times the `columns` add up to at least `least`."""

    columns: NDArray[np.int32]
    factors: NDArray[np.float64]
    least: float

    @property
    def key(self) -> bytes:
        return self.columns.tobytes() + self.factors.tobytes()


def matrix_of(rows: Sequence[Row], n_columns: int) -> csr_array:
    starts = np.cumsum([0, *(len(row.columns) for row in rows)], dtype=np.int32)
    columns = np.concatenate([np.empty(0, dtype=np.int32), *(row.columns for row in rows)])
    factors = np.concatenate([np.empty(0), *(row.factors for row in rows)])
    return csr_array((factors, columns, starts), shape=(len(rows), n_columns))


class CoverModel:
    """The Pyomo model as a program that all workers share. Its first columns are the placements `bought`."""

    def __init__(self, placements: Placements, clock: Clock, model: pyo.ConcreteModel | None = None) -> None:
        """A `model` that is given names every placement, and may hold further rows."""
        possible = possible_placements(placements)
        buyable = possible & placements.usable
        self.placements, self.scale = placements, price_scale(placements)
        self.bought = np.flatnonzero(buyable) if model is None else np.arange(len(placements))
        if model is None:
            model = placement_model("cover", placements, self.bought.tolist())
        clock.check()
        self.rows, block = CoverRows.of(placements, buyable), pyo.Block(concrete=True)
        model.add_component(unique_component_name(model, "cover"), block)
        self.rows.add_to(block, dict(zip(self.bought.tolist(), model.y.values(), strict=True)))
        block.anchor = pyo.Var(bounds=(0, 0))  # HiGHS does not solve a model that has no column
        model.one_a_site.deactivate()  # hardly any of these rows ever binds, so they too come as cuts
        highs = PersistentHighs(model, clock)
        self.program, self.count_row = highs.program(), highs.row_of(model.epsilon)
        self.program.upper[: len(self.bought)] *= buyable[self.bought]
        self.counting = np.full(len(self.rows.targets), -1, dtype=np.int32)
        self.counting[self.rows.weights > 0] = highs.columns(block.counts.values())
        self._column = np.full(len(placements), -1, dtype=np.int32)
        self._column[self.bought] = np.arange(len(self.bought))
        self._installed = (possible & ~buyable).astype(np.float64)
        self._separator = Separator(placements, possible, self.rows.coverers)
        self._flow_cuts = FlowCuts.of(placements.core)

    def columns_of(self, placements: NDArray) -> NDArray[np.int32]:
        return self._column[placements]

    def is_whole(self, values: NDArray[np.float64]) -> bool:
        bought = values[: len(self.bought)]
        return bool((np.abs(bought - bought.round()) < WHOLE).all())

    def deployment(self, values: NDArray[np.float64]) -> Deployment:
        return tuple(self.bought[values[: len(self.bought)] > 0.5].tolist())

    def violated(self, values: NDArray[np.float64], margin: float) -> list[Row]:
        """Valid rows that the solution misses by `margin`. A whole one that misses none has its routes."""
        present = self._installed.copy()
        present[self.bought] += values[: len(self.bought)]
        on_site = present.reshape(-1, self.placements.n_types).sum(axis=1)
        rows = [self._one_at_most(site) for site in np.flatnonzero(on_site > 1 + margin).tolist()]
        covered = np.where(self.counting < 0, 1, values[self.counting])
        cuts = self._separator.target_cuts(present, covered, margin)
        # Most sensors are there for a target, whose cuts are stronger than their own.
        sites = np.flatnonzero(on_site > (0.999 if cuts else 0.5))
        if not cuts or self.placements.installed:
            cuts += self._separator.site_cuts(present, sites, margin)
        rows += map(self._row, cuts)
        return list(
            {
                row.key: row for row in rows if row.factors @ values[row.columns] < row.least - margin / 2
            }.values()
        )

    def flow_row(self, values: NDArray[np.float64], lower: NDArray, upper: NDArray) -> Row | None:
        """A valid row over all placements that the solution misses. The columns' bounds only steer it."""
        by_placement = np.zeros((3, len(self.placements)))
        by_placement[:, self.bought] = [each[: len(self.bought)] for each in (values, lower, upper)]
        if self._flow_cuts is None or (cut := self._flow_cuts.cut(*by_placement)) is None:
            return None
        columns = self._column[cut.placements]
        return Row(columns[columns >= 0], cut.factors[columns >= 0], cut.least)

    def excluding(self, deployment: Deployment, *, with_supersets: bool) -> Row:
        """A row that only this deployment breaks, or it and all that hold it."""
        factors = np.zeros(len(self.bought)) if with_supersets else np.ones(len(self.bought))
        factors[self._column[list(deployment)]] = -1
        columns = np.flatnonzero(factors).astype(np.int32)
        return Row(columns, factors[columns], 1 - len(deployment))

    def _one_at_most(self, site: int) -> Row:
        columns = self._column.reshape(-1, self.placements.n_types)[site]
        return Row(columns[columns >= 0], np.full(np.count_nonzero(columns >= 0), -1.0), -1)

    def _row(self, cut: Cut) -> Row:
        installed = self._installed[cut.placements] > 0
        columns, factors = self._column[cut.placements[~installed]], cut.factors[~installed]
        least = cut.least - cut.factors[installed].sum()
        if cut.row is not None and self.counting[cut.row] >= 0:
            return Row(np.append(columns, self.counting[cut.row]), np.append(factors, -least), 0)
        return Row(columns, factors, least)
