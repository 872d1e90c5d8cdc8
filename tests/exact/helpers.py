"""Engines on their own, with no local search to hand them the answer, and brute force by mix."""

import functools
import threading

from pareto_wsn.exact.driver import Driver
from pareto_wsn.exact.milp.branch_and_cut import BranchAndCut
from pareto_wsn.exact.milp.cover_model import CoverModel
from pareto_wsn.exact.milp.engine import CoverEngine
from pareto_wsn.exact.search.engine import SearchEngine
from pareto_wsn.exact.search.state import Rules
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.workers import run_workers
from pareto_wsn.solving.engines import engine_named
from tests.described import described_instance
from tests.support import enumerated_front, pairs, random_instance


def bare(name, instance, workers=1, rules=None):
    """The ledger after a whole run of one exact engine."""
    ledger = open_ledger(instance, Placements.of(instance))
    finished = threading.Event()
    clock = Clock().until(finished)
    engine = {
        "search": lambda: SearchEngine(ledger, rules or Rules()),
        "milp": lambda: CoverEngine(ledger, clock),
        "tree": lambda: BranchAndCut(ledger, CoverModel(ledger.placements, clock)),
        "paper": lambda: engine_named("paper", instance, ledger, clock, 0),
    }[name]()
    driver = Driver(ledger, engine, clock, finished)
    run_workers(driver.work, workers, clock)
    assert driver.failures == []
    assert ledger.staircases.steps() == []
    return ledger


def ledger_pairs(ledger):
    return [(known.size, ledger.placements.money(known.price)) for known in ledger.staircases.incumbents]


@functools.cache
def tiny(seed):
    """A tiny instance, and its true front's pairs."""
    instance = random_instance(seed, side=4)
    return instance, pairs(enumerated_front(instance))


@functools.cache
def tiny_site(seed, requirements):
    """The same, with any mix of the site's rules."""
    instance = described_instance(seed, requirements, sites=5, targets=4, side=4)
    return instance, pairs(enumerated_front(instance))
