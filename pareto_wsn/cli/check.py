"""The `check` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pareto_wsn.cli.console import Exit, out
from pareto_wsn.cli.instance_options import instance_from
from pareto_wsn.cli.network_options import NetworkChanges, NetworkFile, network_settings

if TYPE_CHECKING:
    from pareto_wsn.network.analyse import Analysis
    from pareto_wsn.network.distance_to_front import DistanceToFront


def check(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE", help="JSON or TOML.")],
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The sensors: JSON, CSV or GeoJSON.")],
    front: Annotated[Path | None, typer.Option(help="Say how far the plan lies from this front.")] = None,
    each: Annotated[bool, typer.Option("--each", help="Add a table with a row for each sensor.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print everything as JSON instead.")] = False,
    network: NetworkFile = None,
    changes: NetworkChanges = None,
) -> None:
    """Verify a plan, and judge it as a network. Exits 1 if it has faults."""
    from pareto_wsn.files.atomic_writing import to_json
    from pareto_wsn.files.front import read_front
    from pareto_wsn.files.plan.writing import read_plan
    from pareto_wsn.network.analyse import analyse
    from pareto_wsn.network.distance_to_front import distance_to_front, require_same_problem
    from pareto_wsn.network.summary import counted
    from pareto_wsn.problem.verifier import verify

    settings = network_settings(network, changes)
    problem = instance_from(instance)
    sensors = read_plan(plan, problem)
    solved = None if front is None else read_front(front)
    if solved is not None:
        require_same_problem(solved, problem)
    if faults := verify(problem, sensors):
        if as_json:
            typer.echo(to_json({"format": 1, "feasible": False, "faults": faults}, indent=2))
        else:
            out.print(f"The plan is not feasible. It has {counted(len(faults), 'fault')}:")
            out.print("\n".join(f"  {fault}" for fault in faults))
        raise typer.Exit(Exit.FAULTS)
    analysis = analyse(problem, sensors, settings)
    place = None if solved is None else distance_to_front(solved, problem, sensors)
    if as_json:
        typer.echo(to_json(_document(analysis, place), indent=2))
        return
    _print_summary(analysis, place)
    if each:
        _print_sensors(analysis)


def _document(analysis: "Analysis", place: "DistanceToFront | None") -> dict[str, Any]:
    document = {
        "format": 1,
        "feasible": True,
        "faults": [],
        "count": len(analysis.network.sensors),
        "cost": analysis.overall_cost.hardware,
        "settings": analysis.settings.to_dict(),
        "metrics": analysis.metrics(),
        "sensors": analysis.per_sensor(),
    }
    if place is not None:
        points = {"cheapest": place.cheapest, "fewest": place.fewest}
        pairs = {key: point and {"count": point.count, "cost": point.cost} for key, point in points.items()}
        document["front"] = {"place": place.place, "lower_bound": place.lower_bound, **pairs}
    return document


def _print_summary(analysis: "Analysis", place: "DistanceToFront | None") -> None:
    from pareto_wsn.network.summary import counted, distance_lines, sections

    sensors = counted(len(analysis.network.sensors), "sensor")
    out.print(f"The plan is feasible: {sensors} at {analysis.overall_cost.hardware:f}.")
    for line in distance_lines(place) if place else ():
        out.print(line)
    for heading, lines in sections(analysis).items():
        out.print(f"\n{heading}", style="bold")
        out.print("\n".join(f"  {line}" for line in lines))


def _print_sensors(analysis: "Analysis") -> None:
    from rich.table import Table

    from pareto_wsn.network.summary import figure

    table = Table("#", "Sensor", "Type", box=None, pad_edge=False)
    for heading in ("Parent", "Hops", "Load", "Days", "Routes", "Cuts off", "Dark"):
        table.add_column(heading, justify="right")
    for row in analysis.per_sensor():
        cells = [
            *(row["sensor"], row["id"] or f"{row['x']:.10g}, {row['y']:.10g}", row["type"]),
            *("sink" if row["parent"] is None else row["parent"], row["hops"], row["load"]),
            *(
                figure(row["battery_days"]),
                row["disjoint_routes"],
                len(row["cuts_off"]),
                len(row["dark_targets"]),
            ),
        ]
        table.add_row(*map(str, cells))
    for column in table.columns:
        column.overflow = "fold"  # a narrow terminal must not drop digits
    out.print(f"\nEach sensor, on the {analysis.settings.routing} tree", style="bold")
    out.print(table)
