"""The `front` command."""

from pathlib import Path
from typing import Annotated

import typer

from pareto_wsn.cli import instance_options as survey
from pareto_wsn.cli import tracing
from pareto_wsn.cli.console import out
from pareto_wsn.cli.interrupts import stop_on_signals
from pareto_wsn.cli.outputs import refuse_overwriting


def front(
    output: Annotated[Path, typer.Option("--output", "-o", help="The front file to write.")],
    instance_file: survey.InstanceFile = None,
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
    """Trace the front of cost against sensor count."""
    with stop_on_signals() as stop:
        job = tracing.Tracing(time_limit, engine, workers, gap, resume, resume_from, seed, tie_seconds, stop)
        refuse_overwriting([instance_file, sites, targets, types], output)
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
        result = job.solve(instance, output)
    tracing.print_front(result)
    out.print(f"Wrote {output}")
    raise typer.Exit(job.exit_status(result))
