"""How near the tuned and the textbook NSGA-II come to exact fronts, given the same time.

Fronts that `--fronts` lacks are solved and stored there.
"""

import statistics
from argparse import ArgumentParser, Namespace
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing import get_context
from pathlib import Path

import pareto_wsn as wsn
from pareto_wsn.decide.comparison.compare import compile_kernels
from pareto_wsn.decide.comparison.result import Comparison, Trial
from pareto_wsn.problem.identity import digest
from studies.benchmark.instances import add_instance_options, instance_files
from studies.benchmark.records import Records, print_table

VARIANTS = ("tuned", "textbook")
GOAL = 0.95


def solved(instance: wsn.Instance, path: Path, time_limit: float) -> wsn.Front:
    if not path.exists():
        wsn.write_front(wsn.solve(instance, time_limit=time_limit), path)
    front = wsn.read_front(path)
    if digest(front.instance) != digest(instance):
        raise SystemExit(f"{path} is the front of another instance")
    return front


def compared(front: wsn.Front, path: Path, seeds: int, seconds: float) -> Comparison:
    if path.exists():
        stored = wsn.read_comparison(path)
        if stored.instance_digest == digest(front.instance) and not stored.is_stale(front):
            return stored
    comparison = wsn.compare(front, seeds=seeds, variants=VARIANTS, seconds=seconds, workers=1)
    wsn.write_comparison(comparison, path)
    return comparison


def median(runs: list[Trial], measure: str, form: str = ".3f") -> str:
    known = [value for run in runs if (value := getattr(run, measure)) is not None]
    return format(statistics.median(known), form) if known else "-"


def seconds_to_goal(runs: list[Trial]) -> str:
    """The median time to reach the goal; a run that never did counts as endless."""
    times = [
        next((step.seconds for step in run.history if (step.hypervolume_ratio or 0) >= GOAL), float("inf"))
        for run in runs
    ]
    middle = statistics.median(times) if times else float("inf")
    return "not reached" if middle == float("inf") else f"{middle:.2f}"


def print_tables(results: dict[str, Comparison]) -> None:
    """Medians over all runs, against proven and partial fronts apart, and then for each instance."""
    overall = []
    for status in ("optimal", "partial"):
        group = [comparison for comparison in results.values() if comparison.front_status == status]
        for variant in VARIANTS if group else ():
            runs = [run for comparison in group for run in comparison.runs_of(variant)]
            ratios = [run.hypervolume_ratio for run in runs if run.hypervolume_ratio is not None]
            overall.append(
                [
                    f"{len(group)} {status}",
                    variant,
                    median(runs, "hypervolume_ratio"),
                    f"{min(ratios):.3f} to {max(ratios):.3f}" if ratios else "-",
                    median(runs, "igd_plus"),
                    median(runs, "epsilon"),
                    median(runs, "share_found", ".0%"),
                    median(runs, "evaluations", ",.0f"),
                    seconds_to_goal(runs),
                ]
            )
    header = ["fronts", "variant", "hypervolume ratio", "its range", "IGD+", "epsilon", "points found"]
    each = [
        [name, str(c.front_status), *(median(list(c.runs_of(v)), "hypervolume_ratio") for v in VARIANTS)]
        for name, c in sorted(results.items())
    ]
    print_table([*header, "evaluations", f"seconds to {GOAL}"], overall)
    print_table(["instance", "front", *VARIANTS], each)


def add_options(parser: ArgumentParser) -> None:
    add_instance_options(parser, ["f10-*"])
    parser.add_argument("--fronts", type=Path, help="a folder of NAME.json fronts")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=1, help="for each run")
    parser.add_argument("--workers", type=int, default=2, help="runs at a time, each in its own process")


def measure(options: Namespace, records: Records) -> None:
    stored = options.fronts or records.folder / "fronts"
    fronts = {
        path.stem: solved(wsn.read_instance(path), stored / f"{path.stem}.json", options.time_limit)
        for path in instance_files(options)
    }
    folder = records.folder / f"{options.seeds}-seeds-{options.seconds:g}-seconds"
    compile_kernels()
    results = {}
    with ProcessPoolExecutor(options.workers, mp_context=get_context("spawn")) as pool:
        names = {
            pool.submit(compared, front, folder / f"{name}.json", options.seeds, options.seconds): name
            for name, front in fronts.items()
        }
        try:
            for future in as_completed(names):
                results[names[future]] = future.result()
                print(f"{len(results)} of {len(names)}: {names[future]}", flush=True)
        finally:
            pool.shutdown(cancel_futures=True)
    print_tables(results)
