"""From an instance to its front."""

import math
import threading
import time
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.front import Run
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.seal import sealed
from pareto_wsn.runtime.clock import Clock, OutOfTimeError
from pareto_wsn.runtime.workers import available_cores, within_time
from pareto_wsn.solving.engines import ENGINES, check_engine
from pareto_wsn.solving.job import Job
from pareto_wsn.solving.resuming import rests_on_unchecked_bounds, trusted_part, unproven
from pareto_wsn.solving.warmup import compile_kernels

MOST_WORKERS = 1024
TIE_SECONDS = 2.0
CLOSING_SHARE = 0.02  # of a time limit is kept back for ties and metrics


@checked
def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    engine: str = "auto",
    workers: int | None = None,
    gap: float | None = None,
    resume: Front | None = None,
    seed: int = 0,
    tie_seconds: float = TIE_SECONDS,
    on_progress: Callable[[Front], None] | None = None,
    stop: threading.Event | None = None,
    constraints: Callable[[Any], object] | None = None,
) -> Front:
    """Trace the front of cost against sensor count.

    It ends when the front is proven, after `time_limit` seconds, once every gap is below the share `gap`, or
    when `stop` is set or Ctrl-C is pressed. The result says what is proven. `resume` continues an earlier
    front of the same instance, and `on_progress` is given the front so far each time it has improved.
    `constraints` is called once with a Pyomo model, and adds the user's own rows to it.
    """
    check_options(time_limit, engine, workers, gap, seed, tie_seconds)
    check_engine(engine, instance, constraints is not None)
    earlier = None if resume is None else trusted_part(resume, instance)
    stop = stop or threading.Event()
    if engine != "paper" and not stop.is_set():
        compile_kernels()
    limit = math.inf if time_limit is None else time_limit
    whole = Clock(stops=(stop,)).within(limit)
    closing = min(limit * CLOSING_SHARE, 3 * TIE_SECONDS)
    clock = Clock(whole.deadline - closing, whole.stops)
    run = Run(engine=engine, workers=1 if engine == "paper" else workers or available_cores(), seconds=0)
    if earlier is not None and rests_on_unchecked_bounds(earlier):
        note("the front to resume has bounds that no digest vouches for; the result rests on them, unchecked")
        run = run.model_copy(update={"unchecked_bounds": True})
    started = time.monotonic()
    try:
        job = within_time(lambda set_up: Job(instance, run, earlier, constraints, set_up), clock)
    except (OutOfTimeError, KeyboardInterrupt) as error:
        ended = {"seconds": round(time.monotonic() - started, 3)}
        ended |= {"interrupted": stop.is_set() or isinstance(error, KeyboardInterrupt)}
        front = earlier if earlier is not None and constraints is None else unproven(instance)
        return sealed(front.model_copy(update={"run": run.model_copy(update=ended)}))
    try:
        job.trace(clock, gap or 0.0, seed, on_progress)
        if engine != "paper":
            job.break_ties(min(tie_seconds, whole.left() / 3), stop)
        return job.front(
            interrupted=stop.is_set(), metrics_clock=Clock(whole.deadline - closing / 3, whole.stops)
        )
    except KeyboardInterrupt:
        return job.front(interrupted=True)


def check_options(
    time_limit: float | None,
    engine: str,
    workers: int | None,
    gap: float | None,
    seed: int,
    tie_seconds: float,
) -> None:
    def within(value: Any, kind: type, least: float, most: float) -> bool:
        return isinstance(value, kind) and not isinstance(value, bool) and least <= value <= most  # type: ignore[operator]

    checks = [
        ("engine", engine, engine in ENGINES, f"one of {', '.join(ENGINES)}"),
        (
            "time limit",
            time_limit,
            time_limit is None or within(time_limit, Real, 0, math.inf),
            "0 seconds or more",
        ),
        (
            "workers",
            workers,
            workers is None or within(workers, Integral, 1, MOST_WORKERS),
            f"from 1 to {MOST_WORKERS}",
        ),
        ("gap", gap, gap is None or within(gap, Real, 0, 1), "a share from 0 to 1, such as 0.05"),
        ("seed", seed, within(seed, Integral, 0, math.inf), "a whole number, 0 or more"),
        ("tie seconds", tie_seconds, within(tie_seconds, Real, 0, math.inf), "0 or more"),
    ]
    if faults := [f"{name}: {value!r} is not {wanted}" for name, value, good, wanted in checks if not good]:
        raise InputError(*faults)
