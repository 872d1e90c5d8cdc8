"""Measures the exact engines. Run it from the repository's root, with nothing else running.

    python -m studies.benchmark PART [INSTANCES] [--match PATTERN ...]

Without a folder of instances it generates its own. Each measurement is stored under --output as soon as it is
made, so a stopped benchmark carries on where it was; delete a stored file to measure it again.
"""

import argparse
from pathlib import Path

from studies.benchmark import fronts, ratios, scale, techniques
from studies.benchmark.records import Records, instance_files

PARTS = {
    "fronts": fronts.measure,
    "ratios": ratios.measure,
    "techniques": techniques.measure,
    "gaps": techniques.measure_gaps,
    "workers": techniques.measure_workers,
    "scale": scale.measure,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("instances", type=Path, nargs="?", help="a folder, searched with its subfolders")
    parser.add_argument("--match", nargs="+", default=["*"], help="patterns of instance names")
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--engine", default="auto", help="for `fronts`")
    parser.add_argument(
        "--best-known", type=Path, help="for `fronts`: JSON of name -> {points: [{count, cost}]}"
    )
    parser.add_argument(
        "--study", type=Path, help="for `fronts`: a study folder whose results count as measured"
    )
    parser.add_argument(
        "--command-ratio", type=float, default=50, help="for `ratios`: `paper` gets this many whole commands"
    )
    parser.add_argument(
        "--off",
        nargs="+",
        choices=techniques.TECHNIQUES,
        default=techniques.TECHNIQUES,
        help="for `techniques` and `gaps`: those to switch off, one at a time",
    )
    parser.add_argument("--output", type=Path, default=Path("results/benchmark"))
    options = parser.parse_args()
    files = instance_files(options.instances, options.match, options.output)
    PARTS[options.part](files, Records(options.output / options.part), options)


if __name__ == "__main__":
    main()
