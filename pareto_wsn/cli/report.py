"""The `report` command."""

from pathlib import Path
from typing import Annotated

import typer

from pareto_wsn.cli.choose import wishes_from
from pareto_wsn.cli.console import out
from pareto_wsn.cli.network_options import NetworkChanges, NetworkFile, network_settings
from pareto_wsn.cli.outputs import clear_stdout_for, refuse_overwriting

Budget = Annotated[
    str | None, typer.Option(metavar="COST", help="Recommend the fewest sensors within this cost.")
]
MaxSensors = Annotated[
    int | None, typer.Option(help="Recommend the cheapest plan of at most this many sensors.")
]


def report(
    front: Annotated[Path, typer.Argument(metavar="FRONT.json", help="A front file.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The HTML file.")] = Path("report.html"),
    comparison: Annotated[Path | None, typer.Option(help="A comparison file of the same instance.")] = None,
    budget: Budget = None,
    max_sensors: MaxSensors = None,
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
    wishes = wishes_from(currency=solved.instance.currency, budget=budget, max_sensors=max_sensors)
    compared = None if comparison is None else read_comparison(comparison)
    refuse_overwriting([front, comparison, network], output)
    write_report(
        solved,
        output,
        comparison=compared,
        settings=settings,
        budget=wishes.budget,
        max_sensors=wishes.max_sensors,
    )
    out.print(f"Wrote {output}")
