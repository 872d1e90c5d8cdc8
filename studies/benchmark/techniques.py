"""What each technique of the search is worth, and what a second worker is."""

import threading
import time
from argparse import Namespace
from pathlib import Path
from statistics import geometric_mean, median

import pareto_wsn as wsn
from pareto_wsn.exact.driver import Driver
from pareto_wsn.exact.relaxation.engine import RelaxationEngine
from pareto_wsn.exact.search.engine import SearchEngine
from pareto_wsn.exact.search.state import Rules
from pareto_wsn.heuristics.local_search.steering import LocalSearch
from pareto_wsn.ledger.ledger import Staircases, open_ledger
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.workers import available_cores, run_workers
from pareto_wsn.solving.portfolio import Portfolio
from pareto_wsn.solving.solve import compile_kernels
from studies.benchmark.records import Record, Records, print_table

MOST_RATIO = 5
LOCAL_SEARCH = "local_search"
TECHNIQUES = (*Rules._fields, LOCAL_SEARCH)


def measure(files: list[Path], records: Records, options: Namespace) -> None:
    compile_kernels()
    results = [
        records.once("-".join([path.stem, *options.off]), _switch_each_off, path, options) for path in files
    ]
    rows = [["none (seconds)", *(f"{result['all']:.2f}" for result in results), ""]]
    for name in options.off:
        ratios = [result[name] / result["all"] for result in results]
        cells = [f"over {MOST_RATIO}" if ratio >= MOST_RATIO else f"{ratio:.1f}" for ratio in ratios]
        rows.append([name.replace("_", " "), *cells, f"{geometric_mean(ratios):.1f}"])
    print_table(["Switched off", *(path.stem for path in files), "Geometric mean"], rows)


def _switch_each_off(path: Path, options: Namespace) -> Record:
    instance = wsn.read_instance(path)
    record = {"all": median(_solve_without(None, instance, options.time_limit)[0] for _ in range(3))}
    for name in options.off:
        record[name] = _solve_without(name, instance, MOST_RATIO * record["all"])[0]
    return record


def measure_gaps(files: list[Path], records: Records, options: Namespace) -> None:
    """For fronts that stay partial, where there is no time to a proof to compare."""

    def worst_gap(name: str | None, path: Path) -> Record:
        staircases = _solve_without(name, wsn.read_instance(path), options.time_limit)[1]
        gaps = (1 - staircases.floors[point.size] / point.price for point in staircases.incumbents)
        return {"gap": float(max(gaps, default=1))}

    compile_kernels()
    rows = []
    for name in (None, *options.off):
        label = name or "none"
        found = (records.once(f"{p.stem}-{label}-{options.time_limit:g}", worst_gap, name, p) for p in files)
        rows.append([label.replace("_", " "), *(f"{record['gap']:.1%}" for record in found)])
    print_table(["Switched off", *(path.stem for path in files)], rows)


def _solve_without(technique: str | None, instance: wsn.Instance, limit: float) -> tuple[float, Staircases]:
    started, finished = time.monotonic(), threading.Event()
    ledger, clock = open_ledger(instance, Placements.of(instance)), Clock().within(limit).until(finished)
    rules = Rules(*(rule != technique for rule in Rules._fields))
    alone = technique == LOCAL_SEARCH
    engine = (
        SearchEngine(ledger, rules)
        if alone
        else Portfolio([LocalSearch(ledger, 0), SearchEngine(ledger, rules), RelaxationEngine(ledger)])
    )
    run_workers(Driver(ledger, engine, clock, finished).work, available_cores(), clock)
    return time.monotonic() - started, ledger.staircases


def measure_workers(files: list[Path], records: Records, options: Namespace) -> None:
    def race(path: Path) -> Record:
        fronts = [
            wsn.solve(wsn.read_instance(path), workers=n, time_limit=options.time_limit) for n in (1, 2)
        ]
        return {
            "seconds": [front.run.seconds for front in fronts],
            "proven": all(f.status == "optimal" for f in fronts),
        }

    rows = []
    for path in files:
        record = records.once(path.stem, race, path)
        one, two = record["seconds"]
        rows.append(
            [path.stem, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}" if record["proven"] else "not proven"]
        )
    print_table(["Instance", "One worker, s", "Two, s", "Ratio"], rows)
