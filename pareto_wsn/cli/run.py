"""The `run` command."""

from functools import partial
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Annotated

import typer

from pareto_wsn.cli.console import out
from pareto_wsn.cli.instance_options import instance_from
from pareto_wsn.cli.interrupts import stop_on_signals
from pareto_wsn.cli.outputs import refuse_overwriting
from pareto_wsn.cli.shared_options import taking_options
from pareto_wsn.cli.tracing import Tracing, exit_status, print_front

if TYPE_CHECKING:
    from pareto_wsn.problem.instance import Instance

FILES = ("front.json", "comparison.json", "report.html")
REPORT_SECONDS = 2.0
COMPARISON_SHARE = 0.15
MOST_COMPARISON_SECONDS = 60.0


@taking_options(start=Tracing, read_instance=instance_from)
def run(
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write to.")],
    seeds: Annotated[int, typer.Option(min=1, max=10_000, help="Runs of NSGA-II.")] = 5,
    *,
    start: partial[Tracing],
    read_instance: partial,
) -> None:
    """Trace the front, compare it with NSGA-II, and write the report."""
    paths = [output / name for name in FILES]
    with stop_on_signals() as stop:
        job = start()
        refuse_overwriting(read_instance.keywords.values(), *paths)
        _write_all(job, read_instance(), paths, seeds, stop)


def _write_all(job: Tracing, instance: "Instance", paths: list[Path], seeds: int, stop: Event) -> None:
    from pareto_wsn.cli.comparison_table import print_comparison
    from pareto_wsn.decide.comparison.compare import compare, compile_kernels
    from pareto_wsn.files.atomic_writing import check_writable
    from pareto_wsn.files.comparison import write_comparison
    from pareto_wsn.report.bundle import vega_bundle
    from pareto_wsn.report.writing import write_report

    for path in paths:
        check_writable(path)
    for_report = REPORT_SECONDS + len(instance.sites) / 1000
    for_comparison = min(job.seconds_left() * COMPARISON_SHARE, MOST_COMPARISON_SECONDS)
    front = job.solve(instance, paths[0], stop, for_report + for_comparison, [compile_kernels, vega_bundle])
    print_front(front)
    if stop.is_set():
        out.print(f"Wrote {paths[0]}")
        raise typer.Exit(exit_status(front, stop))
    seconds = None if job.time_limit is None else max(job.seconds_left() - for_report, 0.2)
    comparison = compare(front, seeds=seeds, time_limit=seconds, stop=stop)
    write_comparison(comparison, paths[1])
    if front.points:
        print_comparison(comparison, front)
    write_report(front, paths[2], comparison=comparison)
    out.print(f"Wrote {', '.join(map(str, paths))}")
    raise typer.Exit(exit_status(front, stop))
