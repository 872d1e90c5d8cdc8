"""Seeded outdoor sites of the shapes that people have. Lengths are metres, and the prices are made up."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Data = dict[str, Any]

# Sensing range, radio range and cost.
ROADSIDE = ((12, 28, 35), (22, 45, 70), (34, 60, 135))
STREETS = ((35, 65, 50), (60, 100, 115), (90, 140, 230))
DISTRICT = {
    "wide": ((75, 250, 90), (115, 340, 230), (175, 480, 590)),
    "mid": ((75, 145, 90), (115, 225, 230), (175, 340, 590)),
    "tight": ((85, 130, 170), (140, 195, 520), (260, 320, 1900)),
}
BLOCK = 120
LAMP_SPACING = 40


def corridor(random: Generator, sites: int) -> Data:
    """A winding road with a pole about every 10 m, each a target too. The sink is at one end."""
    headings = random.normal(0, 0.06, sites).cumsum()
    steps = random.uniform(7, 13, (sites, 1)) * np.column_stack([np.cos(headings), np.sin(headings)])
    poles = steps.cumsum(axis=0) + random.uniform(-2, 2, (sites, 2))
    return _site((0, 0), poles, poles, ROADSIDE)


def ring(random: Generator, sites: int) -> Data:
    """A fence around a compound, with the sink at its gate."""
    angles = 2 * math.pi * (np.arange(sites) + random.uniform(-0.2, 0.2, sites)) / sites
    radii = 10 * sites / (2 * math.pi) * (1 + 0.1 * np.sin(3 * angles + random.uniform(0, 2 * math.pi)))
    posts = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    return _site(posts[0] * 0.98, posts, posts, ROADSIDE)


def streets(random: Generator, sites: int) -> Data:
    """A grid of streets, a fifth of them missing, with every lamp a target."""
    lamps = _lamps(random, sites)
    return _site((0, 0), lamps, lamps, STREETS)


def district(random: Generator, sites: int, radios: str = "wide") -> Data:
    """Lamps as sites, and a quarter as many hydrants near them as targets."""
    lamps = _lamps(random, sites)
    return _site((0, 0), lamps, _near(random, lamps, sites // 4), DISTRICT[radios])


def far_targets(random: Generator, sites: int, targets: int) -> Data:
    """A few gauges scattered over farmland, so that most of the cost is in relays."""
    side = math.isqrt(sites)
    posts = 50 * (np.indices((side, side)).reshape(2, -1).T + random.uniform(0.2, 0.8, (side * side, 2)))
    data = _site((0, 0), posts, _near(random, posts, targets), [(45, 95, 65)])
    data["types"] += [{"name": "relay", "radio": 95, "cost": 22}, {"name": "mast", "radio": 170, "cost": 58}]
    return data


def catalogue(random: Generator, types: int) -> Data:
    """A yard of 100 posts, and a supplier's long list with prices in cents."""
    cells = 20 * np.indices((10, 10)).reshape(2, -1).T
    sensing = np.geomspace(22, 65, types)
    radio, cost = (
        sensing * random.uniform(1.3, 2.2, types),
        0.4 * sensing**1.5 * random.uniform(0.9, 1.1, types),
    )
    kinds = np.column_stack([sensing.round(), radio.round(), cost.round(2)]).tolist()
    return _site((0, 0), cells + random.uniform(0, 20, cells.shape), cells + 10, kinds)


def star(random: Generator, sites: int) -> Data:
    """A district with no sink: end devices talk to gateways, which only one lamp in twelve can take."""
    data = district(random, sites)
    del data["sink"]
    data["types"] = [
        {"name": "node", "sensing": 65, "radio": 250, "cost": 42, "relays": False},
        {"name": "long node", "sensing": 115, "radio": 400, "cost": 125, "relays": False},
        {"name": "gateway", "radio": 550, "cost": 640, "gateway": True},
    ]
    for site in data["sites"]:
        site |= {"cost": int(random.choice([0, 20, 45]))}
        site |= {} if random.random() < 1 / 12 else {"allow": ["node", "long node"]}
    return data


def extension(random: Generator, sites: int) -> Data:
    """A district whose middle has a network already, with two sinks and a mounting cost for each lamp."""
    data = district(random, sites, "mid")
    lamps = data["sites"]
    data["sinks"] = [data.pop("sink"), {"x": lamps[-1]["x"], "y": lamps[-1]["y"]}]
    for index, lamp in enumerate(lamps):
        if index < sites // 4 and index % 8 == 0:
            lamp["installed"] = data["types"][0]["name"]
        else:
            lamp["cost"] = int(random.choice([0, 0, 30, 90]))
    return data


def _lamps(random: Generator, count: int) -> NDArray:
    """The lamps nearest to the middle of a street grid, from the middle outwards. Its rows are unbroken."""
    half = math.isqrt(count) // 2 + 2
    lamps = []
    for column, row in np.ndindex(2 * half, 2 * half):
        x, y = BLOCK * (column - half), BLOCK * (row - half)
        lamps += [(x + along, y) for along in range(0, BLOCK, LAMP_SPACING)]
        if column == half or random.random() < 0.6:
            lamps += [(x, y + along) for along in range(LAMP_SPACING, BLOCK, LAMP_SPACING)]
    found = np.array(lamps) + random.uniform(-5, 5, (len(lamps), 2))
    return found[np.argsort(np.abs(found).max(axis=1))[:count]]


def _near(random: Generator, places: NDArray, count: int) -> NDArray:
    return random.choice(places, count, replace=False) + random.uniform(-20, 20, (count, 2))


def _site(sink: Any, sites: NDArray, targets: NDArray, types: Sequence[Sequence[float]]) -> Data:
    def listed(points: Any) -> list[Data]:
        return [{"x": x, "y": y} for x, y in np.round(points, 1).tolist()]

    kinds = [
        {"name": f"r{sensing:g}", "sensing": sensing, "radio": radio, "cost": cost}
        for sensing, radio, cost in types
    ]
    return {"sink": listed([sink])[0], "types": kinds, "sites": listed(sites), "targets": listed(targets)}
