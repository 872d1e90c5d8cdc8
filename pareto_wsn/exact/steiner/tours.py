"""Finds deployments: the best trees whose branches cover runs of targets along walks round good ones."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.flows.lines import Line
from pareto_wsn.exact.steiner.subsets import TooManyError
from pareto_wsn.exact.steiner.trees import Trees
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import NEVER, Step
from pareto_wsn.problem.placements import Mask

TOUR_WORK = 3e7
FIRST_BREADTH = 150.0
NEAR_STEPS = 3
MOST_PARTINGS = 6  # of two types on one site
JITTER = 0.5  # radians


class Tours:
    """Each try serves a few neighbouring steps, with as many promising nodes as its work allows."""

    def __init__(self, ledger: Ledger, graph: Graph, trees: Trees) -> None:
        self._ledger, self._graph, self._trees = ledger, graph, trees
        self._random, self._breadth = np.random.default_rng(0), FIRST_BREADTH
        self._places = np.append(ledger.placements.positions[graph.site[:-1], :2] @ [1, 1j], 0)
        self._centres = self._places @ graph.covers / graph.covers.sum(axis=0)

    def improve(self, lines: Sequence[Line], most: int) -> Iterator[None]:
        """At `most` so many tries, or until a third as many in a row find nothing."""
        ledger, idle = self._ledger, 0
        for _ in range(most):
            before, steps = ledger.staircases, ledger.staircases.steps()
            if 3 * idle >= most or not steps:
                return
            odds = np.array([step.gap for step in steps]).clip(0.01, 0.3) ** 2
            step = steps[self._random.choice(len(steps), p=odds / odds.sum())]
            near = [s.limit for s in sorted(steps, key=lambda s: abs(s.limit - step.limit))[:NEAR_STEPS]]
            floors = np.full_like(before.floors, NEVER)
            floors[near] = before.floors[near]
            guides, allowed = self._neighbourhood(lines, step)
            wanted, family = self._trees.ceilings(), _runs([self._tour(guide) for guide in guides])
            try:
                for _ in range(MOST_PARTINGS):
                    found, left = yield from self._trees.cheapest(
                        allowed, floors, wanted, 4 * TOUR_WORK, family
                    )
                    if not (parts := self._trees.parted(allowed, found)):
                        break
                    allowed = parts[self._random.integers(len(parts))]
                self._breadth = min(self._breadth * (1.1 if left > 3 * TOUR_WORK else 0.9), len(allowed))
            except TooManyError:
                self._breadth *= 0.7
            idle = idle + 1 if ledger.staircases.incumbents == before.incumbents else 0

    def _neighbourhood(self, lines: Sequence[Line], step: Step) -> tuple[list[NDArray], Mask]:
        """How much some lines and incumbents near the step use each node, and the nodes to try."""
        random, incumbents = self._random, self._ledger.staircases.incumbents
        count = min(step.limit, lines[0].usage.sum())
        by_count = sorted(lines, key=lambda line: abs(line.usage.sum() - count) * random.uniform(0.3, 1))
        near = sorted(incumbents, key=lambda known: (abs(known.size - count) + 1) * random.random())
        held = [
            np.isin(self._graph.placement, known.deployment) * 1.0 for known in near[: random.integers(1, 3)]
        ]
        guides = held + [line.usage for line in by_count[: 3 - len(held)]]
        usage = np.max(guides, axis=0)
        appeal, allowed = (usage + 0.003) * random.exponential(size=len(usage)), usage > 0.3
        allowed[np.argsort(-appeal)[: int(self._breadth) + 1]] = True
        return guides, allowed

    def _tour(self, usage: NDArray[np.float64]) -> list[int]:
        """The targets as a walk meets them, round the tree of shortest paths that prefer the nodes in use."""
        graph, random, places, sink = self._graph, self._random, self._places, len(usage)
        lengths = (1.02 - usage.clip(0, 1)) ** 2 * random.uniform(0.3, 1, len(usage))
        distance, parent = graph.paths(lengths[graph.heads])
        appeal = np.append(usage * random.uniform(0.7, 1, len(usage)), 0) - 1e-3 * distance
        coverer = np.where(graph.covers, appeal[:, None], -np.inf).argmax(axis=0)
        twists = np.exp(1j * random.normal(0, JITTER * random.random(), len(places)))
        north = np.exp(2j * np.pi * random.random())

        def turns(target: int) -> list[tuple[float, int]]:
            path = [int(coverer[target])]
            while path[0] != sink:
                path.insert(0, int(parent[path[0]]))
            legs = np.diff([north, *places[path], self._centres[target]]) + 1e-9
            angles = np.angle(legs[1:] / legs[:-1] * np.append(twists[path[1:]], 1))
            return list(zip(angles.tolist(), [*path[1:], sink], strict=True))

        return sorted(range(len(coverer)), key=turns)


def _runs(tours: list[list[int]]) -> NDArray[np.int64]:
    """Every set of targets that follow one another on some tour, the whole included."""
    before = np.pad((1 << np.array(tours)).cumsum(axis=1), ((0, 0), (1, 0)))
    return np.unique(np.abs(before[:, :, None] - before[:, None, :]))
