"""How large an input may be. Each limit is checked before the memory that it guards is allocated."""

from decimal import Decimal

from pareto_wsn.errors import InputError

FILE_BYTES = 256_000_000
NESTING = 32
ROWS = 2_000_000
CELLS = 50_000_000
SITES = 250_000
TARGETS = 250_000
TYPES = 100
SINKS = 10_000
WALL_SEGMENTS = 500_000
LISTED_PAIRS = 5_000_000
COVER_PAIRS = 250_000_000
LINK_PAIRS = 250_000_000
AREA_CELLS = 25_000_000
LENGTH = 1e15
KILOMETRES_FROM_SINK = 500
COST = Decimal("1e18")
COST_PLACES = 24
COST_STEPS = 10**13  # times SITES, a deployment's price still fits in 64 bits


def excess(amount: float, limit: int, what: str) -> str | None:
    """The fault to report if `amount` of `what` is past the limit."""
    if amount <= limit:
        return None
    shown = f"{amount:,.0f}" if amount < 1e15 else f"{amount:.3g}"
    return f"{shown} {what} exceed the limit of {limit:,}"


def enforce(amount: float, limit: int, what: str, *, where: str, advice: str = "") -> None:
    if fault := excess(amount, limit, what):
        raise InputError(f"{where}: {fault}" + (f"; {advice}" if advice else ""))
