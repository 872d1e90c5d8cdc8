"""Costs and gaps as text, the same in the terminal and on a page."""

import math
from decimal import Decimal

from pareto_wsn.problem.instance import Instance


def gap_text(gap: float) -> str:
    """Rounded up, so that an open gap never reads as closed."""
    return f"{max(math.ceil(round(gap * 1000, 9)), gap > 0) / 10:g}%"


def with_currency(amount: str, currency: str | None) -> str:
    """A sign goes before the amount, and a code or a word after it."""
    if not currency:
        return amount
    return f"{amount} {currency}" if currency.rstrip(".")[-1:].isalpha() else f"{currency}{amount}"


def cost_text(amount: Decimal, instance: Instance) -> str:
    return with_currency(f"{amount:f}", instance.currency)
