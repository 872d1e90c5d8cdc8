"""What solving with `routes = 2` saves over hardening the points of the plain front.

Each hardened plan is set against the cheapest two-route deployment that has no more sensors.
"""

import math
from argparse import ArgumentParser, Namespace
from statistics import median

import pareto_wsn as wsn
from pareto_wsn.files.atomic_writing import write_json
from pareto_wsn.problem.amounts import gap_text
from pareto_wsn.solving.solve import compile_kernels
from studies.benchmark.fronts import solved
from studies.benchmark.instances import add_instance_options, instance_files
from studies.benchmark.quality import cheapest, pairs_of, widest_gap_of
from studies.benchmark.records import Record, Records, print_table


def add_options(parser: ArgumentParser) -> None:
    add_instance_options(parser, ["site1-corridor-*", "site1-district-300-*", "site1-office-1-*"], 60)


def measure(options: Namespace, records: Records) -> None:
    compile_kernels()
    rows = []
    for path in instance_files(options):
        instance, fronts = wsn.read_instance(path), []
        for routes in (1, 2):
            restated = records.folder / "instances" / f"{path.stem}-routes-{routes}.json"
            write_json(restated, instance.changed(routes=routes).to_dict())
            fronts.append(wsn.read_front(solved(restated, records, options.time_limit)["front"]))
        name = f"{path.stem}-hardened-{options.time_limit:g}"
        rows.append(
            [path.stem, *_savings(*fronts, records.once(name, _harden, fronts[0], options.time_limit))]
        )
    header = [
        "Instance",
        "Cheapest, one route",
        "Cheapest hardened",
        "Cheapest, two routes",
        "Saving",
        "Its gap",
    ]
    print_table([*header, "Points hardened", "Median saving", "Largest"], rows)


def _harden(front: wsn.Front, seconds: float) -> Record:
    """The time limit is shared among the points."""
    plans = []
    for point in front.points:
        result = wsn.harden(front.instance, point.sensors, time_limit=seconds / len(front.points))
        if result.sensors is not None:
            plans.append([len(result.sensors), float(point.cost + result.added_cost), result.status])
    return {"plans": plans}


def _savings(plain: wsn.Front, robust: wsn.Front, hardened: Record) -> list[object]:
    plans, exact = [plan[:2] for plan in hardened["plans"]], pairs_of(robust)
    costs = [cheapest(pairs, math.inf) for pairs in (pairs_of(plain), plans, exact)]
    at_counts = [1 - cheapest(exact, count) / cost for count, cost in plans if cost]
    proven = sum(plan[2] == "optimal" for plan in hardened["plans"])
    return [
        *("none" if cost == math.inf else cost for cost in costs),
        _share(1 - costs[2] / costs[1]) if plans and costs[1] else "-",
        gap_text(widest_gap_of(robust)),
        f"{len(plans)} of {len(plain.points)}, {proven} at least cost",
        *((_share(median(at_counts)), _share(max(at_counts))) if at_counts else "--"),
    ]


def _share(saving: float) -> str:
    return f"{saving:.1%}" if math.isfinite(saving) else "none found"
