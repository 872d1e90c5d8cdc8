"""The `generate` command."""

from pathlib import Path
from typing import Annotated

import typer

from pareto_wsn.cli.console import print_json


def generate(
    output: Annotated[Path | None, typer.Option("--output", "-o", help="JSON file; else stdout.")] = None,
    side: Annotated[int, typer.Option(min=1, help="Side of the square field.")] = 10,
    types: Annotated[int, typer.Option(help="Number of sensor types, 1 to 5.")] = 3,
    seed: Annotated[int, typer.Option(help="The same seed gives the same instance.")] = 1,
) -> None:
    """Draw a square-field instance by the paper's law."""
    from pareto_wsn.files.atomic_writing import write_json
    from pareto_wsn.problem import generator

    instance = generator.generate(side, types, seed)
    data = {"format": instance.format} | instance.to_dict()
    if output is None:
        print_json(data)
    else:
        write_json(output, data, indent=2)
