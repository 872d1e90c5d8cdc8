"""Puts a floor under every count, on sites of any shape."""

from collections.abc import Iterator

import numpy as np

from pareto_wsn.exact.flows.blocks import FEW_TARGETS, targets_in_blocks
from pareto_wsn.exact.flows.dives import Dives
from pareto_wsn.exact.flows.envelope import Envelope
from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.stepwise import Stepwise, side_by_side
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.problem.placements import Placements

MOST_PAIRS = 250_000_000  # placements times targets
MOST_LINKS = 20_000_000
MOST_FEW_FLOWS = 240_000_000  # links times targets
ROUNDS = ((150, 0.01, 1.5), (400, 0.004, 0.3), (1500, 0.002, 0.1))  # steps, tolerance, claim on time
WIDE_GAP = 0.08  # beyond it, later rounds claim more
DIVE_SHARE = 1.0
FADING = 3  # so many dives in a row that find nothing halve the claim
PATIENCE = 36  # and so many end the dives


def has_few_targets(core: Placements, targets: list[int]) -> bool:
    """Whether the recursion over sets of targets suits the site. It draws its own lines."""
    few = 0 < len(targets) <= FEW_TARGETS and core.demand.max() == 1
    return bool(few) and core.links.nnz * len(targets) <= MOST_FEW_FLOWS


def outdoes_the_cover_lp(ledger: Ledger) -> bool:
    """Whether lines will be drawn, and know of every rule that the LP does."""
    core = ledger.placements.core
    fits = core.links.nnz <= MOST_LINKS and len(core) * np.count_nonzero(core.demand) <= MOST_PAIRS
    return bool(fits and not ledger.restricted and core.demand.max() == 1)


class FlowBounds(Stepwise):
    name = "flow bounds and dives"
    delay = 0.5

    def __init__(self, ledger: Ledger, seed: int = 0) -> None:
        super().__init__(ledger)
        self._seed = seed

    def _work(self) -> Iterator[float]:
        core = self._ledger.placements.core
        if core.links.nnz > MOST_LINKS:
            return
        targets = targets_in_blocks(core)
        if not 0 < len(core) * len(targets) <= MOST_PAIRS or has_few_targets(core, targets):
            return
        if not (graph := Graph.of(core, targets)).covers.any(axis=0).all():
            return
        envelope, (steps, tolerance, claim) = Envelope(self._ledger, graph, targets), ROUNDS[0]
        yield from (claim for _ in envelope.refine(steps, tolerance))
        yield from side_by_side(self._refining(envelope), self._diving(graph, envelope))

    def _refining(self, envelope: Envelope) -> Iterator[float]:
        for steps, tolerance, claim in ROUNDS[1:]:
            for _ in envelope.refine(steps, tolerance) if envelope.raised else ():
                gap = self._ledger.staircases.widest_price_gap()
                yield min(claim * max(1, gap / WIDE_GAP) ** 2, ROUNDS[0][2])

    def _diving(self, graph: Graph, envelope: Envelope) -> Iterator[float]:
        if self._ledger.restricted or self._ledger.placements.core.demand.max() > 1:
            return
        dives = Dives(self._ledger, graph, self._seed)
        while dives.idle < PATIENCE:
            yield from (DIVE_SHARE / (1 + (dives.idle / FADING) ** 2) for _ in dives.dive(envelope.lines))
