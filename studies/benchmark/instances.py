"""The instances that a benchmark runs on: those of a folder, or generated ones."""

from argparse import ArgumentParser, Namespace
from fnmatch import fnmatch
from pathlib import Path

from pareto_wsn.files.atomic_writing import write_json
from studies.benchmark.families import generators


def add_instance_options(parser: ArgumentParser, generated: list[str], time_limit: float = 120) -> None:
    """`generated` are the patterns of the instances to run if the command names none."""
    parser.add_argument("instances", type=Path, nargs="?", help="a folder; without it they are generated")
    parser.add_argument(
        "--match", nargs="+", help=f"patterns of names; by default all, or {' '.join(generated)}"
    )
    parser.add_argument("--time-limit", type=float, default=time_limit, help="seconds for each solve")
    parser.set_defaults(generated=generated)


def instance_files(options: Namespace) -> list[Path]:
    patterns = options.match or (["*"] if options.instances else options.generated)

    def wanted(name: str) -> bool:
        return any(fnmatch(name, pattern) for pattern in patterns)

    if options.instances:
        found = sorted(options.instances.rglob("*"))
        files = [path for path in found if path.suffix in {".json", ".toml"} and wanted(path.stem)]
    else:
        files = []
        for name, generate in generators().items():
            if wanted(name):
                files.append(options.output / "instances" / f"{name}.json")
                write_json(files[-1], generate() | {"name": name})
    if not files:
        raise SystemExit(f"no instance matches {' '.join(patterns)}")
    return files
