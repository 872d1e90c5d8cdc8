import pickle

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize

from pareto_wsn import Instance, compare, pymoo_problem, verify
from pareto_wsn.problem.deployment import cost_of
from tests.described import described_instance
from tests.inputs import refusal
from tests.row import ROW
from tests.support import enumerated_front

INSTANCE = Instance.from_dict(ROW)


@pytest.mark.parametrize("requirements", [False, True])
def test_the_constraints_hold_exactly_when_the_verifier_accepts(requirements):
    accepted = 0
    for seed in range(40):
        instance, random = described_instance(seed, requirements), np.random.default_rng(seed)
        problem = pymoo_problem(instance)
        genomes = random.integers(len(instance.types) + 1, size=(12, 6)) * (random.random((12, 6)) < 0.7)
        for x, objectives, constraints in zip(genomes, *problem.evaluate(genomes), strict=True):
            sensors = problem.sensors(x)
            assert (constraints <= 0).all() == (not verify(instance, sensors)), (seed, x)
            if (constraints <= 0).all():
                assert objectives.tolist() == [len(sensors), float(cost_of(instance, sensors))]
                accepted += 1
    assert accepted > 20


def test_a_gene_is_one_more_than_its_type():
    problem = pymoo_problem(INSTANCE)
    assert (problem.xl.tolist(), problem.xu.tolist()) == ([0] * 4, [3] * 4)
    sensors = problem.sensors([0, 1, 0.2, 2.9])
    assert [(s.site, s.type) for s in sensors] == [(1, INSTANCE.types[0].name), (3, INSTANCE.types[2].name)]


@pytest.mark.parametrize(
    ("x", "message"),
    [(None, "this is None"), ([[0] * 4] * 2, "of shape (2, 4)"), ([0, 0, 0, 4], "from 0 to 3")],
)
def test_what_is_not_one_genome_is_refused(x, message):
    assert message in refusal(pymoo_problem(INSTANCE).sensors, x)


@pytest.mark.parametrize("variant", ["tuned", "textbook", None])
@pytest.mark.parametrize("algorithm", [SMSEMOA, NSGA2])
def test_pymoos_algorithms_run_with_our_operators_or_their_own(algorithm, variant):
    problem = pickle.loads(pickle.dumps(pymoo_problem(INSTANCE)))
    method = algorithm(pop_size=20, **(problem.operators(variant) if variant else {}))
    method.mating.n_max_iterations = 2  # the row has few genomes, and pymoo would go on seeking new ones
    result = minimize(problem, method, ("n_gen", 5), seed=1)
    found = {"theirs": [problem.sensors(x) for x in result.X]}
    (run,) = compare(enumerated_front(INSTANCE), seeds=0, deployments=found).runs
    assert run.hypervolume_ratio == 1 if variant == "tuned" else run.hypervolume_ratio > 0
