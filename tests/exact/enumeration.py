"""Sites too large for the verifier's enumeration, tried in full on the matrices of their core."""

import functools

import numpy as np

from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.ledger.staircases import NEVER
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock
from tests.described import described_instance


def feasible_rows(core):
    """Every deployment, stock aside, as a row of booleans."""
    chosen = np.zeros((1, 0), dtype=bool)
    for usable in core.usable.reshape(-1, core.n_types):
        options = np.eye(core.n_types + 1, core.n_types, dtype=bool)[np.append(usable, True)]
        chosen = np.hstack([np.repeat(chosen, len(options), axis=0), np.tile(options, (len(chosen), 1))])
    chosen = chosen[(chosen @ core.covers.astype(np.int8) >= core.demand).all(axis=1)]
    reached, children = chosen & core.at_sink, core.children.toarray().astype(np.float32)
    while (further := chosen & (reached @ children > 0) & ~reached).any():
        reached |= further
    return chosen[(reached == chosen).all(axis=1)]


@functools.cache
def spread_site(seed):
    """An instance whose deployments tend to need relays, its placements, and the least price by count."""
    instance = described_instance(seed, sites=8, targets=3 + seed % 4, side=6 + seed % 3)
    placements = Placements.of(instance)
    rows = feasible_rows(placements.core)
    rows = rows[(rows.reshape(-1, 8, placements.n_types).sum(axis=1) <= placements.stock).all(axis=1)]
    least = np.full(9, NEVER)
    np.minimum.at(least, rows.sum(axis=1), rows @ placements.placement_prices)
    return instance, placements, np.minimum.accumulate(least)


def run_alone(engine_of, instance, placements=None):
    """The ledger, once the engine has closed it or has nothing left to do."""
    ledger = open_ledger(instance, placements or Placements.of(instance))
    engine = engine_of(ledger)
    while (steps := ledger.staircases.steps()) and engine.share():
        engine.advance(steps[0], Clock())
    return ledger


def is_exact(ledger, least):
    return not ledger.staircases.steps() and np.array_equal(ledger.ceilings(), least[: ledger.most + 1])
