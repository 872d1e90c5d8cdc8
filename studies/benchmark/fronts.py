"""Whole fronts under a time limit: proofs, times, gaps and peak memory, beside other solvers if asked.

A gap is the widest at any count. An excess is the cost above the best that any solver found, or that
--best-known holds, at the worst count. The front files are kept under fronts/fronts in the output.
"""

import json
import math
import re
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from pathlib import Path
from statistics import median

import pareto_wsn as wsn
from pareto_wsn.problem.amounts import gap_text
from pareto_wsn.problem.requirements import Requirements
from pareto_wsn.solving.solve import compile_kernels
from studies.benchmark import peers
from studies.benchmark.instances import add_instance_options, instance_files
from studies.benchmark.quality import Pairs, cheapest, excess, pairs_of, widest_gap_of
from studies.benchmark.records import Record, Records, print_table, timed_command


def add_options(parser: ArgumentParser) -> None:
    add_instance_options(parser, ["site1-*"], time_limit=60)
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--peers", nargs="+", choices=["cp-sat", "cover"], default=[], help="run these too")
    parser.add_argument("--best-known", type=Path, help="JSON of name -> {points: [{count, cost}]}")
    parser.add_argument("--study", type=Path, help="a study folder whose results count as measured")
    parser.add_argument("--by-family", action="store_true", help="one row for f10, one for grid, and so on")


def measure(options: Namespace, records: Records) -> None:
    if missing := [name for name in options.peers if not peers.is_installed(name)]:
        raise SystemExit(f"{', '.join(missing)} is not installed; install the extra `peers`")
    compile_kernels()
    best_known = json.loads(options.best_known.read_text()) if options.best_known else {}
    studied = _studied(options.study) if options.study else {}
    results = {}
    for path in instance_files(options):
        own = studied.get(path.stem) or solved(path, records, options.time_limit, options.engine)
        front = wsn.read_front(own["front"])
        result = {options.engine: own | _quality(front)}
        for peer in [] if Requirements.of(front.instance) else options.peers:
            name = f"{path.stem}-{peer}-{options.time_limit:g}"
            output = records.folder / "fronts" / f"{name}.json"
            result[peer] = records.once(name, peers.run, peer, path, options.time_limit, output)
        known = [[point["count"], point["cost"]] for point in best_known.get(path.stem, {}).get("points", [])]
        results[path.stem] = _with_excess(path.stem, result, known)
    if options.by_family:
        _print_families({name: result[options.engine] for name, result in results.items()})
    else:
        _print_each(results, options.engine, options.peers)


def solved(path: Path, records: Records, time_limit: float, engine: str = "auto") -> Record:
    """Runs the `front` command, unless it has been run. The record names the front's file."""
    name = f"{path.stem}-{engine}-{time_limit:g}"
    output, seen = records.folder / "fronts" / f"{name}.json", [0]

    def has_points() -> bool:
        if not output.exists() or seen[0] == (changed := output.stat().st_mtime_ns):
            return False
        seen[0] = changed
        return bool(json.loads(output.read_text())["points"])

    def solve() -> Record:
        output.unlink(missing_ok=True)
        return timed_command(
            ["front", path, "-o", output, "--time-limit", time_limit, "--engine", engine], has_points
        )

    return records.once(name, solve) | {"front": output}


def _studied(folder: Path) -> dict[str, Record]:
    table = wsn.read_study(folder).dropna(subset="file")
    return {
        row.instance: {"front": folder / row.file, "peak_mb": row.peak_memory_mb}
        for row in table.itertuples()
    }


def _quality(front: wsn.Front) -> Record:
    return {
        "proven": front.status != "partial",
        "status": front.status,
        "seconds": front.run.seconds,
        "gap": widest_gap_of(front),
        "points": pairs_of(front),
    }


def _with_excess(name: str, result: dict[str, Record], known: Pairs) -> dict[str, Record]:
    best = [*known, *(point for record in result.values() for point in record["points"])]
    for solver, record in result.items():
        record["excess"] = excess(record["points"], best)
        record["cheaper"] = bool(known) and any(cost < cheapest(known, n) for n, cost in record["points"])
        if record["proven"] and record["excess"]:
            raise SystemExit(f"{name}: {solver} claims a proof, but a better deployment is known")
    return result


def _outcome(record: Record | None) -> list[str]:
    if record is None:
        return ["-", "-"]
    if record["proven"]:
        return [f"proven in {record['seconds']:.1f} s", "0%"]
    if not record["points"]:
        return ["no deployment", "-"]
    return [f"gap {gap_text(record['gap'])}", _excess_text(record["excess"])]


def _excess_text(share: float) -> str:
    return "lacks the fewest" if share == math.inf else gap_text(share)


def _print_each(results: dict[str, dict[str, Record]], engine: str, others: list[str]) -> None:
    rows = []
    for name, result in results.items():
        own, cells = result[engine], [cell for peer in others for cell in _outcome(result.get(peer))]
        rows.append([name, own["status"], len(own["points"]), *_outcome(own), round(own["peak_mb"]), *cells])
    header = ["Instance", "Status", "Points", engine, "Excess", "Peak MB"]
    print_table([*header, *(heading for peer in others for heading in (peer, "Excess"))], rows)
    for solver in (engine, *others):
        runs = [result[solver] for result in results.values() if solver in result]
        print(f"{solver} proved {sum(run['proven'] for run in runs)} of {len(runs)}")


def _print_families(results: dict[str, Record]) -> None:
    groups = defaultdict(list)
    for name, record in results.items():
        groups[re.match(r"f\d+|grid|odd|shape|.*", re.sub(r"^site\d+-", "", name))[0]].append(record)
    header = ["Instances", "Proven", "Median s", "Slowest s", "Median gap", "Largest gap"]
    print_table([*header, "Dearer", "Cheaper", "Peak MB"], (_summary(*group) for group in groups.items()))


def _summary(family: str, rows: list[Record]) -> list[str]:
    times = [row["seconds"] for row in rows if row["proven"]]
    gaps = [row["gap"] for row in rows if not row["proven"]]
    excesses = [row["excess"] for row in rows if row["excess"] > 0]
    return [
        family,
        f"{len(times)} of {len(rows)}",
        *((f"{median(times):.2f}", f"{max(times):.2f}") if times else "--"),
        *((gap_text(median(gaps)), gap_text(max(gaps))) if gaps else "--"),
        f"{len(excesses)}, at worst {_excess_text(max(excesses))}" if excesses else "0",
        str(sum(row["cheaper"] for row in rows)),
        f"{max(row['peak_mb'] for row in rows):.0f}",
    ]
