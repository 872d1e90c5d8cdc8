"""One solve: its ledger, its workers, and the front that it reports."""

import threading
import time
from collections.abc import Callable
from typing import Any

from pareto_wsn.decide.front import Front
from pareto_wsn.exact.driver import Driver
from pareto_wsn.exact.reductions.dominance import with_fewer_targets
from pareto_wsn.exact.reductions.lone_gateway import with_gateway_pinned
from pareto_wsn.ledger.engine import Engine, Once
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.ledger.staircases import Staircases
from pareto_wsn.network.metrics import point_metrics
from pareto_wsn.network.ties import improve_ties
from pareto_wsn.problem.deployment import sensors_of
from pareto_wsn.problem.front import Run
from pareto_wsn.problem.identity import digest
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.problem.seal import sealed
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.runtime.clock import Clock, OutOfTimeError
from pareto_wsn.runtime.workers import run_workers
from pareto_wsn.solving.engines import Team, engine_named
from pareto_wsn.solving.fronts import front_of
from pareto_wsn.solving.resuming import restore

REPORT_SECONDS = 0.2


class Job:
    def __init__(
        self,
        instance: Instance,
        run: Run,
        resume: Front | None,
        constraints: Callable[[Any], object] | None,
        set_up: Clock,
    ) -> None:
        self._started, self._run, self._rows = time.monotonic(), run, None
        self._instance, self._placements = instance, Placements.of(instance, set_up.check)
        searched = self._placements if run.engine == "paper" else with_fewer_targets(self._placements)
        if constraints is None:
            searched = with_gateway_pinned(searched)
        else:
            from pareto_wsn.exact.milp.users_rows import UsersRows

            self._rows = UsersRows(self._placements, constraints, set_up)
        self._ledger, self._digest = open_ledger(instance, searched, self._rows), digest(instance)
        self._engine: Engine | None = None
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
        model = None
        if self._rows is not None:
            self._rows.clock, model = clock, self._rows.model

        def build() -> Engine:
            self._engine = engine_named(self._run.engine, self._instance, self._ledger, clock, seed, model)
            return self._engine

        engine = Once(build)  # on a worker, since that too can take long
        driver = Driver(self._ledger, engine, clock, finished, gap)
        try:
            run_workers(driver.work, self._run.workers, clock, watch)
        finally:
            finished.set()
            self._look()
            self._note(failures=tuple(dict.fromkeys(driver.failures)))
            self._note(method=self._engine.method() if isinstance(self._engine, Team) else None)

    def break_ties(self, seconds: float, stop: threading.Event) -> None:
        incumbents = self._staircases.incumbents
        deployments = [incumbent.deployment for incumbent in incumbents]
        if self._rows is not None:
            self._rows.clock = Clock(stops=(stop,)).within(seconds)
        try:
            better = improve_ties(
                self._instance, self._placements, deployments, seconds=seconds, stop=stop, admits=self._rows
            )
        except OutOfTimeError:
            return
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
        return sealed(
            front_of(self._instance, self._ledger, self._staircases, described, self._run), self._digest
        )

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
