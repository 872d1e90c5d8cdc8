"""The `harden` command."""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pareto_wsn.cli.console import Exit, err, out
from pareto_wsn.cli.instance_or_front import read_instance_or_front
from pareto_wsn.cli.interrupts import stop_on_signals
from pareto_wsn.cli.outputs import PLAN_FORMATS, clear_stdout_for, refuse_overwriting

if TYPE_CHECKING:
    from pareto_wsn.network.hardening import Hardening
    from pareto_wsn.problem.instance import Instance


def harden(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE", help="An instance, or a front of it.")],
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A feasible plan: a table or a map file.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help=f"The hardened plan: {PLAN_FORMATS}.")
    ] = None,
    time_limit: Annotated[float, typer.Option(help="Seconds for the whole command.")] = 60,
) -> None:
    """Add the cheapest sensors that keep a plan connected after any one failure."""
    started = time.monotonic()
    from pareto_wsn.files.plan.reading import read_plan
    from pareto_wsn.files.plan.writing import check_plan_path, write_plan
    from pareto_wsn.network import hardening

    clear_stdout_for(output)
    problem, front = read_instance_or_front(instance)
    sensors = read_plan(plan, problem)
    refuse_overwriting([instance], output)
    if output is not None:
        check_plan_path(output, problem)
    if time_limit > 0:
        time_limit = max(time_limit - (time.monotonic() - started), 0)
    with stop_on_signals() as stop:
        with err.status("Hardening; Ctrl-C keeps the best so far"):
            result = hardening.harden(problem, sensors, time_limit=time_limit, stop=stop)
        if output is not None and result.sensors is not None:
            write_plan(result.sensors, output, instance=problem)
            err.print(f"Wrote {output}")
    out.print("\n".join(_lines(problem, result)))
    if front is not None and front.constrained and result.added:
        err.print(
            "note: the front's own constraints are not stored in it, so the added sensors may break them"
        )
    raise typer.Exit(Exit.INTERRUPTED if stop.is_set() else _status(result))


def _lines(instance: "Instance", result: "Hardening") -> Iterator[str]:
    from pareto_wsn.problem.amounts import cost_text, gap_text
    from pareto_wsn.problem.deployment import cost_of
    from pareto_wsn.problem.sensor import label
    from pareto_wsn.problem.wording import count_and_cost, counted

    cost, bound = result.added_cost, result.lower_bound
    if bound is None:
        yield "The plan cannot be hardened:"
        yield from (f"  {reason}" for reason in result.reasons)
    elif result.added is None or result.sensors is None or cost is None:
        least = cost_text(bound, instance)
        yield f"No hardening was found in time, nor ruled out. None costs less than {least}."
    elif not result.added:
        yield "The plan has no cut sensor, so it needs nothing more."
    else:
        yield f"Add {counted(len(result.added), 'sensor')} for {cost_text(cost, instance)}:"
        yield from (f"  {sensor.type} {label(sensor)}" for sensor in result.added)
        whole = count_and_cost(len(result.sensors), cost_of(instance, result.sensors), instance)
        yield f"That makes {whole}."
        if result.status == "optimal":
            yield "No cheaper hardening exists."
        else:
            least, gap = cost_text(bound, instance), gap_text(float(1 - bound / cost))
            yield f"It is not proven cheapest: none costs less than {least}, a gap of {gap}."


def _status(result: "Hardening") -> Exit:
    if result.status == "infeasible":
        return Exit.INFEASIBLE
    return Exit.FAULTS if result.sensors is None else Exit.DONE
