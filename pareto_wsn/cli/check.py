"""The `check` command."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pareto_wsn.cli.console import Exit, out, print_json
from pareto_wsn.cli.instance_or_front import read_instance_or_front
from pareto_wsn.cli.network_options import NetworkChanges, NetworkFile, network_settings

if TYPE_CHECKING:
    from pareto_wsn.network.analyse import Analysis
    from pareto_wsn.network.distance_to_front import DistanceToFront
    from pareto_wsn.problem.instance import Instance


def check(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE", help="An instance, or a front of it.")],
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The sensors: a table or a map file.")],
    front: Annotated[Path | None, typer.Option(help="Say how far the plan lies from this front.")] = None,
    each: Annotated[bool, typer.Option("--each", help="Add a table with a row for each sensor.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print everything as JSON instead.")] = False,
    network: NetworkFile = None,
    changes: NetworkChanges = None,
) -> None:
    """Verify a plan, and judge it as a network. Exits 1 if it has faults."""
    from pareto_wsn.files.front import read_front
    from pareto_wsn.files.plan.reading import read_plan
    from pareto_wsn.network.analyse import analyse
    from pareto_wsn.network.distance_to_front import distance_to_front, require_same_problem
    from pareto_wsn.problem.verifier import verify
    from pareto_wsn.problem.wording import counted

    settings = network_settings(network, changes)
    problem, solved = read_instance_or_front(instance)
    sensors = read_plan(plan, problem)
    if front is not None:
        solved = read_front(front)
        require_same_problem(solved, problem)
    if faults := verify(problem, sensors):
        if as_json:
            print_json({"format": problem.format, "feasible": False, "faults": faults})
        else:
            out.print(f"The plan is not feasible. It has {counted(len(faults), 'fault')}:")
            out.print("\n".join(f"  {fault}" for fault in faults))
        raise typer.Exit(Exit.FAULTS)
    analysis = analyse(problem, sensors, settings)
    place = None if solved is None else distance_to_front(solved, problem, sensors)
    if as_json:
        print_json(_document(analysis, place))
        return
    _print_summary(analysis, place)
    if each:
        _print_sensors(analysis)


def _document(analysis: "Analysis", place: "DistanceToFront | None") -> dict[str, Any]:
    instance = analysis.network.instance
    document = {
        "format": instance.format,
        "feasible": True,
        "faults": [],
        "count": analysis.network.bought,
        "cost": analysis.overall_cost.hardware,
        "settings": analysis.settings.to_dict(),
        "metrics": analysis.metrics(),
        "sensors": analysis.per_sensor(),
    }
    if instance.currency:
        document["currency"] = instance.currency
    if instance.cover_share is not None:
        document["uncovered_targets"] = list(analysis.network.uncovered)
    if place is not None:
        points = {"cheapest": place.cheapest, "fewest": place.fewest}
        pairs = {key: point and {"count": point.count, "cost": point.cost} for key, point in points.items()}
        document["front"] = {"place": place.place, "lower_bound": place.lower_bound, **pairs}
    return document


def _print_summary(analysis: "Analysis", place: "DistanceToFront | None") -> None:
    from pareto_wsn.network.summary import sections
    from pareto_wsn.problem.wording import count_and_cost

    network = analysis.network
    plan = count_and_cost(network.bought, analysis.overall_cost.hardware, network.instance)
    out.print(f"The plan is feasible: {plan}.")
    for line in _distance_lines(place, network.instance) if place else ():
        out.print(line)
    for heading, lines in sections(analysis).items():
        out.print(f"\n{heading}", style="bold")
        out.print("\n".join(f"  {line}" for line in lines))


def _distance_lines(distance: "DistanceToFront", instance: "Instance") -> Iterator[str]:
    from pareto_wsn.problem.amounts import cost_text, gap_text
    from pareto_wsn.problem.wording import count_and_cost, counted

    cheapest, fewest, cost = distance.cheapest, distance.fewest, distance.cost
    if cheapest is None or fewest is None:
        front = "front" if distance.constrained else "partial front"
        yield f"No point of this {front} is as good in both count and cost."
    elif distance.place == "on":
        yield f"The plan is on the front{'' if cheapest.proven else ', at a point that is not proven'}."
    else:
        for point in [cheapest] if cheapest is fewest else [cheapest, fewest]:
            saved = cost - point.cost
            gains = [f"{cost_text(saved, instance)} ({saved / cost:.1%})"] if saved else []
            gains += [counted(distance.count - point.count, "sensor")] if point.count < distance.count else []
            better = count_and_cost(point.count, point.cost, instance)
            yield f"The front has {better}, saving {' and '.join(gains)}."
    if distance.constrained:
        yield "The front obeys added constraints. They are not stored in it, and the plan may break them."
    elif distance.lower_bound < (cheapest.cost if cheapest else cost):
        least, gap = (
            cost_text(distance.lower_bound, instance),
            gap_text(float(1 - distance.lower_bound / cost)),
        )
        yield (
            f"No deployment of at most {counted(distance.count, 'sensor')} costs less than {least}: "
            f"the plan's gap is {gap}."
        )


def _print_sensors(analysis: "Analysis") -> None:
    from rich.table import Table

    from pareto_wsn.network.summary import figure

    sinks = analysis.network.instance.all_sinks

    def parent(row: dict[str, Any]) -> object:
        if row["parent"] is not None:
            return row["parent"]
        if not row["hops"]:
            return "-"
        return "sink" if len(sinks) == 1 else sinks[row["sink"]].id or f"sink {row['sink']}"

    table = Table("#", "Sensor", "Type", box=None, pad_edge=False)
    for heading in ("Parent", "Hops", "Load", "Days", "Routes", "Cuts off", "Dark"):
        table.add_column(heading, justify="right")
    for row in analysis.per_sensor():
        cells = [
            row["sensor"],
            row["id"] or f"{row['x']:.10g}, {row['y']:.10g}",
            row["type"] + " (installed)" * row.get("installed", False),
            *(parent(row), row["hops"], row["load"]),
            figure(row["battery_days"]) if row.get("battery_days") else "-",
            *(row["disjoint_routes"], len(row["cuts_off"]), len(row["dark_targets"])),
        ]
        table.add_row(*map(str, cells))
    for column in table.columns:
        column.overflow = "fold"  # a narrow terminal must not drop digits
    out.print(f"\nEach sensor, on the {analysis.tree.routing} tree", style="bold")
    out.print(table)
