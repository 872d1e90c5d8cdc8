"""The `front` command."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from pareto_wsn.cli.console import out
from pareto_wsn.cli.instance_options import instance_from
from pareto_wsn.cli.interrupts import stop_on_signals
from pareto_wsn.cli.outputs import clear_stdout_for, refuse_overwriting
from pareto_wsn.cli.shared_options import taking_options
from pareto_wsn.cli.tracing import Tracing, exit_status


@taking_options(start=Tracing, read_instance=instance_from)
def front(
    output: Annotated[Path, typer.Option("--output", "-o", help="The front file to write.")],
    start: partial[Tracing],
    read_instance: partial,
) -> None:
    """Trace the front of cost against sensor count."""
    with stop_on_signals() as stop:
        job = start()
        from pareto_wsn.cli.front_table import print_front

        clear_stdout_for(output)
        refuse_overwriting(read_instance.keywords.values(), output)
        result = job.solve(read_instance(), output, stop)
    print_front(result)
    out.print(f"Wrote {output}")
    raise typer.Exit(exit_status(result, stop))
