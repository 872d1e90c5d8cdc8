"""Dropping dominated rows and columns, against enumeration."""

import itertools

import numpy as np
from scipy.sparse import csr_array

import pareto_wsn as wsn
from pareto_wsn.exact.reductions.dominance import essential_rows, undominated_columns, with_fewer_targets
from pareto_wsn.problem.feasibility import feasible
from pareto_wsn.problem.placements import Placements
from tests.support import all_deployments

CHOICES = np.array(list(itertools.product([0, 1], repeat=7)))


def test_a_dropped_row_is_met_whenever_the_binding_rows_that_stay_are():
    dropped = 0
    for seed in range(150):
        random = np.random.default_rng(seed)
        rows, needs, binding = random.random((8, 7)) < 0.6, random.integers(3, size=8), random.random(8) < 0.7
        kept = essential_rows(csr_array(rows), needs, binding)
        met = CHOICES @ rows.T >= needs
        assert met[met[:, kept & binding].all(axis=1)][:, ~kept].all()
        dropped += np.count_nonzero(~kept & (needs > 0))
    assert dropped > 100


def test_the_columns_that_stay_cover_as_cheaply_with_no_more_of_any_class():
    dropped = 0
    for seed in range(150):
        random = np.random.default_rng(seed)
        columns, prices, classes = (
            random.random((7, 4)) < 0.5,
            random.integers(3, size=7),
            random.integers(3, size=7),
        )
        kept = undominated_columns(csr_array(columns), prices, classes)
        covers = CHOICES[(CHOICES @ columns).all(axis=1)]
        uses = covers @ np.column_stack([prices, np.ones(7), classes == 1, classes == 2])
        among_kept = uses[~covers[:, ~kept].any(axis=1)]
        assert all((among_kept <= use).all(axis=1).any() for use in uses)
        dropped += np.count_nonzero(~kept)
    assert dropped > 200


def test_a_crowd_of_targets_is_thinned_and_keeps_its_deployments():
    targets = (np.random.default_rng(0).random((1200, 2)) * 4).tolist()
    types = [{"name": f"r{r}", "sensing": r, "radio": 4, "cost": r} for r in (2, 3)]
    sites = [[1, 1], [1, 3], [3, 1], [3, 3], [2, 2]]
    instance = wsn.Instance.from_dict({"sink": [0, 0], "sites": sites, "targets": targets, "types": types})
    whole = Placements.of(instance)
    fewer = with_fewer_targets(whole)
    verdicts = [(feasible(whole, d), feasible(fewer, d)) for d in all_deployments(instance)]
    assert fewer.n_targets < 50 and set(verdicts) == {(True, True), (False, False)}
