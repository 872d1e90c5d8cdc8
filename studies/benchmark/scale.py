"""Set-up time and memory at one and at ten times a city's sites, at equal density."""

import time
import tracemalloc
from argparse import ArgumentParser, Namespace

import numpy as np

import pareto_wsn as wsn
from pareto_wsn.ledger.ledger import open_ledger
from pareto_wsn.problem.placements import Placements
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.solving.engines import engine_named
from studies.benchmark.records import Record, Records, print_table

SITES_PER_SQUARE_KM = 350


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--sites", type=int, default=6_000, help="of the smaller instance")


def measure(options: Namespace, records: Records) -> None:
    sizes = (options.sites, 10 * options.sites)
    _set_up(100)  # loads the libraries, which is not to be timed
    small, large = (records.once(str(sites), _set_up, sites) for sites in sizes)
    rows = [
        [key, *(f"{r[key]:,.1f}" for r in (small, large)), f"{large[key] / small[key]:.1f}"] for key in small
    ]
    print_table(["Set-up", *(f"{sites:,} sites" for sites in sizes), "Ratio"], rows)


def _set_up(n_sites: int) -> Record:
    side, random = 1000 * (n_sites / SITES_PER_SQUARE_KM) ** 0.5, np.random.default_rng(0)
    sites, targets = (random.uniform(0, side, (n, 2)).round(1).tolist() for n in (n_sites, n_sites // 3))
    ranges = [(120, 200, 2), (220, 300, 6), (400, 500, 20)]
    types = [{"name": f"r{r}", "sensing": r, "radio": radio, "cost": cost} for r, radio, cost in ranges]
    instance = wsn.Instance.from_dict(
        {"sink": {"x": 0, "y": 0}, "sites": sites, "targets": targets, "types": types}
    )
    tracemalloc.start()
    started = time.monotonic()
    placements = Placements.of(instance)
    engine_named("auto", instance, open_ledger(instance, placements), Clock(), 0)
    seconds, peak = time.monotonic() - started, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return {"million links": placements.links.nnz / 1e6, "seconds": seconds, "peak MB": peak / 1e6}
