"""The `study` command."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pareto_wsn.cli.console import Exit, err, out
from pareto_wsn.cli.instance_options import printed_notes
from pareto_wsn.cli.interrupts import stop_on_signals

if TYPE_CHECKING:
    import pandas as pd

    from pareto_wsn.study.running import StudyProgress

MOST_PRICES = 60


def study(
    study_file: Annotated[Path, typer.Argument(metavar="STUDY", help="A study file, in TOML.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder; what it holds is not redone.")],
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Use this Dask scheduler, not a local cluster.")
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(min=1, help="Most jobs at once on the local cluster; by default all that fit."),
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="PATTERN", help="Run only the instances named like 'f10-*'; repeatable."),
    ] = None,
) -> None:
    """Solve many instances and sweeps on Dask, into one table and one report."""
    with stop_on_signals() as stop, printed_notes(), _Display().shown() as display:
        from pareto_wsn.study.running import REPORT, run_study

        frame = run_study(
            study_file,
            output,
            scheduler=scheduler,
            workers=workers,
            only=only or (),
            on_progress=display.update,
            stop=stop,
        )
    statuses = ", ".join(f"{count:,} {status}" for status, count in frame.status.value_counts().items())
    out.print(f"{len(frame):,} job{'' if len(frame) == 1 else 's'}: {statuses}")
    _print_prices(frame, output)
    if stop.is_set():
        err.print(
            f"Interrupted. What is finished is in {output / 'results.csv'}; run the command again to go on."
        )
        raise typer.Exit(Exit.INTERRUPTED)
    err.print(f"Wrote {output / 'results.csv'} and {output / REPORT}")
    if display.failed:
        raise typer.Exit(Exit.FAULTS)


def _print_prices(frame: "pd.DataFrame", output: Path) -> None:
    from rich import box
    from rich.table import Column, Table

    from pareto_wsn.study.prices import prices_of
    from pareto_wsn.study.store import Store

    sweep = Store(output).index().sweep
    if not (prices := prices_of(frame, sweep)):
        return
    words = (Column(heading, overflow="fold") for heading in ("instance", *sweep))
    figures = (Column(heading, justify="right") for heading in ("sensors", "cheapest"))
    table = Table(*words, *figures, "beyond the first", box=box.SIMPLE_HEAD, show_edge=False, padding=0)
    for price in prices[:MOST_PRICES]:
        count = "-" if price.count is None else str(price.count)
        name = price.instance if price.first else ""
        table.add_row(name, *price.values, count, price.cost_text, price.extra_text)
    out.print(table)
    if len(prices) > MOST_PRICES:
        out.print(f"The other {len(prices) - MOST_PRICES:,} are under `extra_cost` in results.csv.")


class _Display:
    """A line for each job that ends and, on a terminal, a bar below them."""

    def __init__(self) -> None:
        from rich import progress

        columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn())
        self._bar = progress.Progress(
            "{task.description}", *columns, console=err, transient=True, disable=not err.is_terminal
        )
        self._task = self._bar.add_task("Reading the instances", total=None)
        self.failed = 0

    @contextmanager
    def shown(self) -> Iterator["_Display"]:
        with self._bar:
            yield self

    def update(self, progress: "StudyProgress") -> None:
        self.failed = progress.failed
        doing = "Writing the report" if progress.done == progress.total else "Solving"
        self._bar.update(self._task, description=doing, completed=progress.done, total=progress.total)
        if progress.latest:
            err.print(f"[{progress.done}/{progress.total}] {progress.latest}")
        elif progress.capacity is None:
            err.print(f"Jobs: {progress.total - progress.reused:,} to do, {progress.reused:,} already done")
        elif progress.capacity:
            err.print(
                f"Running {progress.capacity:,} at a time; a worker's first job loads or compiles kernels"
            )
        else:
            err.print("The cluster has no workers; waiting for one")
