"""A case's jobs, the keys that they are stored under, and which of them are left to do."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import to_json
from pareto_wsn.study import tasks
from pareto_wsn.study.cases import Case, digest_of
from pareto_wsn.study.definition import Study
from pareto_wsn.study.dispatch import Stages, Task
from pareto_wsn.study.store import Result, Store

NSGA2 = "nsga2"


@dataclass(frozen=True)
class Job:
    """One solve, or one run of NSGA-II. Solves that differ only in their time limit share a `stem`."""

    case: Case
    engine: str
    seed: int
    stem: str
    time_limit: float | None = None
    variant: str | None = None

    @property
    def key(self) -> str:
        if self.variant:
            return self.stem
        return self.stem + (
            f"{self.time_limit!r}".removesuffix(".0") + "s" if self.time_limit else "unlimited"
        )

    @property
    def label(self) -> str:
        if self.variant:
            return f"{self.case.label}, NSGA-II {self.variant}, seed {self.seed}"
        return f"{self.case.label}, {self.engine}" + (f", {self.time_limit:g} s" if self.time_limit else "")

    def result(self, store: Store) -> Result | None:
        return Result(status="failed", error=self.case.error) if self.case.error else store.get(self.key)


def solves_of(study: Study, case: Case) -> list[list[Job]]:
    """For each time limit, in rising order, a job for each engine."""
    settings = f"cores{study.cores}-seed{study.seed}-"
    return [
        [Job(case, name, study.seed, f"{case.folder}/{name}-{settings}", limit) for name in study.engines]
        for limit in study.rising_limits()
    ]


def runs_of(study: Study, case: Case) -> list[Job]:
    if study.nsga2 is None:
        return []
    budget = digest_of(to_json(study.nsga2.model_dump(exclude={"seeds", "variants"})))[:8]
    return [
        Job(case, NSGA2, seed, f"{case.folder}/{NSGA2}-{variant}-{budget}-seed{seed}", variant=variant)
        for variant in study.nsga2.variants
        for seed in study.nsga2.seeds
    ]


def jobs_of(study: Study, case: Case) -> list[Job]:
    return [*(job for stage in solves_of(study, case) for job in stage), *runs_of(study, case)]


@dataclass(frozen=True)
class Planner:
    """Turns the jobs that have no good result yet into tasks, and stores what comes back."""

    study: Study
    store: Store
    on_result: Callable[[Job, Result], None]

    def is_done(self, job: Job) -> bool:
        result = job.result(self.store)
        return result is not None and not result.failed

    def stages(self, case: Case) -> Stages:
        """Each time limit waits for the one before it, and NSGA-II for a front to be checked against."""
        for stage in (*solves_of(self.study, case), runs_of(self.study, case)):
            yield list(self._tasks([job for job in stage if not self.is_done(job)]))

    def _tasks(self, jobs: list[Job]) -> Iterator[Task]:
        instance = ""
        for job in jobs:
            before, front = self._last_front(job.case) if job.variant else self._start_of(job)
            if not job.variant and before and before.status != "partial":
                self._keep(job, before.model_copy(update={"continued_from": before.time_limit}), None)
                continue
            try:
                instance = instance or job.case.instance_json()
            except InputError as error:
                self._keep(job, Result(status="failed", error="; ".join(error.faults)), None)
                continue
            if job.variant and self.study.nsga2:
                options = self.study.nsga2.to_dict() | {"seeds": [job.seed], "variants": job.variant}
                yield Task(tasks.run_nsga2, (instance, front, options), partial(self._keep, job))
            else:
                options = {"engine": job.engine, "seed": job.seed, "time_limit": job.time_limit}
                arguments = (instance, front, before and before.to_dict(), self.study.cores, options)
                yield Task(tasks.run_solve, arguments, partial(self._keep, job))

    def _start_of(self, job: Job) -> tuple[Result | None, str | None]:
        """The stored solve with the longest limit below the job's. A longer one would flatter the job."""
        shorter = {
            result.time_limit: (key, result)
            for key in self.store.keys_starting(job.stem)
            if (result := self.store.get(key)) and not result.failed and result.time_limit
            if job.time_limit is None or result.time_limit < job.time_limit
        }
        return self._with_front(*shorter[max(shorter)]) if shorter else (None, None)

    def _last_front(self, case: Case) -> tuple[Result | None, str | None]:
        stored = [(job.key, self.store.get(job.key)) for job in solves_of(self.study, case)[-1]]
        good = [(key, result) for key, result in stored if result and not result.failed]
        best = min(good, key=lambda entry: entry[1].status == "partial", default=None)
        return self._with_front(*best) if best else (None, None)

    def _with_front(self, key: str, result: Result) -> tuple[Result, str | None]:
        path = self.store.path_of(key, result)
        return result, path.read_text("utf-8") if path else None

    def _keep(self, job: Job, result: Result, content: str | None) -> None:
        result = result.model_copy(update={"time_limit": job.time_limit})
        self.on_result(
            job, self.store.put(job.key, result, "comparison" if job.variant else "front", content)
        )
