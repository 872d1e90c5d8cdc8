"""The `example` command."""

from pathlib import Path
from typing import Annotated

import typer

from pareto_wsn.cli.console import out
from pareto_wsn.errors import InputError

EXAMPLES = Path(__file__).parents[1] / "examples"
NAMES = sorted(path.stem for path in EXAMPLES.glob("*.toml"))


def example(
    name: Annotated[str, typer.Argument(metavar="[NAME]", help=f"One of {', '.join(NAMES)}.")] = "orchard",
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write to.")] = Path(),
) -> None:
    """Write a commented instance file to start from."""
    from pareto_wsn.files.atomic_writing import write_atomically
    from pareto_wsn.files.decoding import read_bytes

    if name not in NAMES:
        raise InputError(f"there is no example {name!r}; there are {', '.join(NAMES)}")
    sources = [path for path in sorted(EXAMPLES.glob(f"{name}[.-]*")) if path.stem not in {*NAMES} - {name}]
    files = {output / source.name: source.read_bytes() for source in sources}
    for path, content in files.items():
        if path.exists() and read_bytes(path) != content:
            raise InputError(f"{path}: is there already and differs from the example; choose another folder")
    for path, content in files.items():
        write_atomically(path, content)
    out.print(f"Wrote {', '.join(map(str, files))}")
    out.print(f"To solve it: pareto-wsn run {output / name}.toml -o {output / 'out'}")
