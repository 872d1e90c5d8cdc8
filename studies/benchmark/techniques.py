"""What each technique of the search is worth."""

import threading
import time
from argparse import ArgumentParser, Namespace
from pathlib import Path
from statistics import geometric_mean, median

import pareto_wsn as wsn
from pareto_wsn.exact.driver import Driver
from pareto_wsn.exact.relaxation.engine import RelaxationEngine
from pareto_wsn.exact.search.engine import SearchEngine
from pareto_wsn.exact.search.state import Rules
from pareto_wsn.heuristics.local_search.steering import LocalSearch
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.ledger.staircases import Staircases
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.workers import available_cores, run_workers
from pareto_wsn.solving.portfolio import Portfolio
from pareto_wsn.solving.solve import compile_kernels
from studies.benchmark.instances import add_instance_options, instance_files
from studies.benchmark.records import Record, Records, print_table

MOST_RATIO = 5
LOCAL_SEARCH = "local_search"
TECHNIQUES = (*Rules._fields, LOCAL_SEARCH)


def add_options(parser: ArgumentParser) -> None:
    add_instance_options(parser, ["f10-*"])
    parser.add_argument("--off", nargs="+", choices=TECHNIQUES, default=TECHNIQUES, help="one at a time")


def measure(options: Namespace, records: Records) -> None:
    files = instance_files(options)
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
    record = {"all": median(solve_without(None, instance, options.time_limit)[0] for _ in range(3))}
    for name in options.off:
        record[name] = solve_without(name, instance, MOST_RATIO * record["all"])[0]
    return record


def solve_without(technique: str | None, instance: wsn.Instance, limit: float) -> tuple[float, Staircases]:
    started, finished = time.monotonic(), threading.Event()
    ledger, clock = open_ledger(instance, Placements.of(instance)), Clock().within(limit).until(finished)
    rules = Rules(*(rule != technique for rule in Rules._fields))
    alone = technique == LOCAL_SEARCH
    engine = (
        SearchEngine(ledger, rules)
        if alone
        else Portfolio(
            ledger, [LocalSearch(ledger, 0), SearchEngine(ledger, rules), RelaxationEngine(ledger)]
        )
    )
    run_workers(Driver(ledger, engine, clock, finished).work, available_cores(), clock)
    return time.monotonic() - started, ledger.staircases
