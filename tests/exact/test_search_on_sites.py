"""The search alone, among end devices, barred placements and prices by site."""

import numpy as np
import pytest

from pareto_wsn.exact.search.engine import SearchEngine
from pareto_wsn.exact.search.layout import Layout
from pareto_wsn.exact.search.state import Rules
from tests.exact.enumeration import feasible_rows, is_exact, run_alone, spread_site


@pytest.mark.parametrize("first", [0, 50])
def test_the_search_gives_the_true_front(first):
    for seed in range(first, first + 50):
        instance, placements, least = spread_site(seed)
        ledger = run_alone(lambda ledger: SearchEngine(ledger, Rules()), instance, placements)
        assert is_exact(ledger, least), seed


def test_a_budget_admits_the_least_surcharge_of_a_mix_and_no_less():
    refusals = 0
    for seed in range(100):
        core = spread_site(seed)[1].core
        if core.uniform_prices or not core.demand.any():
            continue
        rows, layout = feasible_rows(core), Layout(core, Rules())
        mixes = rows.reshape(-1, core.n_sites, core.n_types).sum(axis=1)
        surcharges = rows @ core.placement_prices - mixes @ core.prices
        for mix in np.unique(mixes[mixes.sum(axis=1) <= 5], axis=0)[::2]:
            least = surcharges[(mixes <= mix).all(axis=1)].min()
            for budget in range(max(least - 1, 0), least + 1):
                found, _ = layout.run(mix[None], layout.root(1), 1 << 50, np.array([budget]))
                assert bool(found) == (budget == least), (seed, mix)
                refusals += not found
    assert refusals > 20
