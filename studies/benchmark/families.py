"""The generated instances by name: what a benchmark runs when it is given no folder."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import pareto_wsn as wsn
from studies.benchmark import outdoors
from studies.benchmark.office import office

GRID_RANGES = ((1, 1), (1, 2), (2, 2), (2, 3), (3, 3), (3, 4))
SHAPES = 30
SEEDS = (1, 2, 3)
SITES = {
    "corridor-200": partial(outdoors.corridor, sites=200),
    "ring-150": partial(outdoors.ring, sites=150),
    "streets-300": partial(outdoors.streets, sites=300),
    "district-300-tight": partial(outdoors.district, sites=300, radios="tight"),
    "district-600-mid": partial(outdoors.district, sites=600, radios="mid"),
    "district-600-wide": partial(outdoors.district, sites=600, radios="wide"),
    "district-2400-wide": partial(outdoors.district, sites=2400, radios="wide"),
    "far-targets-5": partial(outdoors.far_targets, sites=256, targets=5),
    "catalogue-10": partial(outdoors.catalogue, types=10),
    "office-1-floor": partial(office, rooms=12),
    "office-4-floors": partial(office, rooms=12, floors=4),
    "star-300": partial(outdoors.star, sites=300),
    "extension-300": partial(outdoors.extension, sites=300),
}


def generators() -> dict[str, Callable[[], dict[str, Any]]]:
    """Every generated instance by its name, not yet made."""
    found = {f"f10-k{types}": lambda types=types: wsn.generate(10, types).to_dict() for types in range(2, 6)}
    for side, (sensing, radio) in product(range(7, 16, 2), GRID_RANGES):
        found[f"odd-{side}-{sensing}-{radio}"] = partial(grid, side, sensing, radio)
    for seed, (name, site) in product(SEEDS, SITES.items()):
        found[f"site{seed}-{name}"] = partial(site, np.random.default_rng(seed))
    return found | {f"shape-{seed}": partial(shape, np.random.default_rng(seed)) for seed in range(SHAPES)}


def grid(side: int, sensing: int, radio: int) -> dict[str, Any]:
    """The one-type grids of Elloumi and others. The sink's corner is neither site nor target."""
    points = [[x, y] for x, y in product(range(side), repeat=2) if x or y]
    types = [{"name": f"r{sensing}", "sensing": sensing, "radio": radio, "cost": 1}]
    return {"sink": {"x": 0, "y": 0}, "sites": points, "targets": points, "types": types}


def shape(random: np.random.Generator) -> dict[str, Any]:
    """A rectangle of sides 9 to 13, whole or without a corner or a yard, with any sink and uneven prices."""
    width, height = random.integers(9, 14, size=2).tolist()
    left, low = [(width, height), (width - 4, height - 4), (3, 3)][random.integers(3)]
    points = [
        [x, y]
        for x, y in product(range(width), range(height))
        if not (left <= x < left + 4 and low <= y < low + 4)
    ]
    ratio, power = random.choice([1, 1, random.uniform(1, 2)]), random.uniform(1.5, 2.5)
    types = [
        {
            "name": f"r{radius}",
            "sensing": radius,
            "radio": round(radius * float(ratio), 2),
            "cost": round(10 * radius**power * random.uniform(0.85, 1.15)),
        }
        for radius in sorted(random.choice(range(2, 7), random.integers(2, 4), replace=False).tolist())
    ]
    x, y = points[random.integers(len(points))]
    return {"sink": {"x": x, "y": y}, "sites": points, "targets": points, "types": types}
