"""Sites too large for the verifier's enumeration, tried in full on the matrices of their core."""

import functools
import itertools
import random

import numpy as np

from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.ledger.staircases import NEVER
from pareto_wsn.problem.instance import Instance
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


def sparse_instance(seed):
    """Short ranges, so that deployments need relays. Every third is its own mirror image."""
    draw = random.Random(seed)
    n_types = draw.choice([1, 2, 2, 2, 3])
    n_sites = {1: 16, 2: 11, 3: 9}[n_types]
    cells = list(itertools.product(range(-2, 3), range(5)))
    sites, targets = draw.sample(cells, n_sites), draw.sample(cells, 12)
    if seed % 3 == 0:
        sites, targets = (
            [(s * x, y) for x, y in some[: len(some) // 2] for s in (1, -1)] for some in (sites, targets)
        )
    radios = sorted(draw.choices([1.5, 2, 2.3, 3], k=n_types), reverse=seed % 5 == 1)
    sensing = sorted(draw.sample([1, 1.5, 2, 2.3], n_types))
    types = [
        {"name": str(k), "sensing": sensing[k], "radio": radios[k], "cost": 2**k} for k in range(n_types)
    ]
    coverage = 2 if seed % 7 == 2 else 1
    return Instance.from_dict(
        {"sink": {"x": 0, "y": 0}, "sites": sites, "targets": targets, "types": types, "coverage": coverage}
    )


@functools.cache
def enumerated(seed):
    """The instance, its placements, and the mix of every feasible deployment."""
    instance = sparse_instance(seed)
    placements = Placements.of(instance)
    rows = feasible_rows(placements.core).reshape(-1, placements.n_sites, placements.n_types)
    return instance, placements, np.unique(rows.sum(axis=1), axis=0)


def fits(feasible, mix):
    return bool((feasible <= mix).all(axis=1).any())


def every_mix(placements):
    return [m for m in itertools.product(range(9), repeat=placements.n_types) if 0 < sum(m) <= 8]


def run_alone(engine_of, instance, placements=None):
    """The ledger, once the engine has closed it or has nothing left to do."""
    ledger = open_ledger(instance, placements or Placements.of(instance))
    engine = engine_of(ledger)
    while (steps := ledger.staircases.steps()) and engine.share():
        engine.advance(steps[0], Clock())
    return ledger


def is_exact(ledger, least):
    return not ledger.staircases.steps() and np.array_equal(ledger.ceilings(), least[: ledger.most + 1])
