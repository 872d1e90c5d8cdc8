"""Bounds, finds and proves fronts whose cost is in the relays."""

from collections.abc import Iterator

from pareto_wsn.exact.reductions.dominance import essential_targets
from pareto_wsn.exact.steiner.envelope import Envelope
from pareto_wsn.exact.steiner.graph import Graph
from pareto_wsn.exact.steiner.tours import Tours
from pareto_wsn.exact.steiner.trees import Trees
from pareto_wsn.exact.stepwise import Stepwise
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.problem.generator import square_field
from pareto_wsn.problem.placements import Placements

FEW_TARGETS = 48  # their sets are bits of one word
SITES_FOR_A_TARGET = 3  # with more targets than that, the flows are too slow to be of use
MOST_FLOWS = 60_000_000  # links times targets; four times as many for few targets
TOLERANCES = (0.04, 0.01, 0.005, 0.002, 0.001, 0.0005, 0.0002, 0.0001)
FIRST_WORK = 3e8
FIRST_TOURS = 30


class SteinerEngine(Stepwise):
    name = "Steiner trees"

    def _work(self) -> Iterator[float]:
        core = self._ledger.placements.core
        targets = essential_targets(core)
        few = len(targets) <= FEW_TARGETS
        sparse = few or len(targets) * SITES_FOR_A_TARGET <= core.n_sites
        if not targets or not sparse or core.links.nnz * len(targets) > MOST_FLOWS * (4 if few else 1):
            return
        graph = Graph.of(core, targets)
        if not graph.covers.any(axis=0).all():
            return
        if few and core.demand.max() == 1:
            yield from (0.3 if self._ledger.restricted else 1.5 for _ in self._prove(graph))
        else:
            yield from (0.4 for _ in self._bound(graph))

    def _prove(self, graph: Graph) -> Iterator[None]:
        """Each pass draws closer lines, looks longer for deployments, and gives the proof twice the work."""
        envelope, trees = Envelope(self._ledger, graph), Trees(self._ledger, graph)
        tours = Tours(self._ledger, graph, trees)
        for turn, tolerance in enumerate(TOLERANCES):
            yield from envelope.refine(tolerance)
            trees.prune_by(envelope.lines)
            yield from tours.improve(envelope.lines, FIRST_TOURS * (turn + 1))
            yield from trees.prove(FIRST_WORK * 2**turn)
            if trees.exhausted:
                return

    def _bound(self, graph: Graph) -> Iterator[None]:
        """Only lines, for as long as they raise floors."""
        envelope = Envelope(self._ledger, graph)
        for turn, tolerance in enumerate(TOLERANCES):
            yield from envelope.refine(tolerance)
            if turn > 1 and not envelope.raised:
                return


def compile_kernels() -> None:
    instance = square_field("warm-up", side=1, radii=[1], ratio=1)
    for _ in SteinerEngine(open_ledger(instance, Placements.of(instance)))._work():
        pass
