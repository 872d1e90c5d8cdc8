"""The two sets of operators, as pymoo wants them. Genomes come and go with 0 for an empty site."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from pymoo.core.crossover import Crossover
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling
from pymoo.operators.crossover.ux import UniformCrossover

from pareto_wsn.heuristics.nsga2 import encoding, variation
from pareto_wsn.heuristics.nsga2.encoding import EMPTY, GENE, Arrays
from pareto_wsn.heuristics.nsga2.repair import draw_fee

if TYPE_CHECKING:
    from pareto_wsn.heuristics.nsga2.problem import DeploymentProblem

CROSSOVER_RATE = 0.6


class SameGenome(DuplicateElimination):
    """Finds duplicates by hashing; pymoo's default measures the distance between every pair."""

    def _do(self, pop: Population, other: Population | None, is_duplicate: NDArray) -> NDArray:
        seen = set() if other is None else {_key(individual.X) for individual in other}
        for index, individual in enumerate(pop):
            key = _key(individual.X)
            is_duplicate[index] = key in seen
            seen.add(key)
        return is_duplicate


class GreedySampling(Sampling):
    """Networks grown from the sink, each with its own liking for the types."""

    def _do(
        self, problem: "DeploymentProblem", n_samples: int, *, random_state: Generator, **_: Any
    ) -> NDArray:
        a = _seeded(problem, random_state)
        genomes = np.full((n_samples, problem.n_var), EMPTY, dtype=GENE)
        for index, genes in enumerate(genomes):
            if problem.halted():
                return genomes[: max(index, 1)] - EMPTY
            burden = a.least_price + draw_fee(a, random_state)
            if index % 2:  # greed favours long ranges, so every other network is held to one type if it can
                burden[index // 2 % a.n_types] *= 1e-3
            problem.repair.build(genes, burden, random_state, problem.halted)
        return genomes - EMPTY


class PatchCrossover(Crossover):
    """Each child is one parent with a connected patch of the other."""

    def __init__(self) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=1.0)

    def _do(
        self, problem: "DeploymentProblem", parents: NDArray, *, random_state: Generator, **_: Any
    ) -> NDArray:
        a, children = _seeded(problem, random_state), problem.genes(parents)
        parents = children.copy()
        for side, mating in np.argwhere(random_state.random(parents.shape[:2]) < CROSSOVER_RATE):
            variation.graft(a, children[side, mating], parents[1 - side, mating])
        return children - EMPTY


class ExchangeMutation(Mutation):
    """Swaps a few neighbouring sensors for a mix that would improve on the population."""

    def _do(
        self, problem: "DeploymentProblem", genomes: NDArray, *, random_state: Generator, **context: Any
    ) -> NDArray:
        a, genomes = _seeded(problem, random_state), problem.genes(genomes)
        ceiling, best = np.full(problem.n_var + 2, np.inf), getattr(context.get("algorithm"), "opt", None)
        for individual in () if best is None else best:
            if not individual.G.any():
                ceiling[int(individual.F[0])] = round(individual.F[1] / problem.placements.unit)
        ceiling = np.minimum.accumulate(ceiling)
        for genes in genomes:
            variation.exchange(a, genes, ceiling)
        return genomes - EMPTY


class NetworkRepair(Repair):
    """Moves sensors to mend a child, adds some if that fails, and removes the spare ones."""

    def _do(
        self, problem: "DeploymentProblem", genomes: NDArray, *, random_state: Generator, **_: Any
    ) -> NDArray:
        _seeded(problem, random_state)
        genomes = problem.genes(genomes)
        for genes in genomes:
            if not problem.halted():
                problem.repair.mend(genes, random_state, problem.halted)
        return genomes - EMPTY


class RandomSampling(Sampling):
    """Random types on random sites. Densities range from one sensor to all sites, as any may suit."""

    def _do(
        self, problem: "DeploymentProblem", n_samples: int, *, random_state: Generator, **_: Any
    ) -> NDArray:
        shape = (n_samples, problem.n_var)
        density = float(problem.n_var) ** -random_state.random((n_samples, 1))
        kinds = random_state.integers(1, problem.arrays.n_types + 1, size=shape, dtype=GENE)
        return np.where(random_state.random(shape) < density, kinds, GENE(0))


class ResetMutation(Mutation):
    """Draws each gene afresh with probability 1 / sites."""

    def _do(
        self, problem: "DeploymentProblem", genomes: NDArray, *, random_state: Generator, **_: Any
    ) -> NDArray:
        reset = random_state.random(genomes.shape) < self.get_prob_var(problem)
        genomes[reset] = random_state.integers(problem.arrays.n_types + 1, size=reset.sum())
        return genomes


def tuned() -> dict[str, Any]:
    return {
        "sampling": GreedySampling(),
        "crossover": PatchCrossover(),
        "mutation": ExchangeMutation(),
        "repair": NetworkRepair(),
    }


def textbook() -> dict[str, Any]:
    return {
        "sampling": RandomSampling(),
        "crossover": UniformCrossover(prob=0.9),
        "mutation": ResetMutation(),
    }


VARIANTS = {"tuned": tuned, "textbook": textbook}


def _key(genome: NDArray) -> bytes:
    return np.rint(genome).astype(GENE).tobytes()


def _seeded(problem: "DeploymentProblem", random_state: Generator) -> Arrays:
    """The problem's arrays, with the kernels' generator tied to the run's own."""
    encoding.seed_kernels(int(random_state.integers(2**32)))
    return problem.arrays
