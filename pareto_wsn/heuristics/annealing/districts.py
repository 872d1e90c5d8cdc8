"""Improves a large deployment one district at a time."""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.annealer import Annealer, Random
from pareto_wsn.problem.placements import Deployment, Mix

SIZES = (3, 24)
MOVES_PER_SENSOR = 200
FIXED_MIX_SHARE = 0.8
MOST_ADDED = 12


def improve_a_district(
    annealer: Annealer, deployment: Deployment, costs: NDArray, random: Random
) -> Deployment:
    """A deployment whose sum of the types' `costs` is no greater."""
    placements = annealer.placements
    inside, fixed = annealer.district(deployment, int(random.integers(*SIZES)), random)
    moves = MOVES_PER_SENSOR * len(inside)
    if random.random() < FIXED_MIX_SHARE:
        stock = np.array(placements.stock) - placements.mix(fixed)
        attempt = annealer.with_mix(
            inside, _cheaper(placements.mix(inside), costs, stock, random), moves, random, fixed
        )
        found = [] if attempt.faults else [attempt.state]
    else:
        found = annealer.with_costs(inside, costs, moves, random, fixed)
    return min([*found, deployment], key=lambda option: float(costs @ placements.mix(option)))


def _cheaper(mix: Mix, costs: NDArray, stock: NDArray, random: Random) -> Mix:
    """A random mix near this one that costs only a little less."""
    changed, budget = np.array(mix), float(costs @ mix) * (1 - 1e-12)
    changed[random.integers(len(mix))] += random.integers(2)
    changed = np.minimum(changed, stock)
    while costs @ changed >= budget:
        changed[random.choice(np.flatnonzero(changed))] -= 1
    while len(affordable := np.flatnonzero((costs < budget - costs @ changed) & (changed < stock))):
        if changed.sum() > sum(mix) + MOST_ADDED:
            break
        changed[random.choice(affordable)] += 1
    # What is left buys dearer types for sensors that stay, in the hope that dearer is better.
    for dear in np.argsort(-costs):
        for cheap in np.flatnonzero(costs < costs[dear]):
            swaps = min(
                changed[cheap],
                stock[dear] - changed[dear],
                (budget - costs @ changed) // (costs[dear] - costs[cheap]),
            )
            changed[cheap] -= swaps
            changed[dear] += swaps
    return tuple(changed.tolist())
