"""Runs work on threads while the calling thread stays free to watch it, and to be interrupted."""

import os
import threading
import time
from collections.abc import Callable

from pareto_wsn.runtime.clock import Clock

NAME = "pareto-wsn worker"
POLL_SECONDS = 0.05
GRACE_SECONDS = 0.5


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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
