"""Whole solves under the site's rules and the requirements, against enumeration."""

import itertools

import pytest

import pareto_wsn as wsn
from pareto_wsn.problem.consistency import front_faults
from pareto_wsn.problem.deployment import sensors_of
from pareto_wsn.problem.site_model import SiteModel
from tests.exact.helpers import bare, ledger_pairs, tiny_site
from tests.support import pairs, random_instance


@pytest.mark.parametrize("requirements", [False, True])
@pytest.mark.parametrize("first", range(0, 150, 25))
def test_the_cover_model_alone_equals_enumeration(first, requirements):
    for seed in range(first, first + 25):
        instance, truth = tiny_site(seed, requirements)
        assert ledger_pairs(bare("milp" if seed % 2 else "tree", instance)) == truth, seed


@pytest.mark.parametrize(
    ("engine", "requirements"),
    [("auto", False), ("auto", True), ("milp", False), ("milp", True), ("search", False)],
)
def test_each_engine_equals_enumeration(engine, requirements):
    for seed in range(25):
        instance, truth = tiny_site(seed, requirements)
        front = wsn.solve(instance, engine=engine, workers=1 + seed % 2, tie_seconds=0.02)
        assert (pairs(front), front.status) == (truth, "optimal" if truth else "infeasible"), seed
        assert front.format == 2 and not list(front_faults(front))


def test_the_tiny_sites_hold_every_hard_case():
    solvable = [case for seed in range(150) for rules in (False, True) if (case := tiny_site(seed, rules))[1]]
    assert 100 < len(solvable) < 280
    assert any(truth == [(0, 0)] for _, truth in solvable) and any(len(truth) > 1 for _, truth in solvable)
    for key in ("walls", "links", "covers", "cover_share", "max_hops", "routes"):
        assert sum(getattr(instance, key) is not None for instance, _ in solvable) >= 10, key
    assert any(not instance.has_positions for instance, _ in solvable)
    assert any(not instance.all_sinks for instance, _ in solvable)


@pytest.mark.parametrize(
    ("engine", "change", "named"),
    [
        ("search", {"max_hops": 3, "routes": 2}, "`max_hops` and `routes`"),
        ("paper", {"cover_share": 0.5}, "`cover_share`"),
        ("paper", {"walls": [{"line": [[0, 0], [1, 1]], "loss": 1}]}, "`walls`"),
        ("paper", {"sink": None, "sinks": [[0, 0], [1, 1]]}, "several `sinks`"),
    ],
)
def test_an_engine_refuses_by_name_what_it_cannot_honour(engine, change, named):
    with pytest.raises(wsn.InputError, match=f"engine {engine}: .*{named}"):
        wsn.solve(wsn.generate(2, 1).changed(**change), engine=engine)


@pytest.fixture(scope="module")
def park():
    instance = next(
        instance
        for instance in (random_instance(seed, sites=20, targets=14, side=8) for seed in itertools.count())
        if all(kind.stock is None for kind in instance.types) and len(wsn.solve(instance).points) > 2
    )
    return instance.to_dict(), pairs(wsn.solve(instance))


def solved(data):
    front = wsn.solve(wsn.Instance.from_dict(data), tie_seconds=0)
    assert front.status == "optimal"
    return front


def test_a_site_restated_as_tables_keeps_its_front(park):
    data, front = park
    instance = wsn.Instance.from_dict(data)
    model = SiteModel(instance)
    sites = sensors_of(instance, range(0, len(instance.sites) * len(instance.types), len(instance.types)))
    apart = model.radio_distances(sites, [*sites, instance.sink])
    names = [*map(str, range(len(sites))), "sink"]
    covers = model.sight.pairs(model.sites, model.targets, 99)
    tables = {
        "sink": {"id": "sink", "radio": instance.sink.radio},
        "sites": [{"id": name} for name in names[:-1]],
        "targets": [{"id": t, "coverage": target.coverage} for t, target in enumerate(instance.targets)],
        "links": [
            {"from": names[a], "to": names[b], "distance": apart[a, b]}
            for a, b in itertools.combinations(range(len(names)), 2)
        ],
        "covers": [{"site": s, "target": t, "distance": d} for s, t, d in zip(*covers, strict=True)],
    }
    assert pairs(solved(data | tables)) == front


def test_one_cost_on_every_site_is_a_fee_for_each_sensor(park):
    data, front = park
    with_fee = [(count, cost + count) for count, cost in front]
    kept = [(n, cost) for i, (n, cost) in enumerate(with_fee) if all(cost < c for _, c in with_fee[:i])]
    assert pairs(solved(data | {"sites": [site | {"cost": 1} for site in data["sites"]]})) == kept


def test_a_site_twice_over_has_the_sum_of_two_fronts(park):
    data, front = park

    def twice(places):
        return [*places, *(place | {"x": place["x"] + 1000} for place in places)]

    both = solved(
        data
        | {"sink": None, "sinks": twice([data["sink"]])}
        | {k: twice(data[k]) for k in ("sites", "targets")}
    )
    sums = sorted((a + b, c + d) for (a, c), (b, d) in itertools.product(front, front))
    assert pairs(both) == [
        (n, cost) for i, (n, cost) in enumerate(sums) if all(cost < c for _, c in sums[:i])
    ]
    assert both.run.method.startswith("2 independent parts")


def test_parts_share_their_stock():
    # Each pair of targets needs one wide sensor or two narrow ones, and there is one wide one for both.
    places = [[0, 0], [2, 0], [100, 0], [102, 0]]
    types = [
        {"name": "narrow", "sensing": 1, "radio": 5, "cost": 2},
        {"name": "wide", "sensing": 2, "radio": 5, "cost": 3, "stock": 1},
    ]
    data = {"sinks": [[0, 0], [100, 0]], "sites": places, "targets": places, "types": types}
    assert pairs(solved(data)) == [(3, 7)]
