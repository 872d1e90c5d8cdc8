"""The price of a swept value: what its cheapest deployment costs beyond that of the first value."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import pandas as pd

from pareto_wsn.problem.amounts import with_currency
from pareto_wsn.problem.record import plain
from pareto_wsn.study.summaries import solves
from pareto_wsn.study.sweeps import label_of, value_text

_WITHOUT_A_COST = {
    "infeasible": "no deployment exists",
    "partial": "no deployment found in the time",
    "failed": "failed",
    "pending": "not solved yet",
}


@dataclass(frozen=True)
class Price:
    """One case, by the best that any of its solves found. The true `extra` lies from `low` to `high`."""

    instance: str
    label: str
    values: tuple[str, ...]  # one for each swept key
    first: bool  # the case that the instance's others are set against
    status: str
    count: int | None
    cost: float | None
    bound: float | None
    currency: str | None
    extra: float | None = None
    low: float | None = None
    high: float | None = None

    @property
    def cost_text(self) -> str:
        return "-" if self.cost is None else self._money(self.cost)

    @property
    def extra_text(self) -> str:
        if self.cost is None:
            return _WITHOUT_A_COST[self.status]
        if self.first:
            return "baseline"
        if self.extra is None or self.low is None or self.high is None:
            return "no baseline to set it against"
        text, baseline = self._signed(self.extra), self.cost - self.extra
        if self.extra and baseline > 0:
            text += f" ({self.extra / baseline:+.1%})"
        if self.low != self.high:
            text += f"; not proven, between {self._signed(self.low)} and {self._signed(self.high)}"
        return text

    def _money(self, amount: float) -> str:
        return with_currency(f"{plain(Decimal(repr(amount))):,f}", self.currency)

    def _signed(self, amount: float) -> str:
        return ("-" if amount < 0 else "+") + self._money(abs(amount))


def prices_of(frame: pd.DataFrame, sweep: Sequence[str]) -> list[Price]:
    """A price for each case, in the table's order. With no sweep there is none."""
    prices: list[Price] = []
    if not sweep:
        return prices
    cases: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for row in solves(frame).to_dict("records"):
        cases.setdefault((row["instance"], label_of(row, sweep)), []).append(row)
    baselines: dict[str, Price] = {}
    for (instance, _), rows in cases.items():
        price = _on_its_own(rows, sweep, first=instance not in baselines)
        first = baselines.setdefault(instance, price)
        extra = _less(price.cost, first.cost)
        low, high = (
            (extra, extra)
            if price.first
            else (_less(price.bound, first.cost), _less(price.cost, first.bound))
        )
        prices.append(replace(price, extra=extra, low=low, high=high))
    return prices


def _on_its_own(rows: list[dict[str, Any]], sweep: Sequence[str], *, first: bool) -> Price:
    statuses = {row["status"] for row in rows}
    status = next(name for name in ("optimal", *_WITHOUT_A_COST) if name in statuses)
    found = [(row["cheapest_cost"], row["cheapest_count"]) for row in rows if pd.notna(row["cheapest_cost"])]
    cost, count = min(found, default=(None, None))
    bound = max((row["cost_bound"] for row in rows if pd.notna(row["cost_bound"])), default=0.0)
    currency = next((row["currency"] for row in rows if pd.notna(row["currency"])), None)
    values = tuple(value_text(key, rows[0][key]) for key in sweep)
    case = (rows[0]["instance"], label_of(rows[0], sweep), values, first)
    return Price(*case, status, count, cost, bound if found else None, currency)


def _less(amount: float | None, other: float | None) -> float | None:
    """In decimals, so that 0.3 less 0.1 is 0.2."""
    return None if amount is None or other is None else float(Decimal(repr(amount)) - Decimal(repr(other)))
