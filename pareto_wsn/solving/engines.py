"""The engines that users name, and the members of each."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.exact.flows.bounds import FlowBounds, outdoes_the_cover_lp
from pareto_wsn.exact.flows.search import FlowSearch
from pareto_wsn.exact.milp.member import Milp
from pareto_wsn.exact.parts import Parts
from pareto_wsn.exact.relaxation.engine import RelaxationEngine
from pareto_wsn.exact.search.engine import SearchEngine
from pareto_wsn.exact.search.state import Rules
from pareto_wsn.exact.steiner.engine import SteinerEngine
from pareto_wsn.exact.sweep.engine import SweepEngine
from pareto_wsn.heuristics.local_search.steering import LocalSearch
from pareto_wsn.ledger.engine import Engine, Member, Once
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Step
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.requirements import Requirements
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.solving.portfolio import Portfolio

ENGINES = ("auto", "milp", "search", "paper")


def members_of(name: str, ledger: Ledger, clock: Clock, seed: int, model: Any) -> list[Member]:
    """A new engine takes one line here, and its own `share` says when it suits."""
    by_flows = name == "auto" and outdoes_the_cover_lp(ledger)

    def has_strong_bound() -> bool:
        return by_flows or any(member.exact and member.share() for member in members)

    listed: list[tuple[str, Callable[[], Member]]] = [
        ("auto milp search", lambda: LocalSearch(ledger, seed)),
        ("auto search", lambda: SearchEngine(ledger, Rules())),
        ("auto", lambda: FlowSearch(ledger)),
        ("auto", lambda: FlowBounds(ledger, seed)),
        ("auto", lambda: SweepEngine(ledger)),
        ("auto", lambda: SteinerEngine(ledger)),
        ("auto milp", lambda: Milp(ledger, clock, model, beside_flows=by_flows)),
        ("auto milp search", lambda: RelaxationEngine(ledger, has_strong_bound)),
    ]
    members = [build() for engines, build in listed if name in engines.split()]
    return members


def check_engine(name: str, instance: Instance, constrained: bool) -> None:
    """Refuse, by name, a rule that the engine cannot honour."""
    if name == "paper":
        from pareto_wsn.exact.milp.paper import check_for_paper

        check_for_paper(instance)
    rules = Requirements.of(instance).names + ["constraints"] * constrained
    if rules and name in ("search", "paper"):
        raise InputError(f"engine {name}: it cannot honour `{'` and `'.join(rules)}`; use auto or milp")


def engine_named(
    name: str, instance: Instance, ledger: Ledger, clock: Clock, seed: int, model: Any = None
) -> Engine:
    """`model` is the Pyomo model that holds a user's rows, if there are any."""
    if name != "paper":
        return Team(name, ledger, clock, seed, model)
    from pareto_wsn.exact.milp.paper_engine import PaperEngine

    return Once(lambda: PaperEngine(ledger, instance, clock))


class Team:
    """A portfolio for each independent part. One for the whole takes over if that leaves steps open."""

    def __init__(self, name: str, ledger: Ledger, clock: Clock, seed: int, model: Any) -> None:
        self._portfolios: list[Portfolio] = []

        def portfolio_for(own: Ledger) -> Portfolio:
            self._portfolios.append(portfolio := Portfolio(own, members_of(name, own, clock, seed, model)))
            return portfolio

        self._parts, self._turns = Parts(ledger, portfolio_for), 0
        self._whole: Engine = Once(lambda: portfolio_for(ledger)) if self._parts else portfolio_for(ledger)
        placements = ledger.placements
        self._scarce = min(filter(None, placements.stock), default=0) < placements.n_sites

    def advance(self, step: Step, clock: Clock) -> None:
        self._turns += 1
        # Scarce stock may rule out every sum of the parts' deployments, so the whole then has turns too.
        by_parts = self._parts and self._parts.is_open() and not (self._scarce and self._turns % 4 == 0)
        (self._parts if by_parts else self._whole).advance(step, clock)

    def method(self) -> str | None:
        """The members that narrowed a gap, with their shares of the time."""
        seconds: Counter[str] = Counter()
        for portfolio in self._portfolios:
            seconds.update(portfolio.seconds())
        shares = [(name, spent / seconds.total()) for name, spent in seconds.most_common() if spent]
        said = ", ".join(f"{name} ({share:.0%})" for name, share in shares if share >= 0.01)
        return f"{len(self._parts)} independent parts, by {said}" if self._parts and said else said or None
