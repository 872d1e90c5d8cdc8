"""Runs one benchmark. Start it from the repository's root, with nothing else running.

    python -m studies.benchmark NAME [OPTIONS]

`NAME --help` says what it measures. Each measurement is stored under --output as soon as it is made, so a
stopped benchmark carries on where it was; delete a stored file to measure it again.
"""

import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from importlib import import_module
from pathlib import Path

from studies.benchmark.records import Records

BENCHMARKS = (
    "fronts",
    "routes",
    "walls",
    "ratios",
    "techniques",
    "gaps",
    "workers",
    "scale",
    "nsga2",
    "network-analysis",
    "ties-and-hardening",
    "report-scale",
    "dask-scaling",
)


def main(arguments: list[str]) -> None:
    parser = ArgumentParser(
        "python -m studies.benchmark", description=__doc__, formatter_class=RawDescriptionHelpFormatter
    )
    parser.add_argument("name", choices=BENCHMARKS, metavar="NAME", help=", ".join(BENCHMARKS))
    name = parser.parse_args(arguments[:1]).name
    benchmark = import_module(f"studies.benchmark.{name.replace('-', '_')}")
    parser = ArgumentParser(
        f"{parser.prog} {name}", description=benchmark.__doc__, formatter_class=RawDescriptionHelpFormatter
    )
    parser.add_argument("--output", type=Path, default=Path("results/benchmark"))
    benchmark.add_options(parser)
    options = parser.parse_args(arguments[1:])
    benchmark.measure(options, Records(options.output / name))


if __name__ == "__main__":
    main(sys.argv[1:])
