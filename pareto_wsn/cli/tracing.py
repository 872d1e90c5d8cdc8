"""What `front` and `run` share: the solve, with its options and its file kept current."""

import math
import threading
import time
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from pareto_wsn.cli.console import Exit, err
from pareto_wsn.cli.progress import Progress, prepare_kernels
from pareto_wsn.errors import InputError

if TYPE_CHECKING:
    from pareto_wsn.decide.front import Front
    from pareto_wsn.problem.instance import Instance

EXIT_SECONDS = 0.7  # for starting Python, writing the file and leaving
START_SECONDS = 3.0  # of start-up make `run` late rather than cut the solve's share of a short limit
LEAST_SECONDS = 0.3  # even if start-up has eaten a very short limit, there is time to find something
LEAST_SHARE = 0.82  # of a limit goes to the solve, which keeps a little of that for ties and metrics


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

    def prepare(self, compilers: Sequence[Callable[[], object]], stop: threading.Event) -> None:
        """Load kernels. If they must be compiled, the limit does not count that time."""
        self._started += prepare_kernels(compilers, stop)

    def solve_seconds(self, keep_back: float) -> float | None:
        """The solve's own limit. What follows gets `keep_back` only as far as the solve's share allows."""
        if not self.time_limit:
            return self.time_limit
        left = self.seconds_left()
        left -= min(EXIT_SECONDS, left / 2)
        share = min(left + START_SECONDS, self.time_limit * LEAST_SHARE) if keep_back else 0
        return max(left - keep_back, share, min(self.time_limit, LEAST_SECONDS))

    def solve(
        self, instance: "Instance", output: Path, stop: threading.Event, keep_back: float = 0
    ) -> "Front":
        """Solve, writing the front each time it improves."""
        from pareto_wsn.files.atomic_writing import check_writable, is_stream
        from pareto_wsn.files.front import read_front, write_front
        from pareto_wsn.solving.solve import compile_kernels, solve

        check_writable(output)
        existed = output.exists() and not is_stream(output)
        source = self.resume_from or (output if self.resume and existed else None)
        earlier = read_front(source) if source else None
        if self.resume and not source:
            err.print(f"note: there is no {output} to resume from, so this run starts afresh")
        self.prepare([] if self.engine == "paper" else [compile_kernels], stop)
        limit = self.solve_seconds(keep_back)

        with Progress(limit, open_ended=limit is None and not self.gap) as progress:

            def save(front: "Front") -> None:
                progress.show(front)
                # An earlier result is not given up for an empty one; a pipe or device takes one front only.
                if not is_stream(output) and (front.points or not existed):
                    try:
                        write_front(front, output)
                    except InputError as error:
                        progress.note_once(f"{error}; the solve goes on, and tries again")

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
        _write_or_rescue(front, output)
        return front


def _write_or_rescue(front: "Front", output: Path) -> None:
    """A long solve is not lost because another program holds its file open."""
    from pareto_wsn.files.atomic_writing import is_stream
    from pareto_wsn.files.front import write_front

    try:
        write_front(front, output)
    except InputError as error:
        if is_stream(output):
            raise
        spare = output.with_stem(f"{output.stem}-{uuid.uuid4().hex[:6]}")
        try:
            write_front(front, spare)
        except InputError:
            raise error from None
        raise InputError(f"{error}; the front is in {spare} instead") from None


def exit_status(front: "Front", stop: threading.Event) -> Exit:
    if stop.is_set():
        return Exit.INTERRUPTED
    if front.status == "infeasible":
        return Exit.INFEASIBLE
    return Exit.BROKEN if front.run and front.run.failures and front.status != "optimal" else Exit.DONE
