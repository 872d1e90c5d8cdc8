"""Every cut against enumeration: no deployment breaks one, and whatever lacks its routes does."""

import functools

import numpy as np
import pytest

import pareto_wsn as wsn
from pareto_wsn.exact.milp.cover_model import CoverModel
from pareto_wsn.exact.milp.questions import record_bound
from pareto_wsn.exact.milp.relaxation_lp import RelaxationLp
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.problem.feasibility import feasible, is_covered, short_targets
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.workers import on_a_worker
from tests.described import described_instance
from tests.support import all_deployments


def columns_of(model, deployment):
    values = np.zeros(len(model.program.upper))
    values[model.columns_of(list(deployment))] = 1
    optional = model.counting >= 0
    values[model.counting[optional]] = ~short_targets(model.placements, deployment)[
        model.rows.targets[optional]
    ]
    return values


@functools.cache
def case(seed):
    """The model, the deployments that it can state, and which of them are feasible."""
    instance = described_instance(seed, requirements=seed % 3 > 0, sites=5, targets=3, side=7)
    placements = Placements.of(
        instance.changed(types=[t.to_dict() | {"stock": None} for t in instance.types])
    )
    model = CoverModel(placements, Clock())
    stated = [d for d in all_deployments(instance) if set(d) <= set(model.bought.tolist())]
    covering = [deployment for deployment in stated if is_covered(placements, deployment)]
    return (
        model,
        covering,
        np.array([feasible(placements, deployment) for deployment in covering], dtype=bool),
    )


@pytest.mark.parametrize("first", [0, 30])
def test_cuts_are_valid_and_cut_off_exactly_what_lacks_routes(first):
    n_cuts = 0
    for seed in range(first, first + 30):
        model, covering, right = case(seed)
        if not covering:
            continue
        random, table = np.random.default_rng(seed), np.array([columns_of(model, d) for d in covering])
        rows = []
        for index in random.permutation(len(table))[:12]:
            rows += (own := model.violated(table[index], 0.1))
            assert bool(own) != right[index], seed
            rows += model.violated(table[index] * random.random(table.shape[1]), 0.01)
            rows += model.violated(table[random.integers(len(table), size=3)].mean(axis=0), 0.01)
        for row in rows:
            assert (table[right][:, row.columns] @ row.factors >= row.least).all(), seed
        n_cuts += len(rows) * right.any()
    assert n_cuts > 300


def test_the_duals_bound_every_count_and_every_placement():
    checked = 0
    for seed in range(40):
        model, covering, right = case(seed)
        lp = RelaxationLp(model)
        lp.aim(3)
        solution = on_a_worker(lambda lp=lp: lp.solve(Clock()))
        for deployment in (d for d, ok in zip(covering, right, strict=True) if ok):
            if solution.bound == np.inf:
                assert len(deployment) > 3
                continue
            forced = solution.reduced[model.columns_of(list(deployment))].max(initial=0)
            bound = solution.bound - solution.fee * (len(deployment) - 3) + forced
            assert model.placements.price(deployment) >= bound - 1e-6
            checked += 1
    assert checked > 200


def test_a_tree_that_ends_after_another_worker_found_fewer_sensors_claims_no_more_than_that():
    places, kind = [[0, 0], [1, 0], [2, 0]], {"name": "a", "sensing": 5, "radio": 5, "cost": 1}
    instance = wsn.Instance.from_dict({"sink": [0, 0], "sites": places, "targets": places, "types": [kind]})
    ledger = open_ledger(instance, Placements.of(instance))
    ledger.offer((0,))
    record_bound(ledger, None, np.inf, cutoff=2)
    assert ledger.staircases.count_bound == 1
