"""The mixes that could still improve a front, and what refuting one says about the others."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.problem.placements import Mix, Placements

MOST_MIXES = 400_000


def chains(order: NDArray[np.bool_]) -> list[list[int]]:
    """The types in chains, each rising from its weakest."""
    found: list[list[int]] = []
    for kind in np.argsort(order.sum(axis=1), kind="stable").tolist():
        chain = next((chain for chain in found if order[kind, chain[-1]]), None)
        if chain is None:
            found.append([kind])
        else:
            chain.append(kind)
    return found


@dataclass(frozen=True)
class Mixes:
    """A table of mixes in rising price.

    A mix's *strength* counts, for each type, its sensors of that type or a stronger one in the same chain.
    If no entry of a's strength exceeds b's, each sensor of a can be swapped for its own, no worse, of b.
    So where no deployment fits within b, none fits within a.
    """

    table: NDArray[np.int64]
    counts: NDArray[np.int64]
    prices: NDArray[np.int64]
    strengths: NDArray[np.int64]
    ladder: NDArray[np.int64]  # mix @ ladder is its strength

    @classmethod
    def under(cls, placements: Placements, ceilings: NDArray[np.int64]) -> Self | None:
        """Every mix in stock that costs less than `ceilings[its count]`; None if they are too many."""
        table = np.zeros((1, placements.n_types), dtype=np.int64)
        counts = prices = np.zeros(1, dtype=np.int64)
        for kind in np.argsort(placements.prices)[::-1]:
            # Ceilings only fall as the count rises, so a mix that is out stays out when it grows.
            parts, size = [], 0
            for _ in range(placements.stock[kind] + 1):
                keep = counts < len(ceilings)
                keep[keep] = prices[keep] < ceilings[counts[keep]]
                table, counts, prices = table[keep], counts[keep], prices[keep]
                parts.append((table.copy(), counts, prices))
                size += len(table)
                if size * placements.n_types > 5 * MOST_MIXES or size > MOST_MIXES:
                    return None
                if not len(table):
                    break
                table[:, kind] += 1
                counts, prices = counts + 1, prices + placements.prices[kind]
            table, counts, prices = (np.concatenate(column) for column in zip(*parts, strict=True))
        ladder = np.zeros((placements.n_types,) * 2, dtype=np.int64)
        for chain in chains(placements.no_worse):
            for rank, kind in enumerate(chain):
                ladder[kind, chain[: rank + 1]] = 1
        return cls(table, counts, prices, table @ ladder, ladder).where(np.argsort(prices, kind="stable"))

    def __len__(self) -> int:
        return len(self.table)

    def where(self, rows: NDArray) -> Self:
        return type(self)(
            self.table[rows], self.counts[rows], self.prices[rows], self.strengths[rows], self.ladder
        )

    def stronger_than(self, refuted: Sequence[Mix]) -> Self:
        """Those that are not refuted along with any of `refuted`."""
        rows, columns = np.arange(len(self)), self.strengths.T.copy()
        for mix in refuted:
            stronger = (columns > (np.array(mix) @ self.ladder)[:, None]).any(axis=0)
            if not stronger.all():
                rows, columns = rows[stronger], columns[:, stronger]
        return self.where(rows)

    def without(self, mixes: Sequence[Mix]) -> Self:
        closed = set(mixes)
        rows = np.flatnonzero(np.isin(self.counts, [sum(mix) for mix in closed]))
        keep = np.ones(len(self), dtype=np.bool_)
        keep[rows] = [tuple(mix) not in closed for mix in self.table[rows].tolist()]
        return self.where(keep)

    def strongest(self) -> Self:
        """Those that cannot add a sensor or swap one up within the table. Refuting them refutes all."""
        # A clash of these random keys only changes which mixes are tried first.
        salts = np.random.default_rng(0).integers(1 << 62, size=len(self.ladder))
        keys = self.strengths @ salts
        rows = np.argsort(keys)
        known = keys[rows]
        for salt in salts:
            stronger = keys[rows] + salt
            rows = rows[known[np.searchsorted(known, stronger).clip(max=len(known) - 1)] != stronger]
        return self.where(np.sort(rows))
