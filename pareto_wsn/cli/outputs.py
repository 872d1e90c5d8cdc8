"""Keeps a command from writing over what it reads, or printing into what it writes."""

from collections.abc import Iterable
from pathlib import Path

from pareto_wsn.cli.console import out
from pareto_wsn.errors import InputError

PLAN_FORMATS = ".json, .csv, .geojson, .kml or .gpx"


def clear_stdout_for(*outputs: Path | None) -> None:
    """If a file goes to standard output, all that the command prints goes to standard error."""
    from pareto_wsn.files.atomic_writing import descriptor_of

    out.stderr = any(descriptor_of(output) == 1 for output in filter(None, outputs))


def refuse_overwriting(others: Iterable[object], *outputs: Path | None) -> None:
    kept = [path for path in others if isinstance(path, Path)]
    for output in filter(None, outputs):
        if any(_same_file(path, output) for path in kept):
            raise InputError(f"{output}: is also another of this command's files; choose another name")


def _same_file(one: Path, other: Path) -> bool:
    """Names can differ and still be one file, as where the file system ignores case."""
    try:
        return one.samefile(other)
    except OSError:
        return one.resolve() == other.resolve()
