"""How near the tuned and the textbook NSGA-II come to exact fronts, given the same time.

    python studies/nsga2.py [INSTANCES] [--match 'f10-*' 'f12-*'] [--fronts FOLDER] [--seconds 1]

Fronts that `--fronts` lacks are solved and stored there. Each instance's comparison is stored under
`--output` as soon as it is done, so a stopped benchmark carries on where it was.
"""

import argparse
import statistics
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from fnmatch import fnmatch
from multiprocessing import get_context
from pathlib import Path

import pareto_wsn as wsn
from pareto_wsn.decide.comparison.compare import compile_kernels
from pareto_wsn.decide.comparison.result import Comparison, Trial, digest
from pareto_wsn.files.atomic_writing import write_atomically

VARIANTS = ("tuned", "textbook")
GOAL = 0.95


def instances(folder: Path | None, patterns: list[str]) -> Iterator[tuple[str, wsn.Instance]]:
    if folder is None:
        for types, seed in [(2, 1), (2, 2), (3, 1), (3, 2)]:
            instance = wsn.generate(10, types, seed)
            yield str(instance.name), instance
        return
    for path in sorted(folder.rglob("*")):
        if path.suffix in {".json", ".toml"} and any(fnmatch(path.stem, pattern) for pattern in patterns):
            yield path.stem, wsn.read_instance(path)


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


def markdown(header: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(cells)} |\n" for cells in [header, ["---"] * len(header), *rows])


def tables(results: dict[str, Comparison]) -> str:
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
    summary = markdown([*header, "evaluations", f"seconds to {GOAL}"], overall)
    return f"{summary}\n{markdown(['instance', 'front', *VARIANTS], each)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instances", type=Path, nargs="?", help="a folder; by default four generated fields")
    parser.add_argument("--match", nargs="+", default=["*"], help="patterns for the instances' file names")
    parser.add_argument("--fronts", type=Path, help="folder of NAME.json fronts; by default OUTPUT/fronts")
    parser.add_argument("--output", type=Path, default=Path("results/nsga2"))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=1, help="for each run")
    parser.add_argument("--solve-seconds", type=float, default=120, help="for each missing front")
    parser.add_argument("--workers", type=int, default=2, help="runs at a time, each in its own process")
    options = parser.parse_args()

    stored = options.fronts or options.output / "fronts"
    fronts = {
        name: solved(instance, stored / f"{name}.json", options.solve_seconds)
        for name, instance in instances(options.instances, options.match)
    }
    if not fronts:
        parser.error("no instance matches")
    folder = options.output / f"{options.seeds}-seeds-{options.seconds:g}-seconds"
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
    write_atomically(folder / "summary.md", tables(results))
    print(tables(results))


if __name__ == "__main__":
    main()
