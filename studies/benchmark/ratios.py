"""`auto` beside the paper's model and general solvers. Each is stopped once its ratio is reached."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from statistics import median

import pareto_wsn as wsn
from studies.benchmark import peers
from studies.benchmark.instances import add_instance_options, instance_files
from studies.benchmark.quality import pairs_of
from studies.benchmark.records import Record, Records, print_table, timed_command

RATIOS = {"paper": 500, "cp-sat": 100, "scip": 100}
MARGIN = 1.05


def add_options(parser: ArgumentParser) -> None:
    add_instance_options(parser, ["f10-*"])
    parser.add_argument("--command-ratio", type=float, default=50, help="`paper` gets this many commands")


def measure(options: Namespace, records: Records) -> None:
    files = instance_files(options)
    rivals = [name for name in RATIOS if name == "paper" or peers.is_installed(name)]
    rows = []
    for path in files:
        record = records.once(
            path.stem, _race, path, rivals, options.command_ratio, records.folder / "fronts" / path.name
        )
        paper, cells = record["paper"], []
        for name in RATIOS:
            cells.append(_ratio(record[name], record["seconds"]) if name in record else "not installed")
        times = (f"{record['seconds']:.3f}", *cells, f"{record['command_seconds']:.2f}")
        rows.append([path.stem, *times, _ratio(paper, record["command_seconds"])])
    print_table(["Instance", "auto, s", *RATIOS, "Whole command, s", "paper against it"], rows)


def _race(path: Path, rivals: list[str], command_ratio: float, output: Path) -> Record:
    instance = wsn.read_instance(path)
    fronts = [wsn.solve(instance, tie_seconds=0) for _ in range(5)]
    truth = pairs_of(fronts[0])
    record: Record = {"seconds": median(front.run.seconds for front in fronts)}
    record["command_seconds"] = timed_command(["front", path, "-o", output])["command_seconds"]
    for name in rivals:
        limit = RATIOS[name] * record["seconds"] * MARGIN
        if name == "paper":
            limit = max(limit, command_ratio * record["command_seconds"] * MARGIN)
            front = wsn.solve(instance, engine="paper", time_limit=limit)
            found = pairs_of(front)
            result = {"proven": front.status == "optimal", "seconds": front.run.seconds, "points": found}
        else:
            result = peers.run(name, path, limit, output.with_suffix(f".{name}.json"), patient=True)
        if result["proven"] and result["points"] != truth:
            raise SystemExit(f"{name} proves another front of {path}: {result['points']}")
        record[name] = result
    return record


def _ratio(rival: Record, seconds: float) -> str:
    return f"{'' if rival['proven'] else 'more than '}{int(rival['seconds'] / seconds)}"
