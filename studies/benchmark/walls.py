"""Set-up time of an office of some 2,000 wall segments and 2,000 sites, and of ten times the building.

Set-up is validating the instance and working out who covers and links whom.
"""

import math
import time
from argparse import ArgumentParser, Namespace

import numpy as np

import pareto_wsn as wsn
from pareto_wsn.problem.placements import Placements
from studies.benchmark.office import office
from studies.benchmark.records import Record, Records, print_table

SEGMENTS_A_ROOM = 3


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--segments", type=int, default=2000, help="of the smaller building")


def measure(options: Namespace, records: Records) -> None:
    sizes = (options.segments, 10 * options.segments)
    small, large = (records.once(str(segments), _set_up, segments) for segments in sizes)
    rows = [[key, small[key], large[key], large[key] / small[key]] for key in small]
    print_table(["Set-up", "The building", "Ten times as large", "Ratio"], rows)


def _set_up(segments: int) -> Record:
    """All on one floor, about square, which is where a path has the most walls to look at."""
    rooms = segments / SEGMENTS_A_ROOM
    wings = max(round(math.sqrt(rooms / 5)), 1)
    data = office(np.random.default_rng(0), rooms=math.ceil(rooms / wings / 2), wings=wings)
    data["sites"] += data["targets"][: max(segments - len(data["sites"]), 0)]
    started, cpu = time.monotonic(), time.process_time()
    instance = wsn.Instance.from_dict(data)
    placements = Placements.of(instance)
    return {
        "seconds": time.monotonic() - started,
        "CPU seconds": time.process_time() - cpu,
        "wall segments": sum(len(wall.line) - 1 for wall in instance.walls),
        "sites": len(instance.sites),
        "links": placements.links.nnz,
    }
