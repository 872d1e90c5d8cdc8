"""The problem and the two sets of operators, as pymoo wants them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from pymoo.core.crossover import Crossover
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.mutation import Mutation
from pymoo.core.population import Population
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.core.sampling import Sampling
from pymoo.operators.crossover.ux import UniformCrossover

from pareto_wsn.heuristics.annealing.annealer import Annealer
from pareto_wsn.heuristics.nsga2 import encoding, growth, relocation, variation
from pareto_wsn.heuristics.nsga2.encoding import EMPTY, GENE, Arrays

CROSSOVER_RATE = 0.6


class Deploying(Problem):
    """Minimise count and price, with no violation. Slow loops give up once `halted()` is true."""

    def __init__(self, arrays: Arrays, annealer: Annealer, halted: Callable[[], bool]) -> None:
        n_sites = len(arrays.site) // arrays.n_types
        super().__init__(n_var=n_sites, n_obj=2, n_ieq_constr=1, xl=EMPTY, xu=arrays.n_types - 1, vtype=int)
        self.arrays, self.annealer, self.halted = arrays, annealer, halted

    def _evaluate(self, genomes: NDArray, out: dict[str, Any], *_: Any, **__: Any) -> None:
        values = np.array([encoding.evaluate(self.arrays, genes) for genes in genomes], dtype=float)
        out["F"], out["G"] = values[:, :2], values[:, 2:]


class SameGenome(DuplicateElimination):
    """Finds duplicates by hashing; pymoo's default measures the distance between every pair."""

    def _do(self, pop: Population, other: Population | None, is_duplicate: NDArray) -> NDArray:
        seen = set() if other is None else {individual.X.tobytes() for individual in other}
        for index, individual in enumerate(pop):
            key = individual.X.tobytes()
            is_duplicate[index] = key in seen
            seen.add(key)
        return is_duplicate


class GreedySampling(Sampling):
    """Networks grown from the sink, each with its own liking for the types."""

    def _do(self, problem: Deploying, n_samples: int, *, random_state: Generator, **_: Any) -> NDArray:
        a = _seeded(problem, random_state)
        genomes = np.full((n_samples, problem.n_var), EMPTY, dtype=GENE)
        for index, genes in enumerate(genomes):
            if problem.halted():
                return genomes[: max(index, 1)]
            burden = _burden(a, random_state)
            if index % 2:  # greed favours long ranges, so every other network is held to one type if it can
                burden[index // 2 % a.n_types] *= 1e-3
            growth.grow(a, genes, burden)
            _prune(a, genes, random_state)
        return genomes


class PatchCrossover(Crossover):
    """Each child is one parent with a connected patch of the other."""

    def __init__(self) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=1.0)

    def _do(self, problem: Deploying, parents: NDArray, *, random_state: Generator, **_: Any) -> NDArray:
        a, children = _seeded(problem, random_state), parents.copy()
        for side, mating in np.argwhere(random_state.random(parents.shape[:2]) < CROSSOVER_RATE):
            variation.graft(a, children[side, mating], parents[1 - side, mating])
        return children


class ExchangeMutation(Mutation):
    """Swaps a few neighbouring sensors for a mix that would improve on the population."""

    def _do(
        self, problem: Deploying, genomes: NDArray, *, random_state: Generator, algorithm: Any, **_: Any
    ) -> NDArray:
        a = _seeded(problem, random_state)
        ceiling = np.full(problem.n_var + 2, np.inf)
        for individual in algorithm.opt:
            if individual.G[0] == 0:
                ceiling[int(individual.F[0])] = individual.F[1]
        ceiling = np.minimum.accumulate(ceiling)
        for genes in genomes:
            variation.exchange(a, genes, ceiling)
        return genomes


class NetworkRepair(Repair):
    """Moves sensors to mend a child, adds some if that fails, and removes the spare ones."""

    def _do(self, problem: Deploying, genomes: NDArray, *, random_state: Generator, **_: Any) -> NDArray:
        a = _seeded(problem, random_state)
        for genes in genomes:
            if problem.halted():
                break
            relocation.relocate(problem.annealer, a, genes, random_state)
            growth.grow(a, genes, _burden(a, random_state))
            _prune(a, genes, random_state)
        return genomes


class RandomSampling(Sampling):
    """Random types on random sites. Densities range from one sensor to all sites, as any may suit."""

    def _do(self, problem: Deploying, n_samples: int, *, random_state: Generator, **_: Any) -> NDArray:
        shape = (n_samples, problem.n_var)
        density = float(problem.n_var) ** -random_state.random((n_samples, 1))
        kinds = random_state.integers(problem.arrays.n_types, size=shape, dtype=GENE)
        return np.where(random_state.random(shape) < density, kinds, GENE(EMPTY))


class ResetMutation(Mutation):
    """Draws each gene afresh with probability 1 / sites."""

    def _do(self, problem: Deploying, genomes: NDArray, *, random_state: Generator, **_: Any) -> NDArray:
        reset = random_state.random(genomes.shape) < self.get_prob_var(problem)
        genomes[reset] = random_state.integers(EMPTY, problem.arrays.n_types, size=reset.sum())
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


def _seeded(problem: Deploying, random_state: Generator) -> Arrays:
    """The problem's arrays, with the kernels' generator tied to the run's own."""
    encoding.seed_kernels(int(random_state.integers(2**32)))
    return problem.arrays


def _burden(a: Arrays, random_state: Generator) -> NDArray:
    """A weight for each type, somewhere between its price and the same for all."""
    return a.prices + max(random_state.random() ** 4, 1e-6)


def _prune(a: Arrays, genes: NDArray, random_state: Generator) -> None:
    placed = encoding.placed_in(genes, a.n_types)
    dearest_first = np.lexsort((random_state.random(len(placed)), -a.prices[a.kind[placed]]))
    growth.prune(a, genes, placed[dearest_first], encoding.unmet(a, placed))
