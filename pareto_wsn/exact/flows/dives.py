"""Finds deployments by rounding the relaxation. It sees the whole site at once, as no window does."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.flows.lines import Line
from pareto_wsn.heuristics.local_search.archive import lower_hull
from pareto_wsn.heuristics.local_search.windows import Windows
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.runtime.clock import Clock

NOISE = 0.02
UNGUIDED_SHARE = 0.3
DISCOUNTS = (0.02, 0.15)
ROUNDED_UP = 0.4
BETWEEN_ENDS = 3


class Dives:
    """Most dives favour the sensors of a known deployment, so that the two differ in districts and splice."""

    def __init__(self, ledger: Ledger, graph: Graph, seed: int) -> None:
        self._ledger, self._graph = ledger, graph
        self._windows, self._random = Windows(ledger), np.random.default_rng(seed)
        self._turns = itertools.count()
        self.idle = 0  # how many in a row have not improved the front

    def dive(self, lines: Sequence[Line]) -> Iterator[None]:
        ledger, graph, random, archive = self._ledger, self._graph, self._random, self._windows.archive
        self.idle += 1
        if not (steps := ledger.staircases.steps()) or not (incumbents := ledger.staircases.incumbents):
            return
        odds = np.array([min(step.gap, 0.1) for step in steps]) ** 2
        step = steps[random.choice(len(steps), p=odds / odds.sum())]
        # The ends come first, and often: the rest of the front is spliced from them.
        limit = ([steps[-1], steps[0]] + [step] * BETWEEN_ENDS)[next(self._turns) % (BETWEEN_ENDS + 2)].limit
        corners, fees = lower_hull(incumbents)
        edge = sum(corner.size <= limit for corner in corners)
        fee = [lines[-1].fee, *fees, 0.0][edge] * random.lognormal(sigma=0.15)
        rival = min(
            incumbents, key=lambda known: abs(known.size - limit) * random.random() + random.random()
        ).deployment
        costs = (graph.price[:-1] + fee) * random.lognormal(sigma=NOISE, size=len(graph.placement))
        if random.random() > UNGUIDED_SHARE:
            costs[np.isin(graph.placement, rival)] *= 1 - np.exp(random.uniform(*np.log(DISCOUNTS)))
        usage = yield from min(lines, key=lambda line: abs(line.usage.sum() - len(rival))).dive(costs)
        used = np.flatnonzero(usage > ROUNDED_UP)
        used = used[np.argsort(usage[used])]
        one_a_site = dict(zip(graph.site[used].tolist(), graph.placement[used].tolist(), strict=True))
        archive.adopt()
        for _ in self._windows.take_up(tuple(sorted(one_a_site.values())), rival, fee, random):
            yield
        before = ledger.gained()
        archive.publish(Clock())
        self.idle = 0 if ledger.gained() > before else self.idle
