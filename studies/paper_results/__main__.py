"""Publish the fronts of the paper's study, and rebuild its tables and figures from them.

python -m studies.paper_results collect results/paper    copy a finished study's fronts to reports/paper/
python -m studies.paper_results rebuild                  make everything else there, without solving
"""

import argparse
import sys
from pathlib import Path

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import write_atomically
from studies.paper_results import facts, figures, table
from studies.paper_results.fronts import collect, ends_frame, read_fronts

REPORTS = Path(__file__).parents[2] / "reports" / "paper"


def rebuild(folder: Path) -> None:
    fronts = read_fronts(folder)
    ends = ends_frame(fronts)
    first_table = table.table(ends)
    write_atomically(folder / "table1.csv", first_table.to_csv(index=False, lineterminator="\n"))
    write_atomically(folder / "table1.md", table.markdown(first_table, fronts))
    write_atomically(folder / "facts.md", facts.markdown(fronts, ends))
    for name, chart in figures.figures(fronts, ends).items():
        write_atomically(folder / name, figures.svg(chart))


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    collecting, rebuilding = commands.add_parser("collect"), commands.add_parser("rebuild")
    collecting.add_argument("study", type=Path, help="the folder that `pareto-wsn study` wrote")
    collecting.add_argument("--partly", action="store_true", help="accept a study with jobs left to do")
    for command in (collecting, rebuilding):
        command.add_argument("--reports", type=Path, default=REPORTS, help="default: reports/paper")
    options = parser.parse_args(arguments)
    try:
        if options.command == "collect":
            copied = collect(options.study, options.reports, partly=options.partly)
            print(f"{copied} fronts copied to {options.reports}")
        else:
            rebuild(options.reports)
            print(f"tables, figures and facts written to {options.reports}")
    except InputError as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
