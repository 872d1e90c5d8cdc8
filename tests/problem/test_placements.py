import math
import tracemalloc
from decimal import Decimal

import numpy as np
import pytest

from pareto_wsn import Instance, generate
from pareto_wsn.problem import limits, propagation, relation
from pareto_wsn.problem.placements import Placements
from tests.inputs import BASE, TYPE, refusal
from tests.support import random_instance


@pytest.mark.parametrize("batch", [7, 250_000])
@pytest.mark.parametrize("seed", range(15))
def test_the_matrices_follow_the_definition(seed, batch, monkeypatch):
    monkeypatch.setattr(relation, "_BATCH", batch)
    monkeypatch.setattr(propagation._Space, "BLOCK", batch)
    instance = random_instance(seed, sites=12, targets=9, side=7)
    placements, sink = Placements.of(instance), instance.sink
    placed = [(site, kind) for site in instance.sites for kind in instance.types]

    def near(a, b, *ranges):
        return math.dist((a.x, a.y), (b.x, b.y)) <= min(ranges)

    covers = [[near(site, target, kind.sensing) for target in instance.targets] for site, kind in placed]
    links = [[a is not b and near(a, b, k.radio, m.radio) for b, m in placed] for a, k in placed]
    assert placements.covers.toarray().tolist() == covers
    assert placements.covered_by.toarray().T.tolist() == covers
    assert placements.links.toarray().tolist() == links
    assert placements.at_sink.tolist() == [near(s, sink, k.radio, sink.radio or math.inf) for s, k in placed]
    for matrix in placements.covers, placements.links:
        assert matrix.has_canonical_format
        assert matrix.indices.dtype == matrix.indptr.dtype == np.int32


def test_nothing_in_range_gives_empty_matrices():
    placements = Placements.of(Instance.from_dict(BASE | {"types": [TYPE | {"sensing": 0, "radio": 0}]}))
    assert (placements.covers.nnz, placements.links.nnz, placements.at_sink.tolist()) == (0, 0, [True, False])


def test_a_pair_just_past_the_rim_is_counted_but_left_out():
    placements = Placements.of(Instance.from_dict(BASE | {"sites": [[0, 0], [60 * (1 + 1.5e-9), 0]]}))
    assert placements.links.nnz == len(placements.links.indices) == 0


@pytest.mark.parametrize(
    ("costs", "prices"), [(["0.1", "0.25"], (2, 5)), (["0", "0"], (0, 0)), (["3e6", "9e6"], (1, 3))]
)
def test_prices_are_whole_and_give_the_costs_back(costs, prices):
    types = [TYPE | {"name": str(k), "cost": cost, "stock": 5 * k} for k, cost in enumerate(costs)]
    placements = Placements.of(Instance.from_dict(BASE | {"types": types}))
    assert (placements.prices, placements.stock) == (prices, (0, 2))
    assert placements.money(placements.price([0, 3])) == sum(map(Decimal, costs))
    assert placements.mix([1, 3]) == (0, 2)


def test_too_many_pairs_are_refused_before_they_are_listed():
    types = [TYPE | {"name": str(k), "sensing": 1, "radio": 1000} for k in range(8)]
    instance = Instance.from_dict({"sink": [0, 0], "types": types, "field": {"width": 49, "height": 49}})
    tracemalloc.start()
    try:
        message = refusal(Placements.of, instance)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert "more link pairs than the limit" in message  # 2,500 x 2,499 x 64
    assert peak < 5_000_000


def test_too_many_cover_pairs_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "COVER_PAIRS", 100)
    assert "more cover pairs than the limit of 100" in refusal(Placements.of, generate())


@pytest.mark.parametrize("seed", range(30))
def test_a_type_is_no_worse_if_it_covers_and_links_no_less_on_every_site(seed):
    placements = Placements.of(random_instance(seed, sites=8))
    reach = np.hstack([placements.covers.toarray(), placements.links.toarray(), placements.at_sink[:, None]])
    by_type = [reach[kind :: placements.n_types] for kind in range(placements.n_types)]
    assert placements.no_worse.tolist() == [[bool((a >= b).all()) for b in by_type] for a in by_type]
