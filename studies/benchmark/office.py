"""Seeded office buildings: rooms on both sides of corridors, with the losses of the COST 231 model."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.random import Generator

LIGHT_WALL, HEAVY_WALL = 3.4, 6.9
ROOM_DEPTH, CORRIDOR_WIDTH, STOREY_HEIGHT = 6, 2, 3
WING_DEPTH = 2 * ROOM_DEPTH + CORRIDOR_WIDTH
TYPES = [
    {"name": "battery", "sensing": 5, "radio": 24, "cost": 26, "relays": False},
    {"name": "mains", "sensing": 5, "radio": 32, "cost": 44},
    {"name": "wide", "sensing": 9, "radio": 32, "cost": 85},
    {"name": "repeater", "radio": 48, "cost": 21},
]


def office(random: Generator, rooms: int, floors: int = 1, wings: int = 1) -> dict[str, Any]:
    """Each wing of each floor has two rows of so many rooms. A room has two sites and two targets."""
    data: dict[str, Any] = {
        "sink": [1, ROOM_DEPTH + 1],
        "types": TYPES,
        "sites": [],
        "targets": [],
        "walls": [],
    }
    for floor, wing in np.ndindex(floors, wings):
        for key, item in _wing(random, rooms, wing * WING_DEPTH):
            height = {} if key == "walls" else {"z": floor * STOREY_HEIGHT}
            data[key].append(item | ({"floor": floor} | height if floors > 1 else {}))
    return data


def _wing(random: Generator, rooms: int, south: float) -> Iterator[tuple[str, dict[str, Any]]]:
    edges = np.append(0, random.choice([4, 5, 6, 8], rooms).cumsum()).tolist()
    for low in (south, south + ROOM_DEPTH + CORRIDOR_WIDTH):
        high = low + ROOM_DEPTH
        for west, east in pairwise(edges):
            corners = [[west, low], [east, low], [east, high], [west, high]]
            yield "walls", {"line": corners, "loss": HEAVY_WALL if random.random() < 0.2 else LIGHT_WALL}
            for share in (0.3, 0.7):
                x, y = round(west + share * (east - west), 1), low + ROOM_DEPTH / 2
                yield "sites", {"x": x, "y": y, "cost": int(random.choice([8, 12, 25]))}
                x_off, y_off = random.uniform(-1, 1, 2).round(1).tolist()
                yield "targets", {"x": round(x + x_off, 1), "y": round(y + 2 * y_off, 1)}
    for x in range(2, edges[-1], 6):
        yield "sites", {"x": x, "y": south + WING_DEPTH / 2, "cost": 8}
