"""Measures what tie-breaking gains on an instance's front, and what hardening its knee costs.

The front is solved once with tie-breaking off, so both columns start from the same deployments.
"""

import time
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pareto_wsn as wsn
from pareto_wsn.decide.choosing import knee
from pareto_wsn.network.metrics import point_metrics
from pareto_wsn.network.ties import improve_ties
from pareto_wsn.problem.deployment import deployment_of, sensors_of
from pareto_wsn.problem.placements import Placements
from studies.benchmark.instances import add_instance_options, instance_files
from studies.benchmark.records import Records

KEYS = ("cut_sensors", "energy_per_round_joules", "lifetime_days", "worst_dark_targets", "expected_coverage")


def figures(instance: wsn.Instance, sensors: Sequence[wsn.Sensor]) -> dict[str, Any]:
    metrics = point_metrics(instance, sensors, thorough=True)
    return {key: metrics[key] for key in KEYS}


def gains(path: Path, options: Namespace) -> dict[str, Any]:
    tie_seconds, time_limit = options.tie_seconds, options.time_limit
    front = wsn.solve(wsn.read_instance(path), time_limit=time_limit, workers=options.workers, tie_seconds=0)
    if not front.points:
        raise SystemExit(f"the front of {path} is {front.status} and has no point")
    instance, placements = front.instance, Placements.of(front.instance)
    deployments = [deployment_of(instance, point.sensors) for point in front.points]
    started = time.perf_counter()
    improved = improve_ties(instance, placements, deployments, seconds=tie_seconds)
    seconds = time.perf_counter() - started
    plans = [sensors_of(instance, deployment) for deployment in improved]
    points = [
        {
            "count": p.count,
            "cost": p.cost,
            "before": figures(instance, p.sensors),
            "after": figures(instance, plan),
        }
        for p, plan in zip(front.points, plans, strict=True)
    ]
    at = front.points.index(knee(front.points))
    started = time.perf_counter()
    hardened = wsn.harden(instance, plans[at], time_limit=time_limit)
    hardening = {
        "count": points[at]["count"],
        "cost": points[at]["cost"],
        "seconds": time.perf_counter() - started,
        "status": hardened.status,
        "added": [sensor.type for sensor in hardened.added or ()],
        "added_cost": hardened.added_cost,
        "lower_bound": hardened.lower_bound,
        "reasons": hardened.reasons,
        "before": points[at]["after"],
        "after": hardened.sensors and figures(instance, hardened.sensors),
    }
    head = {"instance": instance.name, "status": front.status, "tie_seconds": seconds}
    return head | {"points": points, "knee": hardening}


def show(result: dict[str, Any]) -> None:
    def change(rows: list[dict[str, Any]], key: str) -> str:
        return " -> ".join(f"{sum(row[when][key] for row in rows):.4g}" for when in ("before", "after"))

    points, hardening = result["points"], result["knee"]
    print(f"{result['instance']}: {result['status']}; ties took {result['tie_seconds']:.2f} s")
    for name, rows in [*((f"{p['count']} at {p['cost']}", [p]) for p in points), ("all points", points)]:
        print(f"{name:>14}: cut sensors {change(rows, KEYS[0])}, joules a round {change(rows, KEYS[1])}")
    print(
        f"Hardening {hardening['count']} at {hardening['cost']}: {hardening['status']}", *hardening["reasons"]
    )
    if hardening["after"]:
        print(f"  adds {hardening['added']} for {hardening['added_cost']}, bound {hardening['lower_bound']}")
        for key in KEYS:
            print(f"  {key} {change([hardening], key)}")


def add_options(parser: ArgumentParser) -> None:
    add_instance_options(parser, ["f10-k3"])
    parser.add_argument("--tie-seconds", type=float, default=2)
    parser.add_argument("--workers", type=int)


def measure(options: Namespace, records: Records) -> None:
    for path in instance_files(options):
        show(records.once(path.stem, gains, path, options))
