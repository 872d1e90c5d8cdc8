"""What a second worker is worth."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import pareto_wsn as wsn
from studies.benchmark.instances import add_instance_options, instance_files
from studies.benchmark.records import Record, Records, print_table


def add_options(parser: ArgumentParser) -> None:
    add_instance_options(parser, ["f10-*"])


def measure(options: Namespace, records: Records) -> None:
    def race(path: Path) -> Record:
        fronts = [
            wsn.solve(wsn.read_instance(path), workers=n, time_limit=options.time_limit) for n in (1, 2)
        ]
        return {
            "seconds": [front.run.seconds for front in fronts],
            "proven": all(f.status == "optimal" for f in fronts),
        }

    rows = []
    for path in instance_files(options):
        record = records.once(path.stem, race, path)
        one, two = record["seconds"]
        rows.append(
            [path.stem, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}" if record["proven"] else "not proven"]
        )
    print_table(["Instance", "One worker, s", "Two, s", "Ratio"], rows)
