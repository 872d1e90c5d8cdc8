"""The `choose` command."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pareto_wsn.cli.console import Exit, err, out
from pareto_wsn.cli.network_options import NetworkChanges, NetworkFile, amount_from, network_settings
from pareto_wsn.cli.outputs import PLAN_FORMATS, clear_stdout_for, refuse_overwriting
from pareto_wsn.errors import InputError

if TYPE_CHECKING:
    from pareto_wsn.decide.choosing import Wishes
    from pareto_wsn.problem.front import FrontData, Point


def choose(
    front_file: Annotated[Path, typer.Argument(metavar="FRONT", help="A front file.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help=f"Save the plan as {PLAN_FORMATS}.")
    ] = None,
    # Amounts stay text until they are validated, so that 0.3 is exactly 0.3.
    budget: Annotated[
        str | None, typer.Option(metavar="COST", help="Take the fewest sensors within this hardware cost.")
    ] = None,
    max_sensors: Annotated[
        int | None, typer.Option(help="Take the cheapest point with at most this many sensors.")
    ] = None,
    max_hops: Annotated[
        int | None, typer.Option(help="Only points within this many hops of a sink or a gateway.")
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
    """Pick one point of a front and say why; by default the best balance of count and cost."""
    from pareto_wsn.decide.choosing import NoFitError, decide
    from pareto_wsn.files.front import read_front
    from pareto_wsn.files.plan.writing import write_plan
    from pareto_wsn.network.graph import Network
    from pareto_wsn.network.summary import uncovered_lines

    clear_stdout_for(output)
    settings = network_settings(network, changes)
    front = read_front(front_file)
    wishes = wishes_from(
        currency=front.instance.currency,
        budget=budget,
        max_sensors=max_sensors,
        max_hops=max_hops,
        min_lifetime_days=min_lifetime_days,
        max_cut_sensors=max_cut_sensors,
        sensor_cost=sensor_cost,
        overall_cost=overall_cost,
        settings=settings,
    )
    refuse_overwriting([front_file, network], output)
    try:
        choice = decide(front, wishes)
    except NoFitError as error:
        err.print(str(error))
        raise typer.Exit(Exit.FAULTS) from None
    if output:
        write_plan(choice.point, output, instance=front.instance)
    uncovered = uncovered_lines(Network.of(front.instance, choice.point.sensors))
    for line in (_headline(front, choice.point), *choice.reasons, *uncovered):
        out.print(line)
    if warning := _fragility(front, choice.point):
        err.print(f"note: {warning}")
    if output:
        err.print(f"Wrote {output}")


def wishes_from(*, currency: str | None = None, **given: Any) -> "Wishes":
    """From options of the same names, which the errors name. `currency` is the instance's, if it is known."""
    from pareto_wsn.decide.choosing import Wishes

    def flag(key: str) -> str:
        return f"--{key.replace('_', '-')}"

    for key in ("budget", "sensor_cost"):
        if isinstance(given.get(key), str):
            given[key] = amount_from(given[key], flag(key), currency)
    try:
        return Wishes.from_dict(given)
    except InputError as error:
        faults = (fault.partition(":") for fault in error.faults)
        raise InputError(*(f"{flag(key)}:{cause}" for key, _, cause in faults)) from None


def _headline(front: "FrontData", point: "Point") -> str:
    from pareto_wsn.decide.choosing import describe

    mix = Counter(sensor.type for sensor in point.sensors)
    parts = ", ".join(f"{mix[kind.name]} {kind.name}" for kind in front.instance.types if mix[kind.name])
    return f"{describe(front, point)}: {parts or 'nothing needs to be bought'}"


def _fragility(front: "FrontData", point: "Point") -> str | None:
    from pareto_wsn.decide.choosing import describe
    from pareto_wsn.decide.safety import safer_point, worst_loss
    from pareto_wsn.problem.wording import counted

    if (safer := safer_point(front, point)) is None:
        return None
    dark, fewer = (worst_loss(front.instance, plan.sensors).dark for plan in (point, safer))
    return (
        f"its worst single failure leaves {counted(dark, 'target')} dark; the nearest safer point is "
        f"{describe(front, safer)}, where that is {fewer:,}"
    )
