"""Small phrases that messages share."""

from pareto_wsn.problem.instance import Instance


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def route_end(instance: Instance) -> str:
    """Where routes may end."""
    sinks = instance.all_sinks
    ends = ["the sink" if len(sinks) == 1 else "a sink"] if sinks else []
    return " or ".join(ends + ["a gateway"] * any(kind.gateway for kind in instance.types))
