"""Tiny seeded instances, their fronts by brute force, and a way to run the command."""

import itertools
import random
import subprocess
import sys
from pathlib import Path

from pareto_wsn.decide.front import Front
from pareto_wsn.problem.deployment import sensors_of
from pareto_wsn.problem.front import Point
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.verifier import Verifier

ROOT = Path(__file__).parents[1]
ORCHARD = ROOT / "pareto_wsn" / "examples" / "orchard.toml"
COMMAND = [sys.executable, "-m", "pareto_wsn"]
PRICE_LISTS = [
    [1, 3, 7],
    [2, 4, 6],  # ties
    [0, 1, 3],
    [0.1, 0.2, 0.3],
    [0.1, 0.3, 0.7],
    [999_999, 1_000_000, 2_000_001],
    [499_999, 1_000_000, 1_500_001],
]


def run_command(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, **options)


def random_instance(seed, sites=6, targets=5, side=5):
    """Whole positions, so that ties and shared positions are common; a few have no deployment."""
    draw = random.Random(seed)
    prices = draw.choice(PRICE_LISTS)[: draw.choice([1, 2, 2, 3, 3, 3])]
    sensing = sorted(draw.sample([1.5, 2, 2.5, 3, 4, 5], len(prices)))
    radios = sorted(draw.choices([2, 2.5, 3, 4, 5], k=len(prices)))
    if draw.random() < 0.3:
        draw.shuffle(radios)
    types = [
        {"name": f"t{k}", "sensing": sensing[k], "radio": radios[k], "cost": price}
        | ({"stock": draw.randint(0, sites // 3)} if draw.random() < 0.25 else {})
        for k, price in enumerate(prices)
    ]

    def place():
        return {"x": draw.randint(0, side), "y": draw.randint(0, side)}

    doubled = draw.choice([0, 0, 0.3, 1])
    return Instance.from_dict(
        {
            "name": f"random-{seed}",
            "sink": place() | ({"radio": 2.5} if draw.random() < 0.2 else {}),
            "types": types,
            "sites": [place() for _ in range(sites)],
            "targets": [place() | {"coverage": 1 + (draw.random() < doubled)} for _ in range(targets)],
        }
    )


def all_deployments(instance):
    """Every choice of at most one type for each site, feasible or not."""
    n_types = len(instance.types)
    for kinds in itertools.product(range(-1, n_types), repeat=len(instance.sites)):
        yield tuple(site * n_types + kind for site, kind in enumerate(kinds) if kind >= 0)


def enumerated_front(instance, admits=lambda deployment: True):
    """The true front, from the verifier alone."""
    n_types, verifier = len(instance.types), Verifier(instance)
    sensors = sensors_of(instance, range(len(instance.sites) * n_types))
    costs = [kind.cost + (site.cost or 0) for site in instance.sites for kind in instance.types]
    # Only to save time: a deployment with a barred placement would fail the verifier anyway.
    barred = {
        index * n_types + k
        for index, site in enumerate(instance.sites)
        for k, kind in enumerate(instance.types)
        if site.installed or (site.allow is not None and kind.name not in site.allow)
    }
    ranked = [
        (len(d), sum(costs[p] for p in d), d) for d in all_deployments(instance) if barred.isdisjoint(d)
    ]
    points = []
    for count, cost, deployment in sorted(ranked):
        if points and cost >= points[-1].cost:
            continue
        bought = [sensors[placement] for placement in deployment]
        if verifier.accepts(bought) and admits(deployment):
            points.append(Point(count=count, cost=cost, lower_bound=cost, proven=True, sensors=bought))
    if not points:
        return Front(status="infeasible", count_bound=None, cost_bound=None, points=(), instance=instance)
    ends = {"count_bound": points[0].count, "cost_bound": points[-1].cost}
    return Front(status="optimal", points=points, instance=instance, **ends)


def pairs(front):
    return [(point.count, point.cost) for point in front.points]
