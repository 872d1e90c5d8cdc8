"""Live progress on stderr."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from types import TracebackType
from typing import TYPE_CHECKING, Self

from rich.live import Live
from rich.text import Text

from pareto_wsn.cli.console import err

if TYPE_CHECKING:
    from pareto_wsn.decide.front import Front

LOG_SECONDS = 5.0
PATIENCE_SECONDS = 3.0
OPEN_ENDED = (
    "there is no time limit, and a proof may take very long. Ctrl-C stops and keeps the result so far; "
    "--resume goes on from it, and --time-limit or --gap ends a run by itself"
)


class Progress:
    """One line that is redrawn on a terminal, and written every few seconds to anything else."""

    def __init__(self, time_limit: float | None, *, open_ended: bool) -> None:
        self._started, self._limit = time.monotonic(), math.inf if time_limit is None else time_limit
        self._state = "looking for a first deployment"
        self._done = threading.Event()
        self._noted: set[str] = set()
        self._reminder = (
            threading.Timer(PATIENCE_SECONDS, self.note_once, [OPEN_ENDED]) if open_ended else None
        )
        self._live = Live(get_renderable=self._line, console=err, transient=True, redirect_stdout=False)

    def show(self, front: "Front") -> None:
        from pareto_wsn.problem.amounts import gap_text

        if points := front.points:
            proven, gap = sum(point.proven for point in points), max(point.gap for point in points)
            self._state = f"{len(points)} points found, {proven} proven, largest gap {gap_text(gap)}"

    def note_once(self, message: str) -> None:
        if message not in self._noted:
            self._noted.add(message)
            err.print(f"note: {message}")

    def __enter__(self) -> Self:
        if self._reminder:
            self._reminder.start()
        if err.is_terminal:
            self._live.start()
        else:
            threading.Thread(target=self._log, daemon=True).start()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._done.set()
        if self._reminder:
            self._reminder.cancel()
        self._live.stop()

    def _log(self) -> None:
        wait = 1.0
        while not self._done.wait(wait):
            err.print(self._line())
            wait = LOG_SECONDS

    def _line(self) -> Text:
        spent = time.monotonic() - self._started
        left = (
            f"{max(self._limit - spent, 0):.0f} s left"
            if self._limit < math.inf
            else "Ctrl-C stops and saves"
        )
        return Text(f"{self._state}; {spent:.0f} s spent, {left}")


def prepare_kernels(compilers: Sequence[Callable[[], object]], stop: threading.Event) -> float:
    """Load the kernels, or compile them and say so. Gives the seconds of compiling, which no limit counts."""
    from numba.core import event

    from pareto_wsn.runtime.clock import Clock
    from pareto_wsn.runtime.workers import run_workers

    started, compiling = time.monotonic(), threading.Event()

    class Announcer(event.Listener):
        def on_start(self, _: event.Event) -> None:
            if not compiling.is_set():
                compiling.set()
                err.print("Compiling the solver for this machine. It takes up to a minute, once.")

        def on_end(self, _: event.Event) -> None:
            pass

    def work() -> None:
        with event.install_listener("numba:compile", Announcer()):
            for compiler in compilers:
                compiler()

    run_workers(work, 1, Clock(stops=(stop,)))
    return time.monotonic() - started if compiling.is_set() else 0.0
