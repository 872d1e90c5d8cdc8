"""Whole fronts under a time limit: proven counts, times, gaps and peak memory."""

import json
import math
import re
from argparse import ArgumentParser, Namespace
from collections import defaultdict
from pathlib import Path
from statistics import median

import pareto_wsn as wsn
from pareto_wsn.solving.solve import compile_kernels
from studies.benchmark.instances import add_instance_options, instance_files
from studies.benchmark.records import Record, Records, print_table, timed_command


def add_options(parser: ArgumentParser) -> None:
    add_instance_options(parser, ["*"])
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--best-known", type=Path, help="JSON of name -> {points: [{count, cost}]}")
    parser.add_argument("--study", type=Path, help="a study folder whose results count as measured")


def measure(options: Namespace, records: Records) -> None:
    files = instance_files(options)
    compile_kernels()
    best_known = json.loads(options.best_known.read_text()) if options.best_known else {}
    studied = _studied(options.study) if options.study else {}
    groups = defaultdict(list)
    for path in files:
        name = f"{path.stem}-{options.engine}-{options.time_limit:g}"
        record = studied.get(path.stem) or records.once(
            name, _solve, path, records.folder / "fronts" / name, options
        )
        front = wsn.read_front(record["front"])
        family = re.match(r"f\d+|grid|odd|shape|.*", path.stem)[0]
        groups[family].append(record | _quality(front, best_known.get(path.stem, {}).get("points", [])))
    header = [
        "Instances",
        "Proven",
        "Median s",
        "Slowest s",
        "Median gap",
        "Largest gap",
        "Dearer",
        "Cheaper",
        "Peak MB",
    ]
    print_table(header, (_summary(family, rows) for family, rows in groups.items()))


def _solve(path: Path, stem: Path, options: Namespace) -> Record:
    output = stem.with_name(stem.name + ".json")
    output.unlink(missing_ok=True)
    seen = [0]

    def has_points() -> bool:
        if not output.exists() or seen[0] == (changed := output.stat().st_mtime_ns):
            return False
        seen[0] = changed
        return bool(json.loads(output.read_text())["points"])

    limits = ["--time-limit", options.time_limit, "--engine", options.engine]
    return timed_command(["front", path, "-o", output, *limits], has_points) | {"front": str(output)}


def _studied(folder: Path) -> dict[str, Record]:
    table = wsn.read_study(folder).dropna(subset="file")
    return {
        row.instance: {"front": folder / row.file, "peak_mb": row.peak_memory_mb}
        for row in table.itertuples()
    }


def _quality(front: wsn.Front, known: list[Record]) -> Record:
    """An instance's gap is its worst point's. Its excess is over the best known cost, at the worst count."""

    def cheapest(points: list[Record], count: int) -> float:
        return min((point["cost"] for point in points if point["count"] <= count), default=math.inf)

    own = [{"count": point.count, "cost": float(point.cost)} for point in front.points]
    return {
        "proven": front.status == "optimal",
        "seconds": front.run.seconds,
        "gap": max((point.gap for point in front.points), default=1.0),
        "excess": max((cheapest(own, point["count"]) / point["cost"] - 1 for point in known), default=0.0),
        "cheaper": bool(known) and any(point["cost"] < cheapest(known, point["count"]) for point in own),
    }


def _summary(family: str, rows: list[Record]) -> list[str]:
    times = [row["seconds"] for row in rows if row["proven"]]
    gaps = [row["gap"] for row in rows if not row["proven"]]
    excesses = [row["excess"] for row in rows if row["excess"] > 0]
    return [
        family,
        f"{len(times)} of {len(rows)}",
        *((f"{median(times):.2f}", f"{max(times):.2f}") if times else "--"),
        *((f"{median(gaps):.1%}", f"{max(gaps):.1%}") if gaps else "--"),
        f"{len(excesses)}, by at most {max(excesses):.1%}" if excesses else "0",
        str(sum(row["cheaper"] for row in rows)),
        f"{max(row['peak_mb'] for row in rows):.0f}",
    ]
