"""The first half of repair: mend coverage and connection by moving sensors, keeping the mix."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.annealer import Annealer
from pareto_wsn.heuristics.nsga2.encoding import EMPTY, Arrays, cut_off, kernel, placed_in, unmet

MOVABLE = 24
MOVES_EACH = 12


@kernel
def faulty_sites(a: Arrays, placed: NDArray) -> NDArray:
    """Marks each site that could cover a target which lacks a sensor, or holds a sensor with no route."""
    faulty, need, stranded = (
        np.zeros(len(a.site) // a.n_types, np.bool_),
        unmet(a, placed),
        cut_off(a, placed),
    )
    for row in range(len(need) * a.n_types):
        if need[row // a.n_types] > 0:
            for e in range(a.watchers_start[row], a.watchers_start[row + 1]):
                faulty[a.site[a.watchers[e]]] = True
    for p in placed:
        faulty[a.site[p]] |= stranded[p]
    return faulty


def relocate(annealer: Annealer, a: Arrays, genes: NDArray, random: Generator) -> None:
    """Send the sensors on the annealer's walk; of a large deployment, only those near one fault."""
    placed = placed_in(genes, a.n_types)
    if not len(faulty := np.flatnonzero(faulty_sites(a, placed))):
        return
    positions = annealer.placements.positions
    apart = np.hypot(*(positions[a.site[placed]] - positions[random.choice(faulty)]).T)
    nearest = tuple(placed[np.argsort(apart)].tolist())
    near, fixed = nearest[:MOVABLE], nearest[MOVABLE:]
    mix = annealer.placements.mix(near)
    moved = list(annealer.with_mix(near, mix, MOVES_EACH * len(near), random, fixed).state)
    genes[:] = EMPTY
    genes[a.site[moved]] = a.kind[moved]
