"""Tiny seeded instances that mix the rules of a real site, and the requirements."""

import itertools
import random

from pareto_wsn.problem.instance import Instance


def described_instance(seed, requirements=False, sites=6, targets=5, side=5):
    """Each rule is in about a third of them. Whole positions make ties common; some have no deployment."""
    draw = random.Random(f"described-{seed}")

    def sometimes(odds=0.35):
        return draw.random() < odds

    floors, heights = sometimes(0.2), sometimes(0.2)

    def place(name):
        where = {"id": name, "x": draw.randint(0, side), "y": draw.randint(0, side)}
        where |= {"floor": int(sometimes(0.3))} if floors else {}
        return where | ({"z": draw.choice([0, 1, 2])} if heights else {})

    n_types = draw.choice([2, 2, 3, 3, 3])
    prices = draw.choice([[1, 3, 7], [2, 4, 6], [0, 1, 3], [0.1, 0.2, 0.7]])
    sensing, radios = sorted(draw.sample([2, 2.5, 3, 4, 5], n_types)), draw.choices([3, 3.5, 4, 5], k=n_types)
    types = [
        {"name": f"t{k}", "sensing": sensing[k], "radio": radios[k], "cost": prices[k]}
        for k in range(n_types)
    ]
    for key, value in (("relays", False), ("gateway", True), ("stock", draw.randint(0, 2))):
        if sometimes():
            draw.choice(types)[key] = value
    if sometimes(0.2):
        del types[0]["sensing"]
    names = [kind["name"] for kind in types]
    n_sinks = draw.choice([0, 0, 1] if any("gateway" in kind for kind in types) else [1, 1, 2])
    data = {
        "name": f"described-{seed}",
        "types": types,
        "sinks": [place(f"sink{k}") | ({"radio": 2.5} if sometimes() else {}) for k in range(n_sinks)],
        "sites": [place(f"s{k}") for k in range(sites)],
        "targets": [place(f"s{k}") | {"coverage": 1 + sometimes(0.1)} for k in range(targets)],
    }
    for key, value in (
        ("cost", lambda: draw.choice([0, 0.5, 1, 4])),
        ("allow", lambda: draw.sample(names, draw.randint(0, n_types))),
        ("installed", lambda: draw.choice(names)),
    ):
        for site in data["sites"] if sometimes(0.45) else ():
            site |= {key: value()} if sometimes() else {}
    if floors:
        data["floor_loss"] = 2
    if sometimes():
        data |= _walls(draw, side, floors)
    if sometimes(0.2):
        data["links"] = _pairs(draw, itertools.combinations(data["sites"] + data["sinks"], 2), "from", "to")
    if sometimes(0.7 if "links" in data else 0.1):
        data["covers"] = _pairs(draw, itertools.product(data["sites"], data["targets"]), "site", "target")
    if "links" in data and "covers" in data and sometimes(0.5):
        for point in data["sites"] + data["sinks"] + data["targets"]:
            del point["x"], point["y"]
    return Instance.from_dict(data | (_requirements(draw, data["targets"]) if requirements else {}))


def _walls(draw, side, floors):
    walls = [
        {
            "line": [[draw.randint(0, 2 * side) / 2 for _ in "xy"] for _ in range(draw.randint(2, 3))],
            "loss": draw.choice([0, 1, 3.4]),
            "opaque": draw.random() < 0.4,
            "floor": draw.choice([None, 0, 1]) if floors else None,
        }
        for _ in range(draw.randint(1, 3))
    ]
    return {
        "walls": walls,
        "wall_thickness": draw.choice([0, 0.5]),
        "path_loss_exponent": draw.choice([2, 3]),
    }


def _pairs(draw, pairs, first, second):
    measured = draw.random() < 0.5
    return [
        {first: a["id"], second: b["id"]} | ({"distance": draw.randint(0, 4)} if measured else {})
        for a, b in pairs
        if draw.random() < 0.55
    ]


def _requirements(draw, targets):
    values = {"cover_share": draw.choice([0.5, 0.7, 0.9]), "max_hops": draw.choice([1, 2, 2, 3]), "routes": 2}
    chosen = {key: values[key] for key in draw.sample(sorted(values), draw.choice([1, 1, 1, 2, 2, 3]))}
    for target in targets if "cover_share" in chosen else ():
        target |= {"weight": draw.choice([0, 0.5, 1, 1, 3]), "required": draw.random() < 0.15}
    return chosen
