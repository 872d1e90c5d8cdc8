"""One run of NSGA-II, a generation at a time."""

import copy
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.termination import NoTermination

from pareto_wsn.heuristics import warmup
from pareto_wsn.heuristics.nsga2.problem import DeploymentProblem
from pareto_wsn.problem.generator import square_field
from pareto_wsn.problem.placements import Deployment

MATING_ROUNDS = 3  # pymoo's 100 tries at replacing duplicates would stall a run on a small instance
BARREN_GENERATIONS = 10


class Generation(NamedTuple):
    evaluations: int
    best: tuple[Deployment, ...]  # every non-dominated feasible deployment so far, in rising count


def evolve(
    problem: DeploymentProblem,
    *,
    variant: str,
    seed: int,
    population: int,
    evaluations: int | None,
    halted: Callable[[], bool],
) -> Iterator[Generation]:
    """Run until the evaluations are spent, `halted()` is true, or mating yields nothing but duplicates."""
    problem = copy.copy(problem)  # runs share its arrays, and each has its own end
    problem.halted = halted
    algorithm = NSGA2(pop_size=population, **problem.operators(variant))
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
            if not child.G.any():
                deployment = problem.deployment(problem.genes(child.X))
                entry = problem.placements.price(deployment), deployment
                cheapest[len(deployment)] = min(entry, cheapest.get(len(deployment), entry))
        yield Generation(spent, _non_dominated(cheapest))


def compile_kernels() -> None:
    """Compile every kernel, or load it from the cache, so that no run's clock pays for that."""
    warmup.compile_kernels()
    problem = DeploymentProblem(square_field("warm-up", side=4, radii=[1, 2], ratio=1))
    list(evolve(problem, variant="tuned", seed=0, population=2, evaluations=4, halted=bool))


def _non_dominated(cheapest: dict[int, tuple[int, Deployment]]) -> tuple[Deployment, ...]:
    steps: list[tuple[int, Deployment]] = []
    for count in sorted(cheapest):
        if not steps or cheapest[count][0] < steps[-1][0]:
            steps.append(cheapest[count])
    return tuple(deployment for _, deployment in steps)
