"""What running a study on Dask gains and costs. Needs two idle cores.

Overhead: tiny instances on one worker. What is not solve time is overhead, the cluster's start, the table and
the report included. The client's memory is read as results arrive; the local scheduler runs in the client.

Scaling: equal one-core jobs on one worker and then on two. The jobs are one instance with its costs scaled,
which leaves the work the same. They run to a proof, since jobs that end at a time limit scale by definition.
"""

import json
import tempfile
import time
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import pandas as pd
import psutil

from pareto_wsn.files.atomic_writing import write_json
from pareto_wsn.files.instance.reading import read_instance
from pareto_wsn.problem.generator import square_field
from pareto_wsn.problem.instance import Instance
from pareto_wsn.solving.solve import compile_kernels, solve
from pareto_wsn.study.measuring import Watch, environment
from pareto_wsn.study.running import StudyProgress, run_study
from studies.benchmark.records import Records


def timed_study(folder: Path, text: str, workers: int, **options: Any) -> tuple[float, pd.DataFrame]:
    path = folder / "study.toml"
    path.write_text(text)
    start = time.perf_counter()
    frame = run_study(path, tempfile.mkdtemp(dir=folder), workers=workers, **options)
    seconds = time.perf_counter() - start
    if set(frame.status) != {"optimal"}:
        raise SystemExit(f"not every job was proven: {frame.status.value_counts().to_dict()}")
    return seconds, frame


def overhead(folder: Path, count: int) -> dict[str, Any]:
    marks, memory = {max(count * tenths // 10, 1) for tenths in (1, 5, 10)}, {}

    def note(progress: StudyProgress) -> None:
        if progress.done in marks:
            memory[progress.done] = round(psutil.Process().memory_info().rss / 1e6, 1)

    text = f"[[generate]]\nsides = 3\ntypes = 2\nseeds = {list(range(count))}"
    with Watch() as watch:
        seconds, frame = timed_study(folder, text, 1, on_progress=note)
    return {
        "instances": count,
        "seconds": round(seconds, 1),
        "solve_seconds": round(frame.seconds.sum(), 1),
        "overhead_ms_each": round(1000 * (seconds - frame.seconds.sum()) / count, 1),
        "client_mb_after_jobs": memory,
        "client_peak_mb_with_report": watch.peak_mb,
    }


def scaling(folder: Path, instance: Instance, seconds: float) -> dict[str, Any]:
    if solve(instance, workers=1, time_limit=seconds / 2).status != "optimal":
        raise SystemExit(f"the instance is not proven in {seconds / 2:g} s; give an easier one")
    start = time.perf_counter()  # the second solve is timed, since the first also loads libraries
    solve(instance, workers=1)
    jobs = 2 * max(round(seconds / (time.perf_counter() - start) / 2), 1)
    write_json(folder / "job.json", instance.to_dict())
    text = f"instances = 'job.json'\n[sweep]\nscale.cost = {list(range(1, jobs + 1))}"
    (one, alone), (two, together) = (timed_study(folder, text, workers) for workers in (1, 2))
    return {
        "instance": instance.name,
        "jobs": jobs,
        "seconds": {"one_worker": round(one, 1), "two_workers": round(two, 1)},
        "median_job_seconds": {
            "one_worker": alone.seconds.median(),
            "two_workers": together.seconds.median(),
        },
        "speedup": round(one / two, 2),
    }


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--instance", type=Path, help="the equal job; by default a generated field")
    parser.add_argument("--seconds", type=float, default=60, help="about how long one worker should take")
    parser.add_argument("--tiny", type=int, default=1000, help="how many tiny instances")


def measure(options: Namespace, records: Records) -> None:
    instance = (
        read_instance(options.instance) if options.instance else square_field("field10", 10, [2, 3, 4, 6], 1)
    )
    compile_kernels()
    with tempfile.TemporaryDirectory() as folder:
        results = {
            "environment": environment().to_dict(),
            "overhead": records.once(f"overhead-{options.tiny}", overhead, Path(folder), options.tiny),
            "scaling": records.once(
                f"{instance.name}-{options.seconds:g}", scaling, Path(folder), instance, options.seconds
            ),
        }
    print(json.dumps(results, indent=2))
