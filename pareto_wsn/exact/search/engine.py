"""The search on bitsets as an engine."""

from functools import cached_property

from pareto_wsn.exact.refuting.engine import Refuter
from pareto_wsn.exact.search.layout import Layout, fits
from pareto_wsn.exact.search.state import Rules
from pareto_wsn.ledger.ledger import Ledger


class SearchEngine(Refuter):
    name = "a search over mixes of types"
    delay = 0.0
    tier = 0.04

    def __init__(self, ledger: Ledger, rules: Rules) -> None:
        super().__init__(ledger, strongest_mixes=rules.strongest_mixes, mixes_together=rules.mixes_together)
        self._core, self._rules = ledger.placements.core, rules

    def suits(self) -> bool:
        return fits(self._core)

    @cached_property
    def searcher(self) -> Layout:
        return Layout(self._core, self._rules)
