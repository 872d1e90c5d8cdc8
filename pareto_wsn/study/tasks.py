"""What runs on a worker. Text comes in and text goes out, so a worker needs none of the client's files."""

import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import cache
from time import perf_counter
from typing import Any

from distributed import get_worker

from pareto_wsn.decide.front import Front
from pareto_wsn.files.atomic_writing import to_json
from pareto_wsn.problem.instance import Instance
from pareto_wsn.study.dispatch import Output
from pareto_wsn.study.measuring import Watch, environment
from pareto_wsn.study.store import Result

SHORTEST_LIMIT = 0.01

_cores_freed = threading.Condition()
_cores_in_use: dict[str, int] = {}


def run_solve(
    instance_json: str,
    front_json: str | None,
    earlier: dict[str, Any] | None,
    cores: int,
    options: dict[str, Any],
) -> Output:
    """Solve, or go on from an earlier result for what is left of the time limit."""
    instance = Instance.from_dict(_parsed(instance_json))
    resume = Front.from_dict(_parsed(front_json)) if front_json else None
    before = Result.from_dict(earlier or {"status": "partial"})
    spent = before.seconds or 0.0
    if options["time_limit"]:
        options = options | {"time_limit": max(options["time_limit"] - spent, SHORTEST_LIMIT)}
    with _claimed(cores) as cores:
        solve = _warm_solve()
        with _watch() as watch:
            start = perf_counter()
            front = solve(instance, resume=resume, workers=cores, stop=watch.stop, **options)
            seconds = perf_counter() - start
    run = front.run
    result = {
        "status": front.status,
        "error": "; ".join(run.failures) if run.failures and front.status == "partial" else None,
        "continued_from": before.time_limit,
        "cores": cores,
        "seconds": round(spent + seconds, 4),
        "trace_seconds": run.seconds,
        "fewest_seconds": run.fewest_seconds,
        "cheapest_seconds": run.cheapest_seconds,
        "peak_memory_mb": max(watch.peak_mb, before.peak_memory_mb or 0),
        "count_bound": front.count_bound,
        "cost_bound": front.cost_bound,
        "points": [p.model_dump(include={"count", "cost", "lower_bound", "proven"}) for p in front.points],
        "environment": environment().to_dict(),
    }
    return result, to_json(front.to_dict()) + "\n"


def run_nsga2(instance_json: str, front_json: str | None, options: dict[str, Any]) -> Output:
    """One run. What it finds is checked against the front's proofs, if there is a front."""
    from pareto_wsn.decide.comparison.compare import compare, compile_kernels

    unsolved = {"status": "partial", "count_bound": 0, "cost_bound": 0, "points": ()}
    front = Front.from_dict(
        _parsed(front_json) if front_json else unsolved | {"instance": _parsed(instance_json)}
    )
    with _claimed(1):
        compile_kernels()
        with _watch() as watch:
            comparison = compare(front, workers=1, stop=watch.stop, **options)
    (trial,) = comparison.runs
    result = {
        "status": "finished",
        "cores": 1,
        "seconds": trial.seconds,
        "evaluations": trial.evaluations,
        "peak_memory_mb": watch.peak_mb,
        "points": [point.model_dump(include={"count", "cost"}) for point in trial.points],
        "environment": environment().to_dict(),
    }
    return result, to_json(comparison.to_dict()) + "\n"


@cache
def _warm_solve() -> Any:
    """Imported here, since the client and the scheduler load this module too and never solve."""
    from pareto_wsn.solving.solve import compile_kernels, solve

    compile_kernels()
    return solve


def _parsed(text: str) -> Any:
    return json.loads(text, parse_float=Decimal)


@contextmanager
def _claimed(cores: int) -> Iterator[int]:
    """Wait for that many of the worker's threads, or all that it has. Dask counts any task as one thread."""
    worker = get_worker()
    total = worker.state.nthreads
    cores = min(cores, total)
    with _cores_freed:
        _cores_freed.wait_for(lambda: _cores_in_use.get(worker.id, 0) + cores <= total)
        _cores_in_use[worker.id] = _cores_in_use.get(worker.id, 0) + cores
    try:
        yield cores
    finally:
        with _cores_freed:
            _cores_in_use[worker.id] -= cores
            _cores_freed.notify_all()


def _watch() -> Watch:
    """Dask cannot stop a running task. It marks it as cancelled when its client lets go of it, or dies."""
    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return Watch(lambda: task.state == "cancelled" or worker.status.name in ("closing", "closed"))
