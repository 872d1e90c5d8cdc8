"""The `compare` command."""

from pathlib import Path
from typing import Annotated

import typer

from pareto_wsn.cli.console import Exit, err
from pareto_wsn.cli.interrupts import stop_on_signals
from pareto_wsn.cli.outputs import clear_stdout_for, refuse_overwriting
from pareto_wsn.cli.progress import prepare_kernels


def compare(
    front_file: Annotated[Path, typer.Argument(metavar="FRONT", help="A front file.")],
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The comparison file.")] = None,
    seeds: Annotated[int, typer.Option(min=0, max=10_000, help="Runs of each variant.")] = 5,
    first_seed: Annotated[int, typer.Option(min=0, help="The seeds count up from this one.")] = 1,
    variant: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="tuned (the default) or textbook; repeatable.")
    ] = None,
    population: Annotated[int, typer.Option(help="Deployments in each generation.")] = 40,
    evaluations: Annotated[
        int | None, typer.Option(help="Each run's budget; 1000 unless --seconds is given.")
    ] = None,
    seconds: Annotated[float | None, typer.Option(help="Each run's budget in time.")] = None,
    time_limit: Annotated[float | None, typer.Option(help="Seconds for all runs together.")] = None,
    workers: Annotated[int | None, typer.Option(help="Runs at a time; by default two.")] = None,
    deployments: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Verify and score these too (alone with --seeds 0); repeatable."),
    ] = None,
    merged: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the front with any better points found.")
    ] = None,
) -> None:
    """Run NSGA-II on a front's instance, and score it against the front."""
    from pareto_wsn.cli.comparison_table import print_comparison
    from pareto_wsn.decide.comparison import compare as comparing
    from pareto_wsn.decide.comparison.merging import merge, require_mergeable
    from pareto_wsn.files.atomic_writing import check_writable
    from pareto_wsn.files.comparison import write_comparison
    from pareto_wsn.files.front import read_front, write_front
    from pareto_wsn.files.plan.reading import read_deployments

    clear_stdout_for(output, merged)
    front = read_front(front_file)
    if merged:
        require_mergeable(front)
    others = {str(path): read_deployments(path, front.instance) for path in deployments or ()}
    refuse_overwriting([front_file, merged, *(deployments or ())], output)
    for path in filter(None, (output, merged)):
        check_writable(path)
    with stop_on_signals() as stop, err.status("NSGA-II: starting") as status:
        prepare_kernels([comparing.compile_kernels] if seeds else [], stop)
        if stop.is_set():
            raise typer.Exit(Exit.INTERRUPTED)
        comparison = comparing.compare(
            front,
            seeds=range(first_seed, first_seed + seeds),
            variants=variant or "tuned",
            population=population,
            evaluations=evaluations,
            seconds=seconds,
            time_limit=time_limit,
            workers=workers,
            deployments=others,
            on_progress=lambda done, total: status.update(f"NSGA-II: {done} of {total} runs done"),
            stop=stop,
        )
        if stop.is_set() and not comparison.runs:
            raise typer.Exit(Exit.INTERRUPTED)  # nothing is worth replacing an earlier file for
        if output:
            write_comparison(comparison, output)
        if merged:
            write_front(merge(front, comparison), merged)
    print_comparison(comparison, front, offer_merge=merged is None)
    for path in filter(None, (output, merged)):
        err.print(f"Wrote {path}")
    if stop.is_set():
        raise typer.Exit(Exit.INTERRUPTED)
