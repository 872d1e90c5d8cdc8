"""What each technique is worth on fronts that stay partial, where there is no time to a proof to compare."""

from argparse import Namespace
from pathlib import Path

import pareto_wsn as wsn
from pareto_wsn.solving.solve import compile_kernels
from studies.benchmark.instances import instance_files
from studies.benchmark.records import Record, Records, print_table
from studies.benchmark.techniques import add_options as add_options
from studies.benchmark.techniques import solve_without


def measure(options: Namespace, records: Records) -> None:
    def worst_gap(name: str | None, path: Path) -> Record:
        staircases = solve_without(name, wsn.read_instance(path), options.time_limit)[1]
        gaps = (1 - staircases.floors[point.size] / point.price for point in staircases.incumbents)
        return {"gap": float(max(gaps, default=1))}

    compile_kernels()
    files, rows = instance_files(options), []
    for name in (None, *options.off):
        label = name or "none"
        found = (records.once(f"{p.stem}-{label}-{options.time_limit:g}", worst_gap, name, p) for p in files)
        rows.append([label.replace("_", " "), *(f"{record['gap']:.1%}" for record in found)])
    print_table(["Switched off", *(path.stem for path in files)], rows)
