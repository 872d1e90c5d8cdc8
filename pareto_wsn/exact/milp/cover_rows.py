"""The rows that ask for cover, whole or as a share, without those that others imply."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray

from pareto_wsn.exact.milp.placement_model import total
from pareto_wsn.exact.reductions.dominance import essential_rows
from pareto_wsn.problem.contraction import masked
from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.reach import row


@dataclass(frozen=True)
class CoverRows:
    """Row i needs `needs[i]` sensors bought for target `targets[i]`, always or if its weight is to count."""

    targets: NDArray[np.int64]
    coverers: list[NDArray[np.int32]]
    needs: NDArray[np.int64]
    weights: NDArray[np.int64]  # 0 where the row always holds
    needed_weight: int

    @classmethod
    def of(cls, placements: Placements, buyable: NDArray[np.bool_]) -> Self:
        """Targets with the same coverers and need share a row, and add their weights."""
        wanted, every = placements.requirements, np.ones(placements.n_targets, dtype=np.bool_)
        given = placements.covers[np.array(placements.installed, dtype=np.int64)].indices
        needs = placements.demand - np.bincount(given, minlength=placements.n_targets)
        coverers = masked(placements.covered_by, every, buyable)
        optional = wanted.optional if wanted.has_share else ~every
        kept = essential_rows(coverers, needs, ~optional)
        weights = np.zeros(placements.n_targets, dtype=np.int64)
        firsts: dict[tuple[int, bytes], int] = {}
        for target in np.flatnonzero(kept & optional).tolist():
            first = firsts.setdefault((needs[target], row(coverers, target).tobytes()), target)
            weights[first] += wanted.weights[target]
        certain = int(wanted.weights[~(kept & optional)].sum()) if wanted.has_share else 0
        needed = max(wanted.needed_weight - certain, 0)
        targets = np.flatnonzero(kept & (~optional | ((weights > 0) & (needed > 0))))
        rows = [row(coverers, target) for target in targets.tolist()]
        return cls(targets, rows, needs[targets], weights[targets], needed)

    def add_to(self, block: pyo.Block, y: dict[int, Any]) -> list[Any]:
        """Gives for each row what its need is multiplied by: 1, or the target's binary `counts`."""
        optional = np.flatnonzero(self.weights).tolist()
        block.counts = pyo.Var(self.targets[optional].tolist(), within=pyo.Binary)
        factors = [
            block.counts[t] if weight else 1 for t, weight in zip(self.targets, self.weights, strict=True)
        ]
        block.covered = pyo.ConstraintList()
        for coverers, need, factor in zip(self.coverers, self.needs.tolist(), factors, strict=True):
            block.covered.add((0, total(y[p] for p in coverers.tolist()) - need * factor, None))
        if self.needed_weight:
            # Half a unit of slack, so that rounding loses no deployment.
            scale = float(max(self.weights.max(initial=0) / 1000, 1))
            weight = total(self.weights[i] / scale * factors[i] for i in optional)
            block.share = pyo.Constraint(
                expr=((self.needed_weight - 0.5 * (scale > 1)) / scale, weight, None)
            )
        return factors
