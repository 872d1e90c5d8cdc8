"""The `harden` command."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pareto_wsn.cli.console import Exit, err, out
from pareto_wsn.cli.instance_options import instance_from
from pareto_wsn.cli.interrupts import stop_on_signals
from pareto_wsn.cli.outputs import refuse_overwriting

if TYPE_CHECKING:
    from pareto_wsn.network.hardening import Hardening


def harden(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE", help="JSON or TOML.")],
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A feasible plan: JSON, CSV or GeoJSON.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The hardened plan: .json, .csv or .geojson.")
    ] = None,
    time_limit: Annotated[float, typer.Option(help="Seconds for the whole command.")] = 60,
) -> None:
    """Add the cheapest sensors that keep a plan connected after any one failure."""
    started = time.monotonic()
    from pareto_wsn.files.plan.writing import check_plan_path, read_plan, write_plan
    from pareto_wsn.network import hardening
    from pareto_wsn.network.summary import hardening_lines

    problem = instance_from(instance)
    sensors = read_plan(plan, problem)
    refuse_overwriting([instance], output)
    if output is not None:
        check_plan_path(output)
    if time_limit > 0:
        time_limit = max(time_limit - (time.monotonic() - started), 0)
    with stop_on_signals() as stop:
        with err.status("Hardening; Ctrl-C keeps the best so far"):
            result = hardening.harden(problem, sensors, time_limit=time_limit, stop=stop)
        if output is not None and result.sensors is not None:
            write_plan(result.sensors, output, instance=problem)
            err.print(f"Wrote {output}")
    out.print("\n".join(hardening_lines(problem, result)))
    raise typer.Exit(Exit.INTERRUPTED if stop.is_set() else _status(result))


def _status(result: "Hardening") -> Exit:
    if result.status == "infeasible":
        return Exit.INFEASIBLE
    return Exit.FAULTS if result.sensors is None else Exit.DONE
