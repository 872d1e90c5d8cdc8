"""Bounds, finds and proves fronts whose cost is in the relays."""

import contextlib
import time
from collections.abc import Generator, Iterator

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.milp.arborescence import essential_targets
from pareto_wsn.exact.steiner.envelope import Envelope
from pareto_wsn.exact.steiner.graph import Graph
from pareto_wsn.exact.steiner.tours import Tours
from pareto_wsn.exact.steiner.trees import Trees
from pareto_wsn.exact.stepwise import Stepwise

SITES_FOR_A_TARGET = 3
FEW_TARGETS = 40
MOST_FLOWS = 60_000_000  # links times targets
TOLERANCES = (0.04, 0.01, 0.003, 0.001, 0.0003, 0.0001)
FIRST_WORK = 3e8
MOST_WORK = 4e10
IDLE_TOURS = 6
TOUR_WORK = 1.5e9
LAST_PASS = 9


class SteinerEngine(Stepwise):
    name = "Steiner trees"

    def _work(self) -> Iterator[float]:
        ledger, core = self._ledger, self._ledger.placements.core
        targets = essential_targets(core)
        few = len(targets) <= FEW_TARGETS
        if not few and len(targets) * SITES_FOR_A_TARGET > core.n_sites:
            return
        if not targets or core.links.nnz * len(targets) > MOST_FLOWS * (1 + 3 * few):
            return
        graph = Graph.of(core, targets)
        if not graph.covers.any(axis=0).all():
            return
        envelope, claim = Envelope(ledger, graph), 2.0 if few else 1.0
        trees = Trees(ledger, graph)
        tours = Tours(ledger, graph, trees)
        for turn in range(LAST_PASS + 1):
            before = ledger.staircases
            for _ in envelope.refine(TOLERANCES[min(turn, len(TOLERANCES) - 1)]):
                yield claim
            LOG('lines', len(envelope.lines), [(int(l.fee), len(l.bounds)) for l in envelope.lines], ledger=ledger)
            if core.demand.max() > 1 or not few:
                continue
            trees.prune_by(envelope.lines)
            for _ in tours.improve(envelope.lines, IDLE_TOURS * (turn + 1), 30 * (turn + 1)):
                yield claim
            LOG('tours', int(tours._breadth), ledger=ledger)
            for _ in trees.prove(min(FIRST_WORK * 2**turn, MOST_WORK)):
                yield claim
            LOG('prove', trees._rise, ledger=ledger)
            if trees.exhausted:
                return


def LOG(*a, ledger):
    import os
    S=ledger.staircases
    if os.environ.get('LOG'): print('  %.1f'%time.process_time(), *a, len(S.incumbents), S.incumbents[-1][:2] if S.incumbents else '', 'gap %.3f'%max([1-S.floors[x.size]/max(x.price,1) for x in S.incumbents]+[0]), len(S.steps()), flush=True)


def compile_kernels() -> None:
    from pareto_wsn.ledger.ledger import open_ledger
    from pareto_wsn.problem.generator import square_field
    from pareto_wsn.problem.placements import Placements
    instance = square_field("warm-up", side=1, radii=[1], ratio=1)
    for _ in SteinerEngine(open_ledger(instance, Placements.of(instance)))._work():
        pass
