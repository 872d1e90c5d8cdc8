"""Compiles the solver's kernels, or loads them from Numba's cache on disk."""

import functools

import numpy as np

from pareto_wsn.exact.flows.search import FlowSearcher
from pareto_wsn.exact.milp.separation.separator import Separator
from pareto_wsn.exact.reductions.dominance import essential_targets, undominated_columns
from pareto_wsn.exact.relaxation.engine import RelaxationEngine
from pareto_wsn.exact.search.layout import Layout
from pareto_wsn.exact.search.state import Rules
from pareto_wsn.exact.steiner import engine as steiner
from pareto_wsn.exact.sweep import engine as sweep
from pareto_wsn.heuristics import warmup as heuristics
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.problem.generator import square_field
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock


@functools.cache
def compile_kernels() -> None:
    """Call each kernel once on a tiny field, so that no time limit has to pay for its compilation."""
    instance = square_field("warm-up", side=2, radii=[1], ratio=1)
    placements = Placements.of(instance)
    layout = Layout(placements, Rules(symmetry=False))
    layout.run(np.array([[1]]), layout.root(1), work=1)
    flows = FlowSearcher(placements, essential_targets(placements))
    flows.advance(np.array([[4]]), flows.root(1), None)
    sweep.compile_kernels()
    steiner.compile_kernels()
    undominated_columns(placements.covers, placements.placement_prices, placements.placement_prices)
    Separator(placements, placements.usable, []).target_cuts(np.zeros(len(placements)), np.zeros(0), 0)
    ledger = open_ledger(instance, placements)
    RelaxationEngine(ledger).advance(ledger.staircases.steps()[0], Clock())
    heuristics.compile_kernels()
