"""What to branch on: how many sensors a type has, or one variable."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.milp.cover_model import WHOLE, CoverModel
from pareto_wsn.exact.milp.relaxation_lp import Branch

TRIALS = 2  # of strong branching at a node
FADING = 0.8


class Split(NamedTuple):
    choice: int  # a column, or beyond the columns a type
    value: float


class Brancher:
    """Pseudo-costs, which strong branching supplies for a choice that has none yet. Workers share them."""

    def __init__(self, model: CoverModel) -> None:
        placements, n_columns = model.placements, len(model.program.upper)
        self._model, self._kinds, self._n_columns = model, model.bought % placements.n_types, n_columns
        # Which untried choice to try first: a type's number, then dear sensors.
        self._urgency = np.zeros(n_columns + placements.n_types)
        self._urgency[: len(model.bought)] = (
            placements.placement_prices[model.bought] / (placements.dearest + 1) + 0.1
        )
        self._urgency[len(model.bought) : n_columns] = 0.5 * model.program.whole[len(model.bought) :]
        self._urgency[n_columns:] = 100
        self._rises = np.zeros((len(self._urgency), 2))  # [choice, down or up], for each unit of distance
        self._tries = np.zeros((len(self._urgency), 2))

    def choose(
        self, values: NDArray[np.float64], rise: Callable[[Branch], float], room: float
    ) -> tuple[Split, list[tuple[Branch, float]]]:
        """The split, and its two branches, each with a rise of the bound that is proven."""
        numbers = np.bincount(self._kinds, values[: len(self._kinds)], self._model.placements.n_types)
        values = np.append(values, numbers)
        apart = np.abs(values - values.round())
        choices = np.flatnonzero((apart >= WHOLE) & (self._urgency > 0))
        tried = self._tries[choices].min(axis=1) > 0
        options: list[tuple[float, Split, list[float]]] = []
        if len(known := choices[tried]):
            distances = np.column_stack([values[known] % 1, 1 - values[known] % 1])
            scores = _scores(self._rises[known] / self._tries[known] * distances, room)
            best = int(known[scores.argmax()])
            options.append((scores.max(), Split(best, values[best]), [0.0, 0.0]))
        untried = choices[~tried]
        for choice in untried[np.argsort(-(apart * self._urgency)[untried])][:TRIALS].tolist():
            split = Split(choice, values[choice])
            rises = [rise(branch) for branch in self._branches(split)]
            for side, amount in enumerate(rises):
                self.learn(split, side, min(amount, room))
            options.append(
                (math.inf if max(rises) > room else _scores(np.array([rises]), room)[0], split, rises)
            )
            if max(rises) > room:
                break
        _, split, rises = max(options, key=lambda option: option[0])
        return split, list(zip(self._branches(split), rises, strict=True))

    def learn(self, split: Split, side: int, rise: float) -> None:
        at, distance = (split.choice, side), abs(side - split.value % 1)
        self._rises[at] = FADING * self._rises[at] + max(rise, 0) / distance
        self._tries[at] = FADING * self._tries[at] + 1

    def of_type(self, kind: int) -> NDArray[np.int32]:
        return np.flatnonzero(self._kinds == kind).astype(np.int32)

    def _branches(self, split: Split) -> tuple[Branch, Branch]:
        kind, below = split.choice - self._n_columns, math.floor(split.value)
        columns = self.of_type(kind) if kind >= 0 else np.array([split.choice], dtype=np.int32)
        return Branch(columns, -math.inf, below), Branch(columns, below + 1, math.inf)


def _scores(rises: NDArray[np.float64], room: float) -> NDArray[np.float64]:
    """The product of the two sides' rises."""
    rises = rises.clip(0, room)
    return np.maximum(rises, 1e-3 * rises.max(axis=1, keepdims=True) + 1e-9).prod(axis=1)
