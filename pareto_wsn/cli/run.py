"""The `run` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pareto_wsn.cli import instance_options as survey
from pareto_wsn.cli import tracing
from pareto_wsn.cli.console import out
from pareto_wsn.cli.interrupts import stop_on_signals
from pareto_wsn.cli.outputs import refuse_overwriting

if TYPE_CHECKING:
    from pareto_wsn.problem.instance import Instance

FILES = ("front.json", "comparison.json", "report.html")
REPORT_SECONDS = 2.0
COMPARISON_SHARE = 0.15
MOST_COMPARISON_SECONDS = 60.0


def run(
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write to.")],
    instance_file: survey.InstanceFile = None,
    seeds: Annotated[int, typer.Option(min=1, max=10_000, help="Runs of NSGA-II.")] = 5,
    time_limit: tracing.TimeLimit = None,
    engine: tracing.EngineName = "auto",
    workers: tracing.Workers = None,
    gap: tracing.Gap = None,
    resume: tracing.Resume = False,
    resume_from: tracing.ResumeFrom = None,
    seed: tracing.Seed = 0,
    tie_seconds: tracing.TieSeconds = 2.0,
    sites: survey.Sites = None,
    targets: survey.Targets = None,
    types: survey.Types = None,
    sink: survey.Sink = None,
    coverage: survey.Coverage = None,
    where: survey.Where = None,
    step: survey.Step = None,
) -> None:
    """Trace the front, compare it with NSGA-II, and write the report."""
    with stop_on_signals() as stop:
        job = tracing.Tracing(time_limit, engine, workers, gap, resume, resume_from, seed, tie_seconds, stop)
        refuse_overwriting([instance_file, sites, targets, types], *(output / name for name in FILES))
        instance = survey.instance_from(
            instance_file,
            sites=sites,
            targets=targets,
            types=types,
            sink=sink,
            coverage=coverage,
            where=where,
            step=step,
        )
        _write_all(job, instance, output, seeds)


def _write_all(job: tracing.Tracing, instance: "Instance", folder: Path, seeds: int) -> None:
    from pareto_wsn.cli.comparison_table import print_comparison
    from pareto_wsn.decide.comparison.compare import compare, compile_kernels
    from pareto_wsn.files.atomic_writing import check_writable
    from pareto_wsn.files.comparison import write_comparison
    from pareto_wsn.report.bundle import vega_bundle
    from pareto_wsn.report.writing import write_report

    paths = [folder / name for name in FILES]
    for path in paths:
        check_writable(path)
    for_report = REPORT_SECONDS + len(instance.sites) / 1000
    for_comparison = min(job.seconds_left() * COMPARISON_SHARE, MOST_COMPARISON_SECONDS)
    front = job.solve(
        instance, paths[0], keep_back=for_report + for_comparison, compilers=[compile_kernels, vega_bundle]
    )
    tracing.print_front(front)
    if job.stop.is_set():
        out.print(f"Wrote {paths[0]}")
        raise typer.Exit(job.exit_status(front))
    seconds = None if job.time_limit is None else max(job.seconds_left() - for_report, 0.2)
    comparison = compare(front, seeds=seeds, time_limit=seconds, stop=job.stop)
    write_comparison(comparison, paths[1])
    if front.points:
        print_comparison(comparison, front)
    write_report(front, paths[2], comparison=comparison)
    out.print(f"Wrote {', '.join(map(str, paths))}")
    raise typer.Exit(job.exit_status(front))
