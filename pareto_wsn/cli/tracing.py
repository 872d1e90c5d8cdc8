"""What `front` and `run` share: options, the solve with its file kept current, and the table."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from pareto_wsn.cli.console import Exit, err, out
from pareto_wsn.cli.progress import Progress, prepare_kernels

if TYPE_CHECKING:
    from pareto_wsn.decide.front import Front
    from pareto_wsn.problem.instance import Instance

EXIT_SECONDS = 0.7  # for starting Python, writing the file and leaving
LEAST_SECONDS = 0.3  # even if start-up has eaten a very short limit, there is time to find something


@dataclass
class Tracing:
    """One command's solve, whose fields are its options. Its clock starts when it is made."""

    time_limit: Annotated[
        float | None, Option(help="Seconds for the whole command; by default no limit.")
    ] = None
    engine: Annotated[str, Option(help="auto, milp, search or paper.")] = "auto"
    workers: Annotated[int | None, Option(help="Threads; by default one for each core.")] = None
    gap: Annotated[float | None, Option(help="Stop once every gap is below this share, such as 0.05.")] = None
    resume: Annotated[bool, Option("--resume", help="Continue from the front file, if it is there.")] = False
    resume_from: Annotated[Path | None, Option(metavar="FRONT", help="Continue from this front file.")] = None
    seed: Annotated[int, Option(help="Seed of the local search.")] = 0
    tie_seconds: Annotated[float, Option(help="Most seconds spent choosing among equal deployments.")] = 2.0

    def __post_init__(self) -> None:
        self._started = time.monotonic()
        from pareto_wsn.solving.solve import check_options

        check_options(self.time_limit, self.engine, self.workers, self.gap, self.seed, self.tie_seconds)

    def seconds_left(self) -> float:
        limit = math.inf if self.time_limit is None else self.time_limit
        return max(limit - (time.monotonic() - self._started), 0.0)

    def solve(
        self,
        instance: "Instance",
        output: Path,
        stop: threading.Event,
        keep_back: float = 0.0,
        compilers: Sequence[Callable[[], object]] = (),
    ) -> "Front":
        """Solve, writing the front each time it improves. `keep_back` seconds are left for what follows."""
        from pareto_wsn.files.atomic_writing import check_writable, is_stream
        from pareto_wsn.files.front import read_front, write_front
        from pareto_wsn.solving.solve import compile_kernels, solve

        check_writable(output)
        existed = output.exists() and not is_stream(output)
        source = self.resume_from or (output if self.resume and existed else None)
        earlier = read_front(source) if source else None
        if self.resume and not source:
            err.print(f"note: there is no {output} to resume from, so this run starts afresh")
        own = [] if self.engine == "paper" else [compile_kernels]
        self._started += prepare_kernels([*own, *compilers], stop)
        limit = self.time_limit
        if limit:
            left = self.seconds_left()
            left -= min(keep_back + EXIT_SECONDS, left / 2)
            limit = max(left, min(limit, LEAST_SECONDS))

        with Progress(limit) as progress:

            def save(front: "Front") -> None:
                progress.show(front)
                # An earlier result is not given up for an empty one; a pipe or device takes one front only.
                if not is_stream(output) and (front.points or not existed):
                    write_front(front, output)

            front = solve(
                instance,
                time_limit=limit,
                engine=self.engine,
                workers=self.workers,
                gap=self.gap,
                resume=earlier,
                seed=self.seed,
                tie_seconds=self.tie_seconds,
                on_progress=save,
                stop=stop,
            )
        if stop.is_set() and not front.points and front.status == "partial" and existed:
            err.print(f"note: nothing was found before the interrupt, so {output} is left as it was")
            raise typer.Exit(Exit.INTERRUPTED)
        write_front(front, output)
        return front


def exit_status(front: "Front", stop: threading.Event) -> Exit:
    if stop.is_set():
        return Exit.INTERRUPTED
    if front.status == "infeasible":
        return Exit.INFEASIBLE
    return Exit.BROKEN if front.run and front.run.failures and front.status != "optimal" else Exit.DONE


def print_front(front: "Front") -> None:
    from rich import box
    from rich.table import Table

    for failure in front.run.failures if front.run else ():
        err.print(f"error: the solver failed; what it had found and proven is kept: {failure}")
    if front.status == "infeasible":
        from pareto_wsn.problem.diagnosis import diagnose

        err.print("infeasible: no deployment exists.")
        for reason in diagnose(front.instance):
            err.print(f"- {reason.message}")
        return
    if front.points:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for title in ("sensors", "cost", "lower bound", "gap"):
            table.add_column(title, justify="right", no_wrap=True)
        table.add_column("proven")
        table.add_column("mix", overflow="fold")
        for point in front.points:
            mix = ", ".join(f"{number} {name}" for name, number in point.metrics["mix"].items() if number)
            figures = (str(point.count), f"{point.cost:f}", f"{point.lower_bound:f}", f"{point.gap:.1%}")
            table.add_row(*figures, "yes" if point.proven else "no", mix)
        out.print(table, soft_wrap=False)
    seconds = f" in {front.run.seconds:.2f} s" if front.run else ""
    if front.status == "optimal":
        out.print(f"optimal: the whole front was proven{seconds}.")
    else:
        proven = sum(point.proven for point in front.points)
        out.print(
            f"partial: {proven} of {len(front.points)} points proven{seconds}. No deployment has fewer than "
            f"{front.count_bound} sensors or costs less than {front.cost_bound:f}. Add --resume to go on."
        )
