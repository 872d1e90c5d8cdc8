"""Which set of placements to branch on.

Ruling out one placement changes little, since a neighbour stands in for it. So the tree splits on how many
sensors there are of a type, of a type around a target, or among those that cover both of two targets.
"""

import math
import os
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pareto_wsn.exact.milp.cover_model import WHOLE, CoverModel
from pareto_wsn.exact.milp.relaxation_lp import Branch

TRIALS = int(os.environ.get("TRIALS", 4))
KINDS = os.environ.get("KINDS", "tpas")
RELIABLE = int(os.environ.get("RELIABLE", 1))
MOST_ROWS = 250


Key = tuple[Any, ...]


class Split(NamedTuple):
    key: Key
    value: float

    @property
    def distances(self) -> NDArray[np.float64]:
        """To the whole numbers below and above."""
        return np.array([self.value % 1, 1 - self.value % 1])


class Brancher:
    """Pseudo-costs, which strong branching supplies for a set that has none yet. Workers share them."""

    def __init__(self, model: CoverModel) -> None:
        self._model, self._kinds = model, model.bought % model.placements.n_types
        self._coverers = [model.columns_of(row) for row in model.rows.coverers]
        starts = np.cumsum([0, *map(len, self._coverers)])
        columns = np.concatenate([np.empty(0, dtype=np.int32), *self._coverers])
        shape = (len(self._coverers), len(model.bought))
        self._covers = csr_array((np.ones(len(columns), dtype=np.float32), columns, starts), shape).T.tocsr()
        self._gains: dict[Key, NDArray[np.float64]] = {}  # [down or up, (sum, how many)]

    def choose(
        self, values: NDArray[np.float64], rise: Callable[[Branch], float], room: float, trials: int
    ) -> tuple[Split, list[tuple[Branch, float]]]:
        """The split, and its two branches, each with a rise of the bound that is proven."""
        known: list[tuple[float, Split, tuple[float, ...]]] = []
        unknown = []
        for split in self._splits(values):
            gains = self._gains.get(split.key)
            if gains is not None and gains[:, 1].min() >= RELIABLE:
                known.append(
                    (_score(np.minimum(gains[:, 0] / gains[:, 1] * split.distances, room)), split, (0.0, 0.0))
                )
            else:
                unknown.append(split)
        for split in unknown[: trials if known else max(trials, 1)]:
            rises = tuple(rise(branch) for branch in self.branches(split))
            for side, amount in enumerate(rises):
                self.learn(split, side, min(amount, room))
            known.append((_score(np.minimum(rises, room)), split, rises))
            if max(rises) > room:
                known = known[-1:]
                break
        _, split, rises = max(known, key=lambda option: option[0])
        return split, list(zip(self.branches(split), rises, strict=True))

    def learn(self, split: Split, side: int, rise: float) -> None:
        gains = self._gains.setdefault(split.key, np.zeros((2, 2)))
        gains[side] = 0.8 * gains[side] + (max(rise, 0) / split.distances[side], 1)

    def branches(self, split: Split) -> tuple[Branch, Branch]:
        columns, below = self.columns(split.key), math.floor(split.value)
        return Branch(columns, -math.inf, below), Branch(columns, below + 1, math.inf)

    def columns(self, key: Key) -> NDArray[np.int32]:
        match key:
            case ("type", kind):
                return np.flatnonzero(self._kinds == kind).astype(np.int32)
            case ("around", row, kind):
                return self._coverers[row][self._kinds[self._coverers[row]] == kind]
            case ("both", one, other):
                return np.intersect1d(self._coverers[one], self._coverers[other], assume_unique=True)
            case ("column", column):
                return np.array([column], dtype=np.int32)
        raise KeyError(key)

    def _splits(self, values: NDArray[np.float64]) -> list[Split]:
        """The most promising of each family in turn: those of dear sensors, and far from whole."""
        model, n_types = self._model, self._model.placements.n_types
        used = np.flatnonzero(values[: len(model.bought)] > WHOLE)
        amounts, kinds = values[used], np.eye(n_types)[self._kinds[used]]
        prices = model.placements.placement_prices[model.bought[used]] + model.placements.dearest / 10 + 1e-9
        covers = self._covers[used].toarray()
        rows = np.flatnonzero(_apart(amounts) @ covers > WHOLE)
        rows = rows[np.argsort(-(_apart(amounts) * prices @ covers)[rows])[:MOST_ROWS]]
        rows.sort()
        covers = covers[:, rows]

        def best(sums: NDArray, worth: NDArray, how_many: int, key: Callable[..., Key]) -> list[Split]:
            promise = (
                _apart(sums) * (_apart(sums) > 0.01 * (sums.ndim > 1) + WHOLE / 2) * worth / (sums + 1e-9)
            ).ravel()
            top = np.flatnonzero(promise)
            top = top[np.unique(-promise[top].round(9), return_index=True)[1][:how_many]]
            places = zip(*(axis.tolist() for axis in np.unravel_index(top, sums.shape)), strict=True)
            return [Split(key(*place), float(sums[place])) for place in places]

        share, worth = covers.T * amounts, covers.T * (amounts * prices)
        counting = model.counting[model.counting >= 0]
        families = [
            best(amounts @ kinds, amounts * prices @ kinds, n_types, lambda kind: ("type", kind))
            * ("t" in KINDS),
            best(np.triu(share @ covers, 1), worth @ covers, 20, lambda a, b: ("both", rows[a], rows[b]))
            * ("p" in KINDS),
            best(share @ kinds, worth @ kinds, 10, lambda row, kind: ("around", rows[row], kind))
            * ("a" in KINDS),
            best(values[counting], values[counting], 5, lambda index: ("column", counting[index])),
            best(amounts, amounts * prices, 5, lambda index: ("column", used[index])),
        ]
        ranked = [
            (rank * (index > 0), split)
            for index, family in enumerate(families)
            for rank, split in enumerate(family)
        ]
        return [split for _, split in sorted(ranked, key=lambda pair: pair[0])]


def _apart(values: NDArray) -> NDArray:
    return np.abs(values - values.round())


def _score(rises: NDArray) -> float:
    least = 1e-3 * rises.max() + 1e-9
    return float(max(rises[0], least) * max(rises[1], least))
