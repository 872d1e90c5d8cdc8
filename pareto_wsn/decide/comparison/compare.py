"""Setting NSGA-II, and deployments from elsewhere, against a front."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from numbers import Integral, Real

from pareto_wsn.decide.comparison.result import Comparison, Trial
from pareto_wsn.decide.comparison.scoring import Budget, Referee, Runner
from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError
from pareto_wsn.heuristics.nsga2.evolution import compile_kernels as compile_kernels
from pareto_wsn.heuristics.nsga2.operators import VARIANTS
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.identity import digest
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.runtime.workers import available_cores

EVALUATIONS = 1000
POLL_SECONDS = 0.1
MOST_SEEDS = 10_000
MOST_POPULATION = 10_000
# pymoo's own bookkeeping holds Python's lock, so a third thread would mostly wait on its run's clock.
USEFUL_WORKERS = 2


@checked
def compare(
    front: Front,
    *,
    seeds: int | Sequence[int] = 5,
    variants: str | Sequence[str] = "tuned",
    population: int = 40,
    evaluations: int | None = None,
    seconds: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    deployments: Mapping[str, Iterable[Sequence[Sensor]]] | None = None,
    on_progress: Callable[[int, int], None] | None = None,
    stop: threading.Event | None = None,
) -> Comparison:
    """Run NSGA-II once for each variant ("tuned", "textbook") and seed, and score the runs against the front.

    `seeds` is the seeds themselves, or n for 1 to n. Each run ends after `evaluations` or `seconds`; with
    neither, after 1,000 evaluations. `time_limit` is shared out over all runs. It and `stop` keep what was
    found, and leave out runs that never began. `deployments` maps a name to further deployments to verify and
    score. `on_progress` gets the number of finished runs and of all runs.

    Raises ProofError if a deployment beats a proven point or a stated bound. A constrained front makes no
    claim about the instance alone, and NSGA-II does not know its rows, so there a run may score above 1.
    """
    names = list(dict.fromkeys([variants] if isinstance(variants, str) else variants))
    numbers = list(seeds) if isinstance(seeds, Iterable) else None
    faults = [
        *(f"variant: {name!r} is not one of {', '.join(VARIANTS)}" for name in names if name not in VARIANTS),
        *(f"deployments: the name {n!r} is taken by NSGA-II" for n in deployments or () if n in VARIANTS),
        *_whole("seeds", seeds if numbers is None else len(numbers), 0 if deployments else 1, MOST_SEEDS),
        *(fault for number in numbers or () for fault in _whole("seed", number, 0, 2**63)),
        *_whole("population", population, 2, MOST_POPULATION),
        *(() if evaluations is None else _whole("evaluations", evaluations, 1)),
        *(() if workers is None else _whole("workers", workers, 1)),
        *_duration("seconds", seconds),
        *(() if time_limit == 0 else _duration("time limit", time_limit)),
    ]
    if not names:
        faults.append(f"variants: name at least one of {', '.join(VARIANTS)}")
    if faults:
        raise InputError(*faults)
    if isinstance(seeds, Integral):
        numbers = list(range(1, int(seeds) + 1))
    jobs = [(name, int(seed)) for seed in dict.fromkeys(numbers or ()) for name in names]
    budget = Budget(population, EVALUATIONS if evaluations is seconds is None else evaluations, seconds)
    workers = workers or min(available_cores(), USEFUL_WORKERS)

    if jobs:
        compile_kernels()
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    referee = Referee(front)
    others = [referee.score(name, given) for name, given in (deployments or {}).items()]
    runs = _run_all(referee, jobs, budget, deadline, workers, on_progress, stop)
    return Comparison(
        format=2 if front.instance.format > 1 else 1,
        instance_name=front.instance.name,
        instance_digest=digest(front.instance),
        front_status=front.status,
        front_pairs=referee.pairs,
        runs=(*sorted(runs, key=lambda run: names.index(run.variant)), *others),
    )


def _run_all(
    referee: Referee,
    jobs: list[tuple[str, int]],
    budget: Budget,
    deadline: float,
    workers: int,
    on_progress: Callable[[int, int], None] | None,
    stop: threading.Event | None,
) -> list[Trial]:
    abandoned = threading.Event()

    def stopped() -> bool:
        return abandoned.is_set() or (stop is not None and stop.is_set())

    def run(index: int) -> Trial | None:
        now = time.monotonic()
        if stopped() or now >= deadline:
            return None
        turns = math.ceil((len(jobs) - index) / workers)
        trial = runner.run(*jobs[index], deadline=now + (deadline - now) / turns)
        return trial if trial.evaluations else None

    if not jobs or stopped() or time.monotonic() >= deadline:
        return []
    runner = Runner(referee, budget, stopped)
    with ThreadPoolExecutor(workers) as pool:
        try:
            futures = [pool.submit(run, index) for index in range(len(jobs))]
            pending, finished = set(futures), 0
            while pending:  # on Windows, Ctrl-C does not end a wait that has no timeout
                done, pending = wait(pending, POLL_SECONDS, FIRST_COMPLETED)
                for future in done:
                    future.result()
                    finished += 1
                    if on_progress:
                        on_progress(finished, len(jobs))
        finally:  # after an error or Ctrl-C, the pool must not wait for whole runs
            abandoned.set()
    return [trial for future in futures if (trial := future.result())]


def _whole(name: str, value: object, least: int, most: float = math.inf) -> Iterator[str]:
    if isinstance(value, bool) or not isinstance(value, Integral):
        yield f"{name}: {value!r} is not a whole number"
    elif int(value) < least:
        yield f"{name}: {value} must be at least {least}"
    elif int(value) > most:
        yield f"{name}: {value} is past the limit of {most:,}"


def _duration(name: str, value: object) -> Iterator[str]:
    if value is not None and not (isinstance(value, Real) and 0 < float(value) < math.inf):
        yield f"{name}: {value!r} is not a positive, finite number of seconds"
