"""Which lines to draw under the front, and how long to work on each."""

import itertools
import math
from collections.abc import Iterator

from pareto_wsn.exact.steiner.graph import Graph
from pareto_wsn.exact.steiner.lines import Line
from pareto_wsn.ledger.ledger import Ledger

MOST_LINES = 16
COUNT_ONLY = 100  # a fee of so many times the greatest price
RECENT_ROUNDS = 8
PATIENCE = 5  # times as many, if the flows promise more


class Envelope:
    """The two ends first, and then each line where the chord between its neighbours promises most."""

    def __init__(self, ledger: Ledger, graph: Graph) -> None:
        self._ledger, self._graph = ledger, graph
        self.lines: list[Line] = []
        self.raised = False  # whether the last refinement raised a floor

    def refine(self, tolerance: float) -> Iterator[None]:
        """Until the floors are within about that share of what the relaxation can give."""
        self.raised = False
        if not self.lines:
            dearest = max(int(self._graph.price.max()), 1)
            for fee in (0.0, float(COUNT_ONLY * dearest)):
                self.lines.append(Line(self._graph, fee))
                yield
        for line in self.lines:
            yield from self._settle(line, tolerance)
        while len(self.lines) < MOST_LINES:
            promise, fee = max(itertools.starmap(self._between, itertools.pairwise(self.lines)))
            if promise <= tolerance:
                return
            nearest = min(self.lines, key=lambda line: abs(math.log(self._tilt(line.fee) / self._tilt(fee))))
            self.lines = sorted(
                [*self.lines, new := Line(self._graph, fee, nearest)], key=lambda line: line.fee
            )
            yield from self._settle(new, tolerance)

    def _settle(self, line: Line, tolerance: float) -> Iterator[None]:
        while True:
            floors = line.floors(self._ledger.most)
            if (floors > self._ledger.staircases.floors).any():
                self.raised = True
                self._ledger.raise_floors(floors)
            price = max(line.bound - line.fee * line.usage.sum(), line.bound / 8)
            slack, bounds = tolerance * price + 1e-6, line.bounds
            if len(bounds) > RECENT_ROUNDS and abs(line.value - line.bound) <= slack:
                return
            long_ago = len(bounds) - max(PATIENCE * RECENT_ROUNDS, len(bounds) // 3)
            if long_ago > PATIENCE * RECENT_ROUNDS and line.bound - bounds[long_ago] <= slack / 2:
                return
            line.improve()
            yield

    def _tilt(self, fee: float) -> float:
        """The ratio of the least cost to the greatest, which is what a fee changes."""
        prices = self._graph.price[:-1]
        return (prices.min() + fee + 1e-3 * prices.max() + 1e-9) / (prices.max() + fee + 1e-9)

    def _between(self, low: Line, high: Line) -> tuple[float, float]:
        """The share by which a line between two others might raise the floors, and its fee."""
        (many, cheap), (few, dear) = (
            (line.usage.sum(), line.usage @ self._graph.price[:-1]) for line in (low, high)
        )
        if many - few < 0.5 or dear <= cheap:
            return 0.0, 0.0
        fee = (dear - cheap) / (many - few)
        if not low.fee * 1.02 < fee < high.fee / 1.02:
            return 0.0, 0.0
        crossing = min(max((high.value - low.value) / (high.fee - low.fee), few), many)
        chord = cheap + fee * (many - crossing)
        return 1 - max(line.value - line.fee * crossing for line in (low, high)) / chord, fee
