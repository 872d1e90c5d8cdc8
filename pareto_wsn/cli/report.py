"""The `report` command."""

from pathlib import Path
from typing import Annotated

import typer

from pareto_wsn.cli.console import out
from pareto_wsn.cli.network_options import NetworkChanges, NetworkFile, network_settings
from pareto_wsn.cli.outputs import clear_stdout_for, refuse_overwriting


def report(
    front: Annotated[Path, typer.Argument(metavar="FRONT.json", help="A front file.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The HTML file.")] = Path("report.html"),
    comparison: Annotated[Path | None, typer.Option(help="A comparison file of the same instance.")] = None,
    network: NetworkFile = None,
    changes: NetworkChanges = None,
) -> None:
    """Write a front's report: one HTML file that works offline."""
    from pareto_wsn.files.comparison import read_comparison
    from pareto_wsn.files.front import read_front
    from pareto_wsn.report.writing import write_report

    clear_stdout_for(output)
    settings = network_settings(network, changes)
    solved = read_front(front)
    compared = None if comparison is None else read_comparison(comparison)
    refuse_overwriting([front, comparison, network], output)
    write_report(solved, output, comparison=compared, settings=settings)
    out.print(f"Wrote {output}")
