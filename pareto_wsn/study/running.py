"""Running a study from its file to its table and report."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path

import pandas as pd

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import PathLike, check_writable
from pareto_wsn.files.json_toml import naming, read_record
from pareto_wsn.problem.arguments import checked
from pareto_wsn.study.cases import Case, cases_of, sources_of
from pareto_wsn.study.cluster import existing_cluster, local_cluster, local_shape
from pareto_wsn.study.definition import Study
from pareto_wsn.study.dispatch import dispatch
from pareto_wsn.study.jobs import Job, Planner, jobs_of
from pareto_wsn.study.store import Result, Store
from pareto_wsn.study.table import frame_of, write_tables

REPORT = "report.html"


@dataclass(frozen=True)
class StudyProgress:
    """Counts of the selected jobs. `done` includes those `reused` from earlier runs, and those `failed`.

    `capacity` is how many jobs the cluster runs at once, and None before there is a cluster. `latest` tells
    of the job that has just ended, if one has.
    """

    total: int
    done: int
    reused: int
    failed: int = 0
    capacity: int | None = None
    latest: str | None = None


@checked
def run_study(
    path: PathLike,
    output: PathLike,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    only: str | Sequence[str] = (),
    on_progress: Callable[[StudyProgress], None] | None = None,
    stop: threading.Event | None = None,
) -> pd.DataFrame:
    """Run the jobs of a study file that `output` does not hold yet, and return the whole study's table.

    Without the address of a Dask `scheduler`, a local cluster runs up to `workers` jobs at once. `only`
    limits the work to instances whose name matches a pattern such as "f10-*". A job that goes wrong raises
    nothing: its row is "failed". Setting `stop` keeps what is finished, and leaves the rest "pending".
    """
    _check_options(scheduler, workers)
    stop = stop or threading.Event()
    study, cases = _read(Path(path))
    selected = _selected(cases, [only] if isinstance(only, str) else only)
    name, store = study.name or Path(path).stem, Store(output)
    store.prepare(name)
    for file in ("results.csv", "points.csv", REPORT):
        check_writable(store.folder / file)
    try:
        _run(study, selected, store, scheduler, workers, _Tally(on_progress), stop)
    finally:
        index = write_tables(name, study, cases, store)
    frame = frame_of(index)
    if not stop.is_set():
        from pareto_wsn.study.reporting import write_study_report

        write_study_report(frame, index, store.folder / REPORT, stop)
    return frame


class _Tally:
    def __init__(self, on_progress: Callable[[StudyProgress], None] | None) -> None:
        self._tell = on_progress or (lambda progress: None)

    def start(self, total: int, reused: int) -> None:
        self._progress = StudyProgress(total=total, done=reused, reused=reused)
        self._tell(self._progress)

    def capacity(self, jobs: int) -> None:
        if jobs != self._progress.capacity:
            self._progress = replace(self._progress, capacity=jobs)
            self._tell(self._progress)

    def result(self, job: Job, result: Result) -> None:
        before = self._progress
        self._progress = replace(before, done=before.done + 1, failed=before.failed + result.failed)
        points = f"{len(result.points)} point{'' if len(result.points) == 1 else 's'}"
        outcome = (
            f"failed: {result.error}"
            if result.failed
            else f"{result.status}, {points}, {result.seconds:.1f} s"
        )
        self._tell(replace(self._progress, latest=f"{job.label}: {outcome}"))


def _run(
    study: Study,
    cases: Sequence[Case],
    store: Store,
    scheduler: str | None,
    workers: int | None,
    tally: _Tally,
    stop: threading.Event,
) -> None:
    planner = Planner(study, store, tally.result)
    left = [sum(not planner.is_done(job) for job in jobs_of(study, case)) for case in cases]
    total = len(cases) * len(jobs_of(study, cases[0]))
    tally.start(total, reused=total - sum(left))
    for case in cases:
        for job in jobs_of(study, case) if case.error else ():
            tally.result(job, Result(status="failed", error=case.error))
    unfinished = [(case, jobs) for case, jobs in zip(cases, left, strict=True) if jobs and not case.error]
    if not unfinished or stop.is_set():
        return
    shape = local_shape(study.cores, workers, sum(jobs for _, jobs in unfinished))
    with local_cluster(*shape) if scheduler is None else existing_cluster(scheduler) as client:
        work = (planner.stages(case) for case, _ in unfinished)
        dispatch(client, work, cores=study.cores, stop=stop, on_capacity=tally.capacity)


def _check_options(scheduler: str | None, workers: int | None) -> None:
    if workers is not None and (type(workers) is not int or workers < 1):
        raise InputError(f"workers: {workers!r} is not a whole number of at least 1")
    if workers is not None and scheduler is not None:
        raise InputError("workers sizes the local cluster, so it cannot be given with a scheduler")
    if scheduler is not None and not scheduler.strip():
        raise InputError("scheduler: the address is empty")


def _read(path: Path) -> tuple[Study, list[Case]]:
    study = read_record(path, Study)
    with naming(str(path)):
        sources = sources_of(study, path.parent)
        study.enforce_limit(len(sources))
        return study, list(cases_of(study, sources))


def _selected(cases: list[Case], patterns: Sequence[str]) -> list[Case]:
    if unused := [p for p in patterns if not any(fnmatchcase(case.name, p) for case in cases)]:
        example = f"the names are like {cases[0].name!r}"
        raise InputError(*(f"only: no instance's name matches {pattern!r}; {example}" for pattern in unused))
    return [case for case in cases if not patterns or any(fnmatchcase(case.name, p) for p in patterns)]
