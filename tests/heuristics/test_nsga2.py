import numpy as np
import pytest

from pareto_wsn import Instance, generate, verify
from pareto_wsn.heuristics.annealing.annealer import Annealer
from pareto_wsn.heuristics.annealing.state import SLOTS
from pareto_wsn.heuristics.nsga2 import encoding, growth, relocation
from pareto_wsn.heuristics.nsga2.encoding import EMPTY, GENE, arrays_of
from pareto_wsn.heuristics.nsga2.evolution import compile_kernels, evolve
from pareto_wsn.heuristics.nsga2.problem import DeploymentProblem
from pareto_wsn.problem.deployment import sensors_of
from pareto_wsn.problem.placements import Placements
from tests.described import described_instance
from tests.row import ROW
from tests.support import enumerated_front, pairs, random_instance


def generations(instance, variant="tuned", seed=1, evaluations=120, population=20, halted=lambda: False):
    options = {"variant": variant, "seed": seed, "population": population, "evaluations": evaluations}
    return list(evolve(DeploymentProblem(instance), halted=halted, **options))


def best_pairs(instance, **options):
    placements = Placements.of(instance)
    best = generations(instance, **options)[-1].best
    return [(len(deployment), placements.money(placements.price(deployment))) for deployment in best]


def genome(*kinds):
    return np.array(kinds, dtype=GENE)


@pytest.mark.parametrize("seed", range(30))
def test_no_violation_means_that_the_verifier_accepts(seed):
    instance = random_instance(seed)
    arrays, n_types = arrays_of(Placements.of(instance)), len(instance.types)
    for genes in np.random.default_rng(seed).integers(EMPTY, n_types, size=(25, 6), dtype=GENE):
        sensors = sensors_of(instance, encoding.placed_in(genes, n_types))
        count, _, violation = encoding.evaluate(arrays, genes)
        assert (count, violation == 0) == (len(sensors), not verify(instance, sensors))


@pytest.mark.parametrize("seed", range(30))
def test_the_tuned_variant_finds_tiny_fronts_whole(seed):
    # The instances mix scarce stock, 2-coverage, unordered types, zero costs and infeasible cases.
    instance = random_instance(seed, sites=5)
    assert best_pairs(instance) == pairs(enumerated_front(instance))


def test_the_textbook_variant_finds_the_front_of_a_row():
    instance = Instance.from_dict(ROW)
    assert best_pairs(instance, variant="textbook", evaluations=600, population=40) == pairs(
        enumerated_front(instance)
    )


@pytest.mark.parametrize("variant", ["tuned", "textbook"])
def test_a_seed_and_a_budget_fix_the_run(variant):
    instance = generate(8, 3, 2)
    first = generations(instance, variant, evaluations=107)
    np.random.seed(5)
    encoding.seed_kernels(5)
    assert generations(instance, variant, evaluations=107) == first
    assert generations(instance, variant, evaluations=107, seed=2) != first
    assert first[-1].evaluations == 107


def test_a_run_ends_when_there_is_nothing_new_to_try():
    one_site = Instance.from_dict(ROW | {"sites": [[1, 0]]})
    assert best_pairs(one_site, evaluations=None) == [(1, 10)]


def test_a_run_that_is_halted_while_sampling_keeps_what_it_has():
    calls = iter(range(10**6))
    (only,) = generations(generate(8, 3, 2), halted=lambda: next(calls) > 3)
    assert 0 < only.evaluations <= 3
    assert only.best


def test_growth_lays_relays_across_a_stretch_with_nothing_to_sense():
    far = Instance.from_dict(ROW | {"targets": [[4, 0]], "types": ROW["types"][:1]})
    genes = genome(EMPTY, EMPTY, EMPTY, EMPTY)
    growth.grow(arrays_of(Placements.of(far)), genes, np.ones(1))
    assert genes.tolist() == [0, 0, 0, 0]


def test_pruning_keeps_relays_and_drops_only_what_is_spare():
    near = Instance.from_dict(ROW | {"targets": [[3, 0]], "types": ROW["types"][:1]})
    arrays, genes, placed = arrays_of(Placements.of(near)), genome(0, 0, 0, 0), np.arange(4)
    growth.prune(arrays, genes, placed, encoding.unmet(arrays, placed))
    assert genes.tolist() == [0, 0, 0, EMPTY]


def test_relocation_mends_a_deployment_without_changing_its_mix():
    placements = Placements.of(Instance.from_dict(ROW))
    arrays, genes = arrays_of(placements), genome(1, 1, EMPTY, EMPTY)
    relocation.relocate(Annealer(placements), arrays, genes, np.random.default_rng(1))
    assert encoding.evaluate(arrays, genes)[2] == 0
    assert sorted(genes) == [EMPTY, EMPTY, 1, 1]


def test_deployments_with_more_sensors_than_may_move_stay_feasible():
    types = [
        {"name": "a", "sensing": 1, "radio": 1.5, "cost": 1},
        {"name": "b", "sensing": 2, "radio": 2, "cost": 5},
    ]
    instance = Instance.from_dict({"field": {"width": 18, "height": 18}, "sink": [0, 0], "types": types})
    best = generations(instance, evaluations=100)[-1].best
    assert len(best[-1]) > SLOTS
    assert [verify(instance, sensors_of(instance, deployment)) for deployment in best] == [[]] * len(best)


def test_compiling_ahead_leaves_nothing_to_compile_in_a_run():
    compile_kernels()
    generations(generate(6, 2, 1))
    kernels = [k for module in (encoding, growth, relocation) for k in vars(module).values()]
    assert max(len(kernel.signatures) for kernel in kernels if hasattr(kernel, "signatures")) == 1


@pytest.mark.parametrize("requirements", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_the_tuned_variant_finds_tiny_fronts_under_every_rule(seed, requirements):
    instance = described_instance(seed, requirements, sites=5)
    front = pairs(enumerated_front(instance))
    # Where there is no deployment, every repair runs to the end of its patience.
    assert best_pairs(instance, population=20 if front else 2, evaluations=80 if front else 2) == front
