"""Small fronts for the report's tests, with names that a careless page would run or mangle."""

from functools import cache

from pareto_wsn.decide.comparison.result import Comparison
from pareto_wsn.decide.front import Front
from pareto_wsn.problem.instance import Instance
from tests.support import enumerated_front

SMALL, MIDDLE, LARGE = "</script><i>", "a.b", "=1+1"
NAME = "<!--<script>{{ 7 * 7 }} & <img src=x>"
IDS = ["=1+1", "</script><i>", "007", 'é, "q"', "__proto__"]


def line(**changes):
    """Five posts, two apart, from the sink outwards. Each is a site and a target."""
    posts = [{"x": 2 * k, "y": 0, "id": name} for k, name in enumerate(IDS)]
    types = [
        {"name": SMALL, "sensing": 0.5, "radio": 2, "cost": 1},
        {"name": MIDDLE, "sensing": 2, "radio": 4, "cost": 4.5},
        {"name": LARGE, "sensing": 4, "radio": 4, "cost": 12},
    ]
    data = {"name": NAME, "sink": {"x": 0, "y": 0}, "types": types, "sites": posts, "targets": posts}
    return Instance.from_dict(data | changes)


@cache
def proven():
    """One large for 12; two middle for 9 (the knee); three small and a middle for 7.5; five small for 5."""
    return enumerated_front(line())


def partial(**changes):
    """The same front, cut short: (2, 9) is missing, and only its first point is proven."""
    first, _, third, last = (point.to_dict() for point in proven().points)
    points = [first, *(p | {"lower_bound": bound, "proven": False} for p, bound in ((third, 6), (last, 4)))]
    return Front.from_dict(
        proven().to_dict() | {"status": "partial", "cost_bound": 3, "points": points} | changes
    )


def one_point():
    return enumerated_front(line(types=[{"name": SMALL, "sensing": 0.5, "radio": 2, "cost": 0}]))


def infeasible():
    """No type senses as far as the second target."""
    targets = [{"x": 0, "y": 0}, {"x": 4, "y": 9, "id": SMALL}]
    return impossible(line(targets=targets))


def comparison(variant="tuned"):
    """Three runs: one found the whole true front, one its ends, and one its first point."""
    points = [point.to_dict() for point in proven().points]
    runs = [
        {
            "variant": variant,
            "seed": seed,
            "hypervolume_ratio": ratio,
            "points": found,
            "history": [
                {"seconds": 0, "evaluations": 1, "hypervolume_ratio": 0.1},
                {"seconds": seed, "evaluations": 50, "hypervolume_ratio": ratio},
            ],
        }
        for seed, (ratio, found) in enumerate([(1, points), (0.625, points[::3]), (0.25, points[:1])], 1)
    ]
    return Comparison.from_dict({"runs": runs})


def house(**changes):
    """Two floors, with a wall between two rooms downstairs. An old probe upstairs reaches no sink.

    Nothing can cover the shed, which the share lets go. The kitchen's probe costs 5 more to mount.
    """
    data = {
        "currency": "€",
        "cover_share": 0.75,
        "sinks": [{"id": "porch", "x": 0, "y": 0}, {"id": "garage", "x": 20, "y": 0}],
        "types": [
            {"name": "probe", "sensing": 9, "radio": 9, "cost": 10, "relays": False},
            {"name": "hub", "radio": 30, "cost": 100, "gateway": True},
        ],
        "sites": [
            {"id": "hall", "x": 6, "y": 0, "allow": ["probe"]},
            {"id": "kitchen", "x": 14, "y": 0, "cost": 5, "allow": ["probe"]},
            {"id": "stairs", "x": 10, "y": 6, "allow": ["hub"]},
            {"id": "attic", "x": 10, "y": 7, "floor": 1, "installed": "probe"},
        ],
        "targets": [
            {"id": "door", "x": 8, "y": 1},
            {"id": "stove", "x": 12, "y": 1},
            {"id": "tank", "x": 12, "y": 7, "floor": 1},
            {"id": "shed", "x": 30, "y": 5},
        ],
        "walls": [{"line": [[10, -3], [10, 5]], "loss": 30, "floor": 0}],
    }
    return Instance.from_dict(data | changes)


def graph():
    """No place has a position: sink - a - b, and only b covers the target."""
    return Instance.from_dict(
        {
            "sinks": [{"id": "base"}],
            "types": [{"name": "t", "sensing": 1, "radio": 1, "cost": 1}],
            "sites": [{"id": "a"}, {"id": "b"}],
            "targets": [{"id": "pump"}],
            "links": [["base", "a"], ["a", "b"]],
            "covers": [["b", "pump"]],
        }
    )


def impossible(instance):
    bounds = {"count_bound": None, "cost_bound": None}
    return Front(format=instance.format, status="infeasible", points=(), instance=instance, **bounds)
