"""Times the full network analysis of a front of 100 points with 500 sensors each.

The deployments are seeded, feasible and synthetic: no solver would prove such a front. Each radio range is
timed apart, as the work grows with the number of links.
"""

import time
from argparse import ArgumentParser, Namespace
from statistics import fmean
from typing import Any

import numpy as np

from pareto_wsn import Instance, Sensor, analyse, verify
from pareto_wsn.problem.deployment import sensors_of
from studies.benchmark.records import Records

BLOCK = 3  # sites along the side of a block


def field(sensors: int, radio: float) -> tuple[Instance, int, int]:
    """A field of about as many blocks as sensors, where any site senses its whole block."""
    across = round(sensors**0.5)
    up = sensors // across
    types = [
        {"name": "plain", "sensing": 40, "radio": radio, "cost": 10},
        {"name": "strong", "sensing": 50, "radio": radio * 1.3, "cost": 17},
    ]
    size = {"width": across * BLOCK * 10, "height": up * BLOCK * 10, "step": 10}
    sink = {"x": size["width"] / 2, "y": size["height"] / 2}
    return Instance.from_dict({"field": size, "sink": sink, "types": types}), across, up


def deployments(
    instance: Instance, across: int, up: int, sensors: int, points: int
) -> list[tuple[Sensor, ...]]:
    """One sensor somewhere in each block and the rest anywhere, drawn again until feasible."""
    draw, found = np.random.default_rng(1), []
    column, row = np.divmod(np.arange(across * up), up)
    for _ in range(100 * points):
        x, y = (BLOCK * corner + draw.integers(BLOCK, size=len(corner)) for corner in (column, row))
        sites = x * (up * BLOCK + 1) + y
        free = np.setdiff1d(np.arange(len(instance.sites)), sites)
        sites = np.append(sites, draw.choice(free, sensors - len(sites), replace=False))
        plan = sensors_of(instance, 2 * sites + (draw.random(sensors) < 0.3))
        if not verify(instance, plan):
            found.append(plan)
        if len(found) == points:
            return found
    raise SystemExit("too few draws are connected: give a longer --radio")


def timed(sensors: int, points: int, radio: float) -> dict[str, Any]:
    instance, across, up = field(sensors, radio)
    seconds = dict.fromkeys(["quick", "disjoint_routes", "best_lifetime_days", "expected_coverage"], 0.0)
    metrics = []
    for plan in deployments(instance, across, up, sensors, points):
        for part in seconds:
            started = time.perf_counter()
            if part == "quick":
                analysis = analyse(instance, plan)
                analysis.metrics(thorough=False)
            else:
                getattr(analysis, part)
            seconds[part] += time.perf_counter() - started
        metrics.append(analysis.metrics())
    return {
        "radio": radio,
        "targets": len(instance.targets),
        "mean_degree": fmean(point["mean_degree"] for point in metrics),
        "mean_cut_sensors": fmean(point["cut_sensors"] for point in metrics),
        "unsolved_lifetimes": sum(point["best_lifetime_days"] is None for point in metrics),
        "seconds": seconds | {"all": sum(seconds.values())},
    }


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--points", type=int, default=100)
    parser.add_argument("--sensors", type=int, default=500)
    parser.add_argument("--radio", type=float, nargs="+", default=[42, 60, 90], help="a block is 30 wide")


def measure(options: Namespace, records: Records) -> None:
    for radio in options.radio:
        settings = (options.sensors, options.points, radio)
        run = records.once("-".join(map(str, settings)), timed, *settings)
        times = ", ".join(f"{part} {seconds:.2f} s" for part, seconds in run["seconds"].items())
        print(f"mean degree {run['mean_degree']:.1f}, {run['targets']} targets: {times}")
