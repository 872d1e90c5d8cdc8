"""One run of NSGA-II, a generation at a time."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.config import Config
from pymoo.core.termination import NoTermination

from pareto_wsn.heuristics.annealing.annealer import Annealer
from pareto_wsn.heuristics.nsga2 import encoding
from pareto_wsn.heuristics.nsga2.encoding import Arrays, arrays_of
from pareto_wsn.heuristics.nsga2.operators import VARIANTS, Deploying, SameGenome
from pareto_wsn.problem.generator import square_field
from pareto_wsn.problem.placements import Deployment, Placements

Config.warnings["not_compiled"] = False  # pymoo would print it

MATING_ROUNDS = 3  # pymoo's 100 tries at replacing duplicates would stall a run on a small instance
BARREN_GENERATIONS = 10


class Generation(NamedTuple):
    evaluations: int
    best: tuple[Deployment, ...]  # every non-dominated feasible deployment so far, in rising count


def evolve(
    annealer: Annealer,
    arrays: Arrays,
    *,
    variant: str,
    seed: int,
    population: int,
    evaluations: int | None,
    halted: Callable[[], bool],
) -> Iterator[Generation]:
    """Run until the evaluations are spent, `halted()` is true, or mating yields nothing but duplicates."""
    placements, problem = annealer.placements, Deploying(arrays, annealer, halted)
    algorithm = NSGA2(pop_size=population, eliminate_duplicates=SameGenome(), **VARIANTS[variant]())
    algorithm.mating.n_max_iterations = MATING_ROUNDS
    algorithm.setup(problem, seed=seed, termination=NoTermination())
    cheapest: dict[int, tuple[int, Deployment]] = {}
    spent = barren = 0
    while spent != evaluations and barren < BARREN_GENERATIONS and not halted():
        children = algorithm.ask()
        if children is None:
            algorithm.termination.force_termination = False
            barren += 1
            continue
        children = children[: None if evaluations is None else evaluations - spent]
        algorithm.evaluator.eval(problem, children)
        algorithm.tell(infills=children)
        spent, barren = spent + len(children), 0
        for child in children:
            if child.G[0] == 0:
                deployment = tuple(encoding.placed_in(child.X, arrays.n_types).tolist())
                entry = placements.price(deployment), deployment
                cheapest[len(deployment)] = min(entry, cheapest.get(len(deployment), entry))
        yield Generation(spent, _non_dominated(cheapest))


def compile_kernels() -> None:
    """Compile every kernel, or load it from the cache, so that no run's clock pays for that."""
    placements = Placements.of(square_field("warm-up", side=4, radii=[1, 2], ratio=1))
    annealer, arrays = Annealer(placements), arrays_of(placements)
    annealer.with_mix((), (1, 0), 1, np.random.default_rng(0))
    list(evolve(annealer, arrays, variant="tuned", seed=0, population=2, evaluations=4, halted=lambda: False))


def _non_dominated(cheapest: dict[int, tuple[int, Deployment]]) -> tuple[Deployment, ...]:
    steps: list[tuple[int, Deployment]] = []
    for count in sorted(cheapest):
        if not steps or cheapest[count][0] < steps[-1][0]:
            steps.append(cheapest[count])
    return tuple(deployment for _, deployment in steps)
