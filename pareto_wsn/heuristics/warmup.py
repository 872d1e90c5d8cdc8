"""Compiles the local search's kernels, or loads them from Numba's cache on disk."""

import numpy as np

from pareto_wsn.heuristics.annealing.annealer import Annealer
from pareto_wsn.heuristics.weighting.search import WeightingSearch
from pareto_wsn.problem.generator import square_field
from pareto_wsn.problem.placements import Placements


def compile_kernels() -> None:
    placements = Placements.of(square_field("warm-up", side=2, radii=[1], ratio=1))
    random = np.random.default_rng(0)
    Annealer(placements).with_mix((), (1,), 1, random)
    WeightingSearch(placements).repair((), random)
