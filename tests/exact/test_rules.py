"""Each pruning rule of the search against enumeration, mix by mix, on instances where it fires."""

import functools

import numpy as np
import pytest

from pareto_wsn.exact.relaxation.engine import RelaxationEngine
from pareto_wsn.exact.search.layout import Layout
from pareto_wsn.exact.search.state import Rules
from pareto_wsn.ledger.ledger import Ledger, open_ledger
from pareto_wsn.ledger.mixes import Mixes
from pareto_wsn.problem.deployment import sensors_of
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.verifier import verify
from pareto_wsn.runtime.clock import Clock
from tests.exact.enumeration import enumerated, every_mix, fits

SEEDS = range(60)
KERNEL_RULES = ["parents", "fixing", "upgrades", "rings", "dominance", "type_branching", "symmetry"]


def search(layout, mixes):
    """A deployment within any of the mixes, and the nodes that it took. Every node is a task of its own."""
    tasks, nodes = [layout.root(len(mixes))], 0
    while tasks:
        found, left = layout.run(np.array(mixes), tasks.pop(), work=1)
        if found:
            return found, nodes
        tasks, nodes = tasks + left, nodes + 1
    return None, nodes


@functools.cache
def nodes_to_refute(rules):
    """Checks every answer on the way."""
    counts = []
    for seed in SEEDS:
        instance, placements, feasible = enumerated(seed)
        layout = Layout(placements, rules)
        for mix in every_mix(placements):
            if any(fits(feasible, np.subtract(mix, unit)) for unit in np.eye(len(mix))):
                continue  # too easy to tell anything
            found, nodes = search(layout, [mix])
            assert bool(found) == fits(feasible, mix), (seed, mix)
            if found:
                assert not verify(instance, sensors_of(instance, found))
                assert (np.array(placements.mix(found)) <= mix).all()
            else:
                counts.append(nodes)
    return sum(counts)


def only(*names):
    return Rules(**{name: False for name in KERNEL_RULES if name not in names})


@pytest.mark.parametrize("rule", KERNEL_RULES)
def test_a_rule_fires_and_loses_no_deployment(rule):
    needs = ["parents"] if rule == "upgrades" else []
    assert nodes_to_refute(only(rule, *needs)) != nodes_to_refute(only(*needs))


def test_all_rules_together_lose_no_deployment():
    assert nodes_to_refute(Rules()) < nodes_to_refute(only())


@pytest.mark.parametrize("seed", SEEDS)
def test_mixes_searched_together_hide_none(seed):
    _, placements, feasible = enumerated(seed)
    layout = Layout(placements, Rules())
    refuted = [mix for mix in every_mix(placements) if not fits(feasible, mix)] or [(0,) * placements.n_types]
    assert search(layout, refuted)[0] is None
    for mix in feasible[np.argsort(feasible.sum(axis=1))[:3]]:
        assert search(layout, [*refuted, tuple(mix)])[0] is not None


def test_refuting_a_mix_refutes_only_what_has_no_deployment():
    swapped_down = 0
    for seed in SEEDS:
        _, placements, feasible = enumerated(seed)
        mixes = Mixes.under(placements, np.full(9, 1000))
        for mix in every_mix(placements):
            if not fits(feasible, mix):
                gone = set(map(tuple, mixes.table)) - set(map(tuple, mixes.stronger_than([mix]).table))
                assert mix in gone and not any(fits(feasible, other) for other in gone), (seed, mix)
                swapped_down += any((np.array(other) > mix).any() for other in gone)
        assert len(mixes.stronger_than(mixes.strongest().table.tolist())) == 0
    assert swapped_down > 100


def test_the_relaxation_never_passes_the_true_price():
    ratios = []
    for seed in SEEDS[:30]:
        _, placements, feasible = enumerated(seed)
        if len(feasible):
            ledger = Ledger(placements, lambda deployment: [])
            engine = RelaxationEngine(ledger)
            for _ in range(30):
                engine.advance(None, Clock())
            prices, floors = feasible @ placements.prices, ledger.staircases.floors
            assert (floors[feasible.sum(axis=1)] <= prices).all(), seed
            ratios.append(floors[-1] / prices.min())
    assert np.median(ratios) > 0.75


def test_spare_sites_do_not_weaken_the_bound_on_the_least_cost():
    sites = [[0, 1], *([1000 + n, 0] for n in range(3000))]
    types = [{"name": str(cost), "sensing": 1, "radio": 2, "cost": cost} for cost in (1000, 1001)]
    instance = Instance.from_dict({"sink": [0, 0], "sites": sites, "targets": [[0, 1]], "types": types})
    ledger = open_ledger(instance, Placements.of(instance))
    RelaxationEngine(ledger).advance(None, Clock())
    assert ledger.staircases.floors[-1] >= 999
