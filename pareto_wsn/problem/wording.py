"""Small phrases that messages share."""

from decimal import Decimal

from pareto_wsn.problem.amounts import cost_text
from pareto_wsn.problem.instance import Instance


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def count_and_cost(count: int, cost: Decimal, instance: Instance) -> str:
    return f"{counted(count, 'sensor')} at {cost_text(cost, instance)}"


def route_end(instance: Instance) -> str:
    """Where routes may end."""
    sinks = instance.all_sinks
    ends = ["the sink" if len(sinks) == 1 else "a sink"] if sinks else []
    return " or ".join(ends + ["a gateway"] * any(kind.gateway for kind in instance.types))
