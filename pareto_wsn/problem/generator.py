"""Seeded instances by the law of Guerriero, Di Puglia Pugliese and Mitton (2019)."""

import math
import random
from collections.abc import Sequence

from pareto_wsn.errors import InputError
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.instance import Instance

RADII = range(2, 7)
STOCK = 100


@checked
def generate(side: int = 10, types: int = 3, seed: int = 1) -> Instance:
    """A square field with `types` distinct whole sensing radii from 2 to 6 and one drawn radio ratio.

    The paper says only that radii are drawn from 2 to 6; that they are whole and distinct is our reading.
    """
    if not 1 <= types <= len(RADII):
        raise InputError(f"types: {types} is not between 1 and {len(RADII)}, the number of distinct radii")
    draw = random.Random(seed)
    radii = sorted(draw.sample(RADII, types))
    ratio = round(max(1, draw.random() * math.sqrt(3)), 2)
    return square_field(f"field{side}-types{types}-seed{seed}", side, radii, ratio)


def square_field(name: str, side: int, radii: Sequence[int], ratio: float) -> Instance:
    """The sink in a corner; each type costs its radius squared and transmits `ratio` times as far."""
    types = [
        {"name": f"r{r}", "sensing": r, "radio": round(r * ratio, 2), "cost": r * r, "stock": STOCK}
        for r in radii
    ]
    field = {"width": side, "height": side}
    return Instance.from_dict({"name": name, "field": field, "sink": {"x": 0, "y": 0}, "types": types})
