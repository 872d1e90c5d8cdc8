"""Bounds, finds and proves fronts whose cost is in the relays."""

from collections.abc import Iterator

from pareto_wsn.exact.flows.blocks import targets_in_blocks
from pareto_wsn.exact.flows.bounds import has_few_targets
from pareto_wsn.exact.flows.envelope import Envelope
from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.steiner.tours import Tours
from pareto_wsn.exact.steiner.trees import Trees
from pareto_wsn.exact.stepwise import Stepwise
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.problem.generator import square_field
from pareto_wsn.problem.placements import Placements

TOLERANCES = (0.04, 0.01, 0.005, 0.002, 0.001, 0.0005, 0.0002, 0.0001)
FIRST_STEPS = 300
FIRST_WORK = 3e8
FIRST_TOURS = 30


class SteinerEngine(Stepwise):
    name = "Steiner trees"

    def _work(self) -> Iterator[float]:
        core = self._ledger.placements.core
        if not has_few_targets(core, targets := targets_in_blocks(core)):
            return
        if (graph := Graph.of(core, targets)).covers.any(axis=0).all():
            yield from (0.3 if self._ledger.restricted else 1.5 for _ in self._prove(graph, targets))

    def _prove(self, graph: Graph, targets: list[int]) -> Iterator[None]:
        """Each pass draws closer lines, looks longer for deployments, and gives the proof twice the work."""
        envelope, trees = Envelope(self._ledger, graph, targets), Trees(self._ledger, graph)
        tours = Tours(self._ledger, graph, trees)
        for turn, tolerance in enumerate(TOLERANCES):
            yield from envelope.refine(FIRST_STEPS * (turn + 1), tolerance)
            trees.prune_by(envelope.lines)
            yield from tours.improve(envelope.lines, FIRST_TOURS * (turn + 1))
            yield from trees.prove(FIRST_WORK * 2**turn)
            if trees.exhausted:
                return


def compile_kernels() -> None:
    instance = square_field("warm-up", side=1, radii=[1], ratio=1)
    for _ in SteinerEngine(open_ledger(instance, Placements.of(instance)))._work():
        pass
