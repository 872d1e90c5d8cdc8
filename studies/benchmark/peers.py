"""General solvers in an epsilon loop, each in a process of its own. They know the site but no requirement."""

import importlib.util
import json
import math
import sys
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import pareto_wsn as wsn
from pareto_wsn.files.atomic_writing import write_json
from pareto_wsn.problem.feasibility import feasible
from pareto_wsn.problem.placements import Placements
from studies.benchmark.peer_models import Step, cp_sat, plain_cover, scip
from studies.benchmark.quality import widest_gap
from studies.benchmark.records import Record, timed_command

Solver = Callable[[Placements, int, float], Step]
PEERS: dict[str, tuple[Solver, str]] = {
    "cp-sat": (cp_sat, "ortools.sat.python.cp_model"),
    "cover": (plain_cover, "highspy"),
    "scip": (scip, "pyscipopt"),
}
FIRST_SHARE = 0.1  # of the time, for a step's first try; each further try gets twice the last


def is_installed(name: str) -> bool:
    return importlib.util.find_spec(PEERS[name][1].partition(".")[0]) is not None


def run(name: str, instance: Path, seconds: float, output: Path, *, patient: bool = False) -> Record:
    """A `patient` peer gives each step all the time left, which is quickest to a proof."""
    arguments = [name, instance, seconds, 1 if patient else FIRST_SHARE, output]
    return timed_command(arguments, module=__name__) | json.loads(output.read_text())


def trace(solver: Solver, placements: Placements, seconds: float, share: float = FIRST_SHARE) -> Record:
    """Least cost with at most so many sensors, until no count is open. Unfinished steps are tried again.

    With a `share` below 1, it halves the widest run of open counts first, so that a front that is cut short
    is still spread out. Otherwise each step asks for one sensor fewer than the last took.
    """
    started, tries = time.monotonic(), Counter[int]()
    solutions: set[tuple[int, int]] = set()
    deployments: set[tuple[int, int]] = set()
    bounds: dict[int, float] = {}

    def bound(count: float) -> float:
        return max(
            (low for limit, low in bounds.items() if limit >= min(count, placements.n_sites)), default=0
        )

    def open_runs(found: set[tuple[int, int]]) -> list[list[int]]:
        """For each stair of the staircase, the counts whose cost is not proven."""
        stairs = _staircase(found)
        starts = [(0, math.inf), *stairs]
        ends = [*(count for count, _ in stairs), placements.n_sites + 1]
        runs = [
            [n for n in range(start, end) if bound(n) < price]
            for (start, price), end in zip(starts, ends, strict=True)
        ]
        return [run for run in runs if run]

    while (runs := open_runs(solutions)) and (now := time.monotonic()) < started + seconds:
        halving = share < 1 and solutions
        options = [
            (run[len(run) // 2] if halving and run[-1] < placements.n_sites else run[-1], len(run))
            for run in runs
        ]
        limit, _ = min(options, key=lambda option: (tries[option[0]], -option[1]))
        deadline = min(now + share * seconds * 2 ** min(tries[limit], 10), started + seconds)
        tries[limit] += 1
        chosen, low = solver(placements.core, limit, deadline)
        low = math.ceil(low - 1e-6) if math.isfinite(low) else low  # prices are whole
        bounds[limit] = max(low, bounds.get(limit, 0))
        if chosen is not None:
            solutions.add(point := (len(chosen), placements.price(chosen)))
            if feasible(placements, tuple(chosen)):
                deployments.add(point)
    points, proven = _staircase(deployments), not open_runs(deployments)
    count_bound = next((n for n in range(placements.n_sites) if bound(n) <= n * placements.dearest), 0)
    return {
        "proven": proven,
        "seconds": time.monotonic() - started,
        "gap": 0.0 if proven else widest_gap(points, count_bound, bound),
        "points": [[count, float(placements.money(price))] for count, price in points],
    }


def _staircase(pairs: set[tuple[int, int]]) -> list[tuple[int, int]]:
    steps: list[tuple[int, int]] = []
    for count, price in sorted(pairs):
        if not steps or price < steps[-1][1]:
            steps.append((count, price))
    return steps


if __name__ == "__main__":
    name, path, seconds, share, output = sys.argv[1:]
    solver, library = PEERS[name]
    importlib.import_module(library)  # not to be timed
    write_json(output, trace(solver, Placements.of(wsn.read_instance(path)), float(seconds), float(share)))
