"""The engines that users name, each a list of members that take turns."""

import threading
import time
from collections.abc import Iterator, Sequence

from pareto_wsn.exact.milp.member import Milp
from pareto_wsn.exact.relaxation.engine import RelaxationEngine
from pareto_wsn.exact.search.engine import SearchEngine
from pareto_wsn.exact.search.state import Rules
from pareto_wsn.heuristics.local_search.steering import LocalSearch
from pareto_wsn.ledger.engine import Engine, Member, PerWorker
from pareto_wsn.ledger.ledger import Ledger, Step
from pareto_wsn.problem.instance import Instance
from pareto_wsn.runtime.clock import Clock

ENGINES = ("auto", "milp", "search", "paper")
OPENING_TURNS = 4


def engine_named(name: str, instance: Instance, ledger: Ledger, clock: Clock, seed: int) -> Engine:
    if name == "paper":
        from pareto_wsn.exact.milp.engines import ModelEngine
        from pareto_wsn.exact.milp.paper import check_paper_size, paper_model

        check_paper_size(instance)
        return PerWorker(lambda: ModelEngine(ledger, paper_model(instance, ledger.placements, clock), clock))
    provers: dict[str, Member] = {"search": SearchEngine(ledger, Rules()), "milp": Milp(ledger, clock)}
    chosen = provers.values() if name == "auto" else [provers[name]]
    return Portfolio([LocalSearch(ledger, seed), *chosen, RelaxationEngine(ledger)])


class Portfolio:
    """The first member opens. Then each turn goes to the one furthest behind its share of the time."""

    def __init__(self, members: Sequence[Member]) -> None:
        self._members, self._turns, self._lock = members, 0, threading.Lock()
        self._spent = dict.fromkeys(members, 0.0)  # seconds, each divided by the share at the time

    def advance(self, step: Step, clock: Clock) -> None:
        with self._lock:
            self._turns += 1
            member, share = min(self._ready(), key=lambda pair: self._spent[pair[0]])
        started = time.monotonic()
        member.advance(step, clock)
        self._spent[member] += (time.monotonic() - started) / share

    def _ready(self) -> Iterator[tuple[Member, float]]:
        proving = False
        for member in self._members[: 1 if self._turns <= OPENING_TURNS else None]:
            if share := member.share(proving):
                proving |= member.exact
                yield member, share
