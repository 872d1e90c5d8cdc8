"""Pinning a lone gateway, against enumeration."""

import itertools
import random

import pareto_wsn as wsn
from pareto_wsn.exact.reductions.lone_gateway import with_gateway_pinned
from pareto_wsn.problem.feasibility import feasible
from pareto_wsn.problem.placements import Placements
from tests.support import all_deployments


def backbone(seed):
    """A connected dominating set. In some, the gateway differs from the other type, and must stay free."""
    draw, ids = random.Random(seed), "abcde"
    pairs = [{"from": a, "to": b, "distance": draw.randint(1, 2)} for a, b in itertools.combinations(ids, 2)]
    links = [link for link in pairs if draw.random() < 0.6]
    covers = [[a, a] for a in ids] + [
        pair for e in links for pair in ([e["from"], e["to"]], [e["to"], e["from"]])
    ]
    node = {"name": "node", "sensing": 1, "radio": 2, "cost": 1}
    odd = draw.choice([{}, {}, {}, {"radio": 1}, {"stock": 2}])
    types = [node, node | {"name": "root", "cost": 5, "gateway": True, "stock": 1} | odd]
    sites = [
        {"id": a, "cost": draw.randint(0, 2)} | ({"allow": ["node"]} if draw.random() < 0.1 else {})
        for a in ids
    ]
    targets = [{"id": a} for a in ids]
    return wsn.Instance.from_dict(
        {"types": types, "sites": sites, "targets": targets, "links": links, "covers": covers}
    )


def test_every_mix_keeps_every_price():
    pinned = 0
    for seed in range(36):
        instance = backbone(seed)
        whole = Placements.of(instance)
        fewer = with_gateway_pinned(whole)
        found = [d for d in all_deployments(instance) if feasible(whole, d)]
        kept = [d for d in found if fewer.usable[list(d)].all()]
        assert {(whole.mix(d), whole.price(d)) for d in kept} == {
            (whole.mix(d), whole.price(d)) for d in found
        }
        pinned += len(kept) < len(found)
    assert pinned >= 4
