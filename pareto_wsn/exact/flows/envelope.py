"""Which lines to draw under the front, and how long to work on each."""

import itertools
import math
from collections.abc import Iterator

from pareto_wsn.exact.flows.blocks import network_of
from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.flows.lines import Line, floors_of
from pareto_wsn.ledger.ledger import Ledger

MOST_LINES = 16
COUNT_ONLY = 100  # a fee of so many times the greatest price


class Envelope:
    """The two ends first, and then each line where the chord between its neighbours promises most."""

    def __init__(self, ledger: Ledger, graph: Graph, targets: list[int]) -> None:
        self._ledger, self._graph = ledger, graph
        self._network = network_of(ledger.placements.core, graph, targets)
        self.lines: list[Line] = []
        self.raised = False  # whether the last refinement raised a floor

    def refine(self, steps: int, tolerance: float) -> Iterator[None]:
        """So many steps on each line, with new ones while they promise to raise floors by that share."""
        self.raised = False
        for line in self.lines:
            yield from self._improve(line, steps)
        for fee in () if self.lines else (0.0, float(COUNT_ONLY * max(self._graph.price.max(), 1))):
            self.lines.append(Line(self._graph, self._network, fee))
            yield from self._improve(self.lines[-1], steps)
        while len(self.lines) < MOST_LINES:
            promise, fee = max(itertools.starmap(self._between, itertools.pairwise(self.lines)))
            if promise <= tolerance:
                return
            nearest = min(self.lines, key=lambda line: abs(math.log(self._tilt(line.fee) / self._tilt(fee))))
            new = Line(self._graph, self._network, fee, nearest)
            self.lines = sorted([*self.lines, new], key=lambda line: line.fee)
            yield from self._improve(new, steps)

    def _improve(self, line: Line, steps: int) -> Iterator[None]:
        yield from line.improve(steps)
        floors = floors_of(line.bound, line.fee, self._ledger.most)
        if (floors > self._ledger.staircases.floors).any():
            self.raised = True
            self._ledger.raise_floors(floors)

    def _tilt(self, fee: float) -> float:
        """The ratio of the least cost to the greatest, which is what a fee changes."""
        prices = self._graph.price[:-1]
        return (prices.min() + fee + 1e-3 * prices.max() + 1e-9) / (prices.max() + fee + 1e-9)

    def _between(self, low: Line, high: Line) -> tuple[float, float]:
        """The share by which a line between two others might raise the floors, and its fee."""
        (many, cheap), (few, dear) = self._touching(low), self._touching(high)
        if many - few < 0.5 or dear <= cheap:
            return 0.0, 0.0
        fee = (dear - cheap) / (many - few)
        if not low.fee * 1.02 < fee < high.fee / 1.02:
            return 0.0, 0.0
        crossing = min(max((high.bound - low.bound) / (high.fee - low.fee), few), many)
        chord = cheap + fee * (many - crossing)
        return 1 - max(line.bound - line.fee * crossing for line in (low, high)) / chord, fee

    def _touching(self, line: Line) -> tuple[float, float]:
        """The count and price at which the line meets the relaxation's front."""
        usage = line.usage * line.bound / max((line.usage * line.costs).sum(), 1e-12)
        return usage.sum(), (usage * self._graph.price[:-1]).sum()
