"""Branch and bound on flows: against enumeration, and against the other search where trees grow deep."""

import numpy as np
import pytest

import pareto_wsn as wsn
from pareto_wsn.exact.flows import search
from pareto_wsn.exact.flows.blocks import targets_in_blocks
from pareto_wsn.exact.flows.search import FlowSearch, FlowSearcher
from pareto_wsn.exact.flows.tuning import Cooling
from pareto_wsn.exact.search.engine import SearchEngine
from pareto_wsn.exact.search.state import Rules
from pareto_wsn.problem.feasibility import feasible
from tests.exact.enumeration import (
    enumerated,
    every_mix,
    feasible_rows,
    fits,
    is_exact,
    run_alone,
    spread_site,
)


@pytest.fixture(params=["tuned", "untuned"])
def weights(request, monkeypatch):
    """Weights that are hardly tuned leave the work to fixing, narrowing and branching."""
    for name in ("AT_THE_ROOT", "AFTER_A_SPLIT", "AGAIN") * (request.param == "untuned"):
        monkeypatch.setattr(search, name, Cooling(0, 0, 1))


def first_within(searcher, mixes, budgets=None):
    tasks = [searcher.root(len(mixes))]
    while tasks:
        found, left = searcher.advance(np.array(mixes), tasks.pop(), budgets)
        if found:
            return found
        tasks += left
    return None


def plain_cases():
    for seed in range(40):
        _, placements, mixes = enumerated(seed)
        if len(mixes) and placements.demand.max() == 1:
            yield seed, placements, mixes, FlowSearcher(placements.core, targets_in_blocks(placements.core))


def test_a_mix_is_refuted_exactly_if_no_deployment_fits_it(weights):
    answers = []
    for seed, placements, known, searcher in plain_cases():
        for mix in every_mix(placements):
            easy = any(fits(known, np.subtract(mix, unit)) for unit in np.eye(len(mix)))
            hopeless = not any(fits(known, np.add(mix, unit)) for unit in np.eye(len(mix)))
            if not easy and not hopeless:
                answers.append(found := first_within(searcher, [mix]))
                assert bool(found) == fits(known, mix), (seed, mix)
                assert not found or (
                    feasible(placements, found) and fits(np.array([placements.mix(found)]), mix)
                )
    assert answers.count(None) > 50 and len(answers) - answers.count(None) > 40


def test_mixes_searched_together_hide_none(weights):
    for seed, placements, known, searcher in plain_cases():
        refuted = [mix for mix in every_mix(placements) if not fits(known, mix)] or [(0,) * known.shape[1]]
        assert first_within(searcher, refuted) is None, seed
        assert first_within(searcher, [*refuted, tuple(known[known.sum(axis=1).argmin()])]), seed


def test_a_budget_admits_the_least_surcharge_of_a_mix_and_no_less(weights):
    refusals = 0
    for seed in range(100):
        core = spread_site(seed)[1].core
        if core.uniform_prices or core.demand.max() != 1 or not len(rows := feasible_rows(core)):
            continue
        searcher = FlowSearcher(core, targets_in_blocks(core))
        mixes = rows.reshape(-1, core.n_sites, core.n_types).sum(axis=1)
        surcharges = rows @ core.placement_prices - mixes @ core.prices
        for mix in np.unique(mixes[mixes.sum(axis=1) <= 4], axis=0)[::2]:
            if (mix <= core.stock).all():
                least = surcharges[(mixes <= mix).all(axis=1)].min()
                for budget in range(max(least - 1, 0), least + 1):
                    found = first_within(searcher, [mix], np.array([budget]))
                    assert bool(found) == (budget == least), (seed, mix)
                    refusals += not found
    assert refusals > 10


def test_alone_it_gives_the_true_front_of_described_sites(weights):
    proven = 0
    for seed in range(100):
        instance, placements, least = spread_site(seed)
        if placements.core.demand.max() == 1:
            ledger = run_alone(FlowSearch, instance, placements)
            assert is_exact(ledger, least), seed
            proven += bool(ledger.staircases.incumbents)
    assert proven > 30


@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_with_the_other_search_on_sites_too_large_to_enumerate(seed):
    random = np.random.default_rng(seed)
    places = random.uniform(0, 7, (45, 2)).round(2).tolist()
    sites = [{"x": x, "y": y, "cost": int(random.integers(3)) * (seed % 2)} for x, y in places]
    types = [
        {"name": "small", "sensing": 1.6, "radio": 1.9, "cost": 4, "relays": seed % 3 > 0},
        {"name": "medium", "sensing": 2.2, "radio": 2.3, "cost": 7},
        {"name": "large", "sensing": 3, "radio": 3, "cost": 15},
    ]
    instance = wsn.Instance.from_dict({"sink": places[0], "sites": sites, "targets": places, "types": types})
    other = run_alone(lambda ledger: SearchEngine(ledger, Rules()), instance)
    assert len(other.staircases.incumbents) > 1 and is_exact(
        run_alone(FlowSearch, instance), other.ceilings()
    )
