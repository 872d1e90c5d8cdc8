"""The `run` command."""

from functools import partial
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Annotated

import typer

from pareto_wsn.cli.choose import wishes_from
from pareto_wsn.cli.console import Exit, err, out
from pareto_wsn.cli.instance_options import instance_from
from pareto_wsn.cli.interrupts import stop_on_signals
from pareto_wsn.cli.outputs import refuse_overwriting
from pareto_wsn.cli.report import Budget, MaxSensors
from pareto_wsn.cli.shared_options import taking_options
from pareto_wsn.cli.tracing import Tracing, exit_status

if TYPE_CHECKING:
    from pareto_wsn.decide.comparison.result import Comparison
    from pareto_wsn.decide.front import Front

FILES = ("front.json", "comparison.json", "report.html")
REPORT_SECONDS = 2.0
COMPARISON_SHARE = 0.15
MOST_COMPARISON_SECONDS = 60.0
LEAST_COMPARISON_SHARE = 0.04
LEAST_COMPARISON_SECONDS = 0.2


@taking_options(start=Tracing, read_instance=instance_from)
def run(
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write to.")],
    seeds: Annotated[int, typer.Option(min=0, max=10_000, help="Runs of NSGA-II.")] = 5,
    no_comparison: Annotated[bool, typer.Option("--no-comparison", help="Leave NSGA-II out.")] = False,
    budget: Budget = None,
    max_sensors: MaxSensors = None,
    *,
    start: partial[Tracing],
    read_instance: partial,
) -> None:
    """Trace the front, compare it with NSGA-II, and write the report."""
    paths = front_file, comparison_file, page = [output / name for name in FILES]
    with stop_on_signals() as stop:
        job = start()
        from pareto_wsn.cli.front_table import print_answer, print_front
        from pareto_wsn.files.atomic_writing import check_writable

        refuse_overwriting(read_instance.keywords.values(), *paths)
        instance = read_instance()
        wishes = wishes_from(currency=instance.currency, budget=budget, max_sensors=max_sensors)
        for path in paths:
            check_writable(path)
        seeds = 0 if no_comparison else seeds
        for_report = REPORT_SECONDS + len(instance.sites) / 1000
        for_comparison = min(job.seconds_left() * COMPARISON_SHARE, MOST_COMPARISON_SECONDS) if seeds else 0
        front = job.solve(instance, front_file, stop, keep_back=for_report + for_comparison)
        print_front(front)
        if front.points and (budget is not None or max_sensors is not None):
            print_answer(front, wishes)
        if stop.is_set():
            out.print(f"Wrote {front_file}")
            raise typer.Exit(Exit.INTERRUPTED)
        comparison = None
        if seeds and front.status != "infeasible":
            comparison = _compare(job, front, seeds, comparison_file, stop, keep_back=for_report)
        else:
            paths.remove(comparison_file)
            if comparison_file.exists():
                err.print(f"note: {comparison_file} is of an earlier run")
        from pareto_wsn.report.writing import write_report

        write_report(front, page, comparison=comparison, budget=wishes.budget, max_sensors=wishes.max_sensors)
    out.print(f"Wrote {', '.join(map(str, paths))}")
    raise typer.Exit(exit_status(front, stop))


def _compare(
    job: Tracing, front: "Front", seeds: int, path: Path, stop: Event, keep_back: float
) -> "Comparison":
    from pareto_wsn.cli.comparison_table import print_comparison
    from pareto_wsn.decide.comparison.compare import compare, compile_kernels
    from pareto_wsn.files.comparison import write_comparison

    job.prepare([compile_kernels], stop)
    seconds = job.time_limit
    if seconds is not None:
        seconds = max(
            job.seconds_left() - keep_back, seconds * LEAST_COMPARISON_SHARE, LEAST_COMPARISON_SECONDS
        )
    comparison = compare(front, seeds=seeds, time_limit=seconds, stop=stop)
    write_comparison(comparison, path)
    if front.points:
        print_comparison(comparison, front)
    return comparison
