"""The `export` command."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from pareto_wsn.cli.console import out
from pareto_wsn.cli.instance_options import instance_from
from pareto_wsn.cli.outputs import refuse_overwriting
from pareto_wsn.cli.shared_options import taking_options


@taking_options(read_instance=instance_from)
def export(
    output: Annotated[Path, typer.Option("--output", "-o", help="The model file: .lp or .mps.")],
    max_sensors: Annotated[int | None, typer.Option(min=0, help="Allow at most this many sensors.")] = None,
    engine: Annotated[str, typer.Option(help="Whose model: milp or paper.")] = "milp",
    *,
    read_instance: partial,
) -> None:
    """Write the model of the cheapest deployment, for another solver."""
    from pareto_wsn.files.model import write_model

    refuse_overwriting(read_instance.keywords.values(), output)
    write_model(read_instance(), output, engine=engine, max_sensors=max_sensors)
    out.print(f"Wrote {output}")
    out.print("y(i_k) is 1 where site i holds type k, both counted from 0 in the instance's order.")
