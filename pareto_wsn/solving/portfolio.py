"""The engines that users name, put together from the parts that suit the instance."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from pareto_wsn.exact.driver import Engine
from pareto_wsn.exact.relaxation.engine import RelaxationEngine
from pareto_wsn.exact.search.engine import SearchEngine
from pareto_wsn.exact.search.state import Rules
from pareto_wsn.heuristics.local_search.steering import LocalSearch
from pareto_wsn.ledger.ledger import Ledger, Step
from pareto_wsn.problem import limits
from pareto_wsn.problem.instance import Instance
from pareto_wsn.runtime.clock import Clock

ENGINES = ("auto", "milp", "search", "paper")
MOST_PAPER_PAIRS = 1_000_000
MOST_MILP_LINKS = 1_000_000
OPENING_TURNS = 4
OPENING_TURNS_BEFORE_MILP = 40
FIRST_MILP_SECONDS = 30.0
QUICK_PROOF_SECONDS = 0.3
WIDE_GAP = 0.4


def engine_named(name: str, instance: Instance, ledger: Ledger, clock: Clock, seed: int) -> Engine:
    if name != "paper":
        return Portfolio(
            ledger, clock, seed, rules=None if name == "milp" else Rules(), milp=name != "search"
        )
    check_paper_size(instance)

    def build() -> Engine:
        from pareto_wsn.exact.milp.engines import ModelEngine
        from pareto_wsn.exact.milp.paper import paper_model

        return ModelEngine(ledger, paper_model(instance, ledger.placements, clock), clock)

    return PerWorker(build)


def check_paper_size(instance: Instance) -> None:
    pairs = len(instance.sites) * (len(instance.sites) + len(instance.targets))
    limits.enforce(
        pairs, MOST_PAPER_PAIRS, "pairs of places", where="engine paper", advice="use another engine"
    )


class PerWorker:
    """An engine that each worker builds for itself on its first turn, and keeps alive between steps.

    Until then not even Pyomo is imported, which takes longer than many whole proofs.
    """

    def __init__(self, build: Callable[[], Engine]) -> None:
        self._build, self._own = build, threading.local()

    def advance(self, step: Step, clock: Clock) -> None:
        if hasattr(self._own, "engine"):
            self._own.engine.advance(step, clock)
        else:
            self._own.engine = self._build()


@dataclass
class _Member:
    advance: Callable[[Step, Clock], None]
    share: Callable[[], float]
    spent: float = 0.0  # seconds, each divided by the share at the time


class Portfolio:
    """Gives each turn to the member furthest behind its share of the time. All write to the same ledger.

    The local search always takes part. The search proves, if it has `rules` and the instance suits it.
    If not, the relaxation does, with the MILP where that is allowed and not too large.
    """

    def __init__(self, ledger: Ledger, clock: Clock, seed: int, *, rules: Rules | None, milp: bool) -> None:
        self._ledger, self._clock, self._started = ledger, clock, time.monotonic()
        self._turns, self._lock = 0, threading.Lock()
        self._milp = PerWorker(self._build_milp)
        local_search, relaxation = LocalSearch(ledger, seed), RelaxationEngine(ledger)
        search = SearchEngine(ledger, rules) if rules else None

        def searching() -> bool:
            return search is not None and search.suits()

        def opened() -> bool:
            return self._turns > OPENING_TURNS_BEFORE_MILP and not searching()

        self._members = [
            _Member(local_search.advance, local_search.share),
            _Member(
                relaxation.advance,
                lambda: 0.0 if searching() and self._search_is_close() else relaxation.share(),
            ),
        ]
        if search:
            self._members.append(_Member(search.advance, lambda: float(searching())))
        if milp and ledger.placements.links.nnz <= MOST_MILP_LINKS:
            self._members.append(_Member(self._advance_milp, lambda: float(opened())))

    def advance(self, step: Step, clock: Clock) -> None:
        with self._lock:
            self._turns += 1
            members = self._members[: 1 if self._turns <= OPENING_TURNS else None]
            ready = [(member, share) for member in members if (share := member.share())]
            member, share = min(ready, key=lambda pair: pair[0].spent)
        started = time.monotonic()
        member.advance(step, clock)
        member.spent += (time.monotonic() - started) / share

    def _search_is_close(self) -> bool:
        """The relaxation is no use once the search has passed it, or while a quick proof is likely."""
        gaps = [step.gap for step in self._ledger.staircases.steps() if not step.seeks_fewest]
        return time.monotonic() - self._started < QUICK_PROOF_SECONDS or max(gaps, default=0) < WIDE_GAP

    def _build_milp(self) -> Engine:
        from pareto_wsn.exact.milp.engines import CuttingEngine

        return CuttingEngine(self._ledger, self._clock, seed=self._turns)

    def _advance_milp(self, step: Step, clock: Clock) -> None:
        """A solve that is cut off starts again, so the turns grow with the time spent."""
        self._milp.advance(step, clock.within(FIRST_MILP_SECONDS + time.monotonic() - self._started))
