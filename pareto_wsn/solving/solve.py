"""From an instance to its front."""

import math
import threading
import time
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError
from pareto_wsn.exact.driver import Driver
from pareto_wsn.ledger.ledger import Staircases, open_ledger
from pareto_wsn.network.metrics import point_metrics
from pareto_wsn.network.ties import improve_ties
from pareto_wsn.problem.deployment import sensors_of
from pareto_wsn.problem.front import Run
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.workers import available_cores, run_workers
from pareto_wsn.solving.fronts import front_of, restore
from pareto_wsn.solving.portfolio import ENGINES, engine_named
from pareto_wsn.solving.warmup import compile_kernels

MOST_WORKERS = 1024
TIE_SECONDS = 2.0
CLOSING_SHARE = 0.02  # of a time limit is kept back for ties and metrics
REPORT_SECONDS = 0.2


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
) -> Front:
    """Trace the front of cost against sensor count.

    It ends when the front is proven, after `time_limit` seconds, once every gap is below the share `gap`, or
    when `stop` is set or Ctrl-C is pressed. The result says what is proven. `resume` continues an earlier
    front of the same instance, and `on_progress` is given the front so far each time it has improved.
    """
    check_options(time_limit, engine, workers, gap, seed, tie_seconds)
    stop = stop or threading.Event()
    if engine != "paper" and not stop.is_set():
        compile_kernels()
    limit = math.inf if time_limit is None else time_limit
    whole = Clock(stops=(stop,)).within(limit)
    job = _Job(instance, engine, 1 if engine == "paper" else workers or available_cores(), resume)
    closing = min(limit * CLOSING_SHARE, 3 * TIE_SECONDS)
    clock = Clock(whole.deadline - closing, whole.stops)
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


class _Job:
    """One solve: its ledger, and what the front says of the run."""

    def __init__(self, instance: Instance, engine: str, workers: int, resume: Front | None) -> None:
        self._started = time.monotonic()
        self._instance, self._placements = instance, Placements.of(instance)
        self._ledger = open_ledger(instance, self._placements)
        self._run = Run(engine=engine, workers=workers, seconds=0)
        if resume is not None:
            restore(self._ledger, instance, resume)
            if resume.run:
                self._started -= resume.run.seconds
                self._note(
                    fewest_seconds=resume.run.fewest_seconds, cheapest_seconds=resume.run.cheapest_seconds
                )
        self._staircases = self._ledger.staircases
        self._described: dict[Deployment, tuple[tuple[Sensor, ...], dict[str, Any]]] = {}

    def trace(self, clock: Clock, gap: float, seed: int, on_progress: Callable[[Front], None] | None) -> None:
        reported, next_report = None, 0.0

        def watch() -> None:
            nonlocal reported, next_report
            now = time.monotonic()
            if self._look() is not reported and on_progress and now >= next_report:
                reported = self._staircases
                on_progress(self.front())
                next_report = now + max(REPORT_SECONDS, 20 * (time.monotonic() - now))

        finished = threading.Event()
        clock = clock.until(finished)
        engine = engine_named(self._run.engine, self._instance, self._ledger, clock, seed)
        driver = Driver(self._ledger, engine, clock, finished, gap)
        try:
            run_workers(driver.work, self._run.workers, clock, watch)
        finally:
            finished.set()
            self._look()
            self._note(failures=tuple(dict.fromkeys(driver.failures)))

    def break_ties(self, seconds: float, stop: threading.Event) -> None:
        incumbents = self._staircases.incumbents
        deployments = [incumbent.deployment for incumbent in incumbents]
        better = improve_ties(self._instance, self._placements, deployments, seconds=seconds, stop=stop)
        tied = tuple(self._ledger.verified(deployment) for deployment in better)
        if [new[:2] for new in tied] == [old[:2] for old in incumbents]:
            self._staircases = self._staircases._replace(incumbents=tied)

    def front(self, *, interrupted: bool = False, metrics_clock: Clock | None = None) -> Front:
        """The slower metrics are added for as long as `metrics_clock` lasts."""
        described = {}
        for *_, deployment in self._staircases.incumbents:
            thorough = metrics_clock is not None and not metrics_clock.over()
            if thorough or deployment not in self._described:
                sensors = sensors_of(self._instance, deployment)
                described[deployment] = sensors, point_metrics(self._instance, sensors, thorough=thorough)
            else:
                described[deployment] = self._described[deployment]
        self._described = described
        self._note(interrupted=interrupted)
        return front_of(self._instance, self._placements, self._staircases, described, self._run)

    def _look(self) -> Staircases:
        """Catch up with the ledger, and note when each end was first seen to be proven."""
        staircases = self._staircases = self._ledger.staircases
        seconds = round(time.monotonic() - self._started, 3)
        self._note(seconds=seconds)
        for name, end in (("fewest_seconds", 0), ("cheapest_seconds", -1)):
            if getattr(self._run, name) is None and staircases.end_proven(end):
                self._note(**{name: seconds})
        return staircases

    def _note(self, **changes: Any) -> None:
        self._run = self._run.model_copy(update=changes)
