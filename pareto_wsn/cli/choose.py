"""The `choose` command."""

from pathlib import Path
from typing import Annotated

import typer

from pareto_wsn.cli.console import Exit, err, out
from pareto_wsn.cli.network_options import NetworkChanges, NetworkFile, network_settings
from pareto_wsn.cli.outputs import refuse_overwriting
from pareto_wsn.errors import InputError


def choose(
    front_file: Annotated[Path, typer.Argument(metavar="FRONT", help="A front file.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Save the plan as .json, .csv or .geojson.")
    ] = None,
    # Amounts stay text until they are validated, so that 0.3 is exactly 0.3.
    budget: Annotated[
        str | None, typer.Option(metavar="COST", help="Take the fewest sensors within this hardware cost.")
    ] = None,
    max_sensors: Annotated[
        int | None, typer.Option(help="Take the cheapest point with at most this many sensors.")
    ] = None,
    max_hops: Annotated[
        int | None, typer.Option(help="Only points within this many hops of the sink.")
    ] = None,
    min_lifetime_days: Annotated[
        float | None, typer.Option(help="Only points whose first battery lasts this long.")
    ] = None,
    max_cut_sensors: Annotated[
        int | None, typer.Option(help="Only points with at most this many sensors that can cut others off.")
    ] = None,
    sensor_cost: Annotated[
        str | None, typer.Option(metavar="COST", help="Add this for each sensor, and take the least total.")
    ] = None,
    overall_cost: Annotated[
        bool, typer.Option("--overall-cost", help="Take the least hardware, installation and battery cost.")
    ] = False,
    network: NetworkFile = None,
    changes: NetworkChanges = None,
) -> None:
    """Pick one point of a front and say why; by default the knee."""
    from collections import Counter

    from pareto_wsn.decide.choosing import NoFitError, Wishes, decide, describe
    from pareto_wsn.files.front import read_front
    from pareto_wsn.files.plan.writing import write_plan

    given = {
        "budget": budget,
        "max_sensors": max_sensors,
        "max_hops": max_hops,
        "min_lifetime_days": min_lifetime_days,
        "max_cut_sensors": max_cut_sensors,
        "sensor_cost": sensor_cost,
        "overall_cost": overall_cost,
        "settings": network_settings(network, changes),
    }
    try:
        wishes = Wishes.from_dict(given)
    except InputError as error:
        faults = (fault.partition(":") for fault in error.faults)
        raise InputError(*(f"--{key.replace('_', '-')}:{cause}" for key, _, cause in faults)) from None
    front = read_front(front_file)
    refuse_overwriting([front_file, network], output)
    try:
        choice = decide(front, wishes)
    except NoFitError as error:
        err.print(str(error))
        raise typer.Exit(Exit.FAULTS) from None
    if output:
        write_plan(choice.point, output, instance=front.instance)
    mix = Counter(sensor.type for sensor in choice.point.sensors)
    parts = ", ".join(f"{mix[kind.name]} {kind.name}" for kind in front.instance.types if mix[kind.name])
    out.print(f"{describe(choice.point)}: {parts}")
    for reason in choice.reasons:
        out.print(reason)
    if output:
        err.print(f"Wrote {output}")
