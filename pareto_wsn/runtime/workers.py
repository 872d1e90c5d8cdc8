"""Runs work on threads while the calling thread stays free to watch it, and to be interrupted."""

import contextlib
import math
import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import TypeVar

from pareto_wsn.runtime.clock import Clock, OutOfTimeError

T = TypeVar("T")

NAME = "pareto-wsn worker"
CGROUP = Path("/sys/fs/cgroup")
POLL_SECONDS = 0.05
GRACE_SECONDS = 0.5
SET_UP_SECONDS = 2.0  # a small instance is set up whatever the clock says, so that a resumed front is kept


def available_cores() -> int:
    """Those that the process may run on, and no more than a container's quota pays for."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with contextlib.suppress(OSError, ValueError):  # no such file, or a quota of "max"
            quota, period = (int(word) for name in names for word in (CGROUP / name).read_text().split())
            if quota > 0 and period > 0:
                return min(cores, math.ceil(quota / period))
    return cores


def run_workers(
    work: Callable[[], None], count: int, clock: Clock, watch: Callable[[], object] = bool
) -> None:
    """Call `watch` now and then, until the workers return or the clock is over.

    HiGHS's presolve and Numba's compiler never look at a clock. A worker caught in one is not waited for: it
    ends by itself when it next looks.
    """
    threads = [threading.Thread(target=work, name=NAME, daemon=True) for _ in range(count)]
    for thread in threads:
        thread.start()
    for thread in threads:
        while thread.is_alive() and not clock.over():
            watch()
            thread.join(POLL_SECONDS)
    deadline = time.monotonic() + GRACE_SECONDS
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))


def any_left_behind() -> bool:
    return any(thread.name == NAME for thread in threading.enumerate())


def on_a_worker(
    work: Callable[[], T], abandon: Callable[[], object] = bool, late: Callable[[], bool] = bool
) -> T:
    """Run `work` on one of our own threads. If the wait is interrupted or it gets `late`, `abandon` it."""
    if threading.current_thread().name == NAME:
        return work()
    outcome: Future[T] = Future()

    def guarded() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=guarded, name=NAME, daemon=True)
    thread.start()
    try:
        while thread.is_alive():
            if late():
                raise OutOfTimeError
            thread.join(POLL_SECONDS)  # on Windows, Ctrl-C does not end a wait that has no timeout
    except BaseException:
        abandon()
        raise
    return outcome.result()


def within_time(work: Callable[[Clock], T], clock: Clock) -> T:
    """Raises OutOfTimeError soon after the clock is over. The clock that `work` gets ends then too."""
    abandoned, grace = threading.Event(), Clock().within(SET_UP_SECONDS)
    own = Clock(stops=(abandoned,))
    return on_a_worker(lambda: work(own), abandoned.set, late=lambda: grace.over() and clock.over())
