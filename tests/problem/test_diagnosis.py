import re
from decimal import Decimal

import pytest

from pareto_wsn import Instance
from pareto_wsn.problem.diagnosis import diagnose, why_infeasible
from pareto_wsn.problem.feasibility import feasible
from pareto_wsn.problem.placements import Placements
from tests.described import described_instance
from tests.network.shapes import deployments_of
from tests.support import enumerated_front, random_instance


def kind(name="probe", sensing=1, radio=3, **rest):
    return {"name": name, "sensing": sensing, "radio": radio, "cost": 1, **rest}


def line(sites, targets, types=None, **rest):
    """Everything on the x axis, with the sink at 0. A point's id tells where it is."""
    return Instance.from_dict(
        {
            "sink": [0, 0],
            "types": types or [kind()],
            "sites": [{"x": x, "y": 0, "id": f"S{x}"} for x in sites],
            "targets": [{"x": x, "y": 0, "id": f"T{x}"} for x in targets],
            **rest,
        }
    )


@pytest.mark.parametrize(
    ("instance", "cause", "targets", "words"),
    [
        (line([2], [2, 7]), "uncoverable", (1,), "no site can cover target 'T7' (nearest site 5 away)"),
        (line([2], [2], coverage=2), "too_few_sites", (0,), "'T2' (needs 2, has 1)"),
        (line([5], [5]), "sink", (), "nothing reaches the sink: the nearest site, 'S5', is 5 away"),
        (line([2], [2], sink={"x": 0, "y": 0, "radio": 1}), "sink", (), "the sink's own radio range is 1"),
        (line([500], [500], sink=[0, 500]), "sink", (), "are its x and y swapped?"),
        (
            line([2, 7, 9], [2, 9]),
            "cut_off",
            (1,),
            "'T9'; the narrowest gap is 5, at site 'S7', which is 2 more",
        ),
        (line([2], [2], [kind(stock=0)]), "stock", (), "every type has a stock of 0"),
        (line([2], [5], [kind(), kind("big", 4, stock=0)]), "stock", (0,), "only types with a stock of 0"),
        (line([3, 6, 9], [9], [kind(stock=2)]), "stock", (), "too small (2 of 'probe'); more of 'probe'"),
    ],
)
def test_the_reason_is_named(instance, cause, targets, words):
    (reason,) = diagnose(instance)
    assert (reason.kind, reason.targets) == (cause, targets)
    assert words in reason.message
    assert enumerated_front(instance).status == "infeasible"


def test_independent_reasons_all_show():
    reasons = diagnose(line([2, 9, -9], [9, -9, 20]))
    assert [(r.kind, r.targets) for r in reasons] == [
        ("uncoverable", (2,)),
        ("cut_off", (0,)),
        ("cut_off", (1,)),
    ]


def test_a_site_that_must_both_sense_and_relay_is_a_conflict():
    # Only an eye on S2 sees T-1, and only a mast on S2 reaches S12.
    types = [kind("eye", sensing=3, radio=2), kind("mast", sensing=0, radio=10)]
    instance = line([2, 12], [-1, 12], types)
    assert enumerated_front(instance).status == "infeasible"
    assert [reason.kind for reason in diagnose(instance)] == ["conflict"]


def test_a_plainly_feasible_instance_has_no_reason():
    assert diagnose(line([3, 6], [6])) == ()


@pytest.mark.parametrize("seed", range(80))
def test_reasons_agree_with_enumeration(seed):
    instance = random_instance(seed, sites=4, targets=2, side=4)
    reasons, data = diagnose(instance), instance.to_dict()
    if enumerated_front(instance).status != "infeasible":
        assert {reason.kind for reason in reasons} <= {
            "stock",
            "conflict",
        }  # what is said for want of a proof
        return
    assert reasons
    for reason in reasons:
        if reason.kind in ("uncoverable", "too_few_sites", "cut_off"):
            for target in reason.targets:
                alone = Instance.from_dict(data | {"targets": [data["targets"][target]]})
                assert enumerated_front(alone).status == "infeasible"
        elif "would give a deployment" in reason.message:
            unlimited = Instance.from_dict(data | {"types": [t | {"stock": None} for t in data["types"]]})
            assert enumerated_front(unlimited).status == "optimal"


def site(x, y=0, **rest):
    return {"x": x, "y": y, "id": f"S{x}", **rest}


def wall(x, **rest):
    return {"line": [[x, -9], [x, 9]], "loss": 10, **rest}


END, GATEWAY = kind("end", relays=False), kind("gate", sensing=None, gateway=True)
NO_SINK = {"sink": None, "sinks": []}


@pytest.mark.parametrize(
    ("instance", "expected", "words"),
    [
        (
            line([2], [3], walls=[wall(9), wall(2.5)]),
            ("wall", (0,), (0,), (1,)),
            "between site 'S2' and target 'T3', the wall from (2.5, -9) to (2.5, 9)",
        ),
        (
            line([2, 4], [4], walls=[wall(2.5, loss=20)]),
            ("wall", (0,), (0, 1), (0,)),
            "'S4' is 2 from site 'S2', but through the wall from (2.5, -9) to (2.5, 9) that counts as 20",
        ),
        (
            line([2], [2], walls=[wall(1)]),
            ("wall", (), (0,), (0,)),
            "nothing reaches the sink: site 'S2' is 2",
        ),
        (
            line([2], [2]).changed(sites=[site(2), site(9, installed="probe")]),
            ("installed", (), (0, 1), ()),
            "installed on site 'S9' has no route to the sink; the narrowest gap is 7",
        ),
        (
            line([2], [2], [END, GATEWAY], **NO_SINK).changed(sites=[site(2, allow=["end"])]),
            ("gateway", (), (), ()),
            "no site allows a gateway ('gate'), and there is no sink",
        ),
        (line([2], [2], [END, GATEWAY | {"stock": 0}], **NO_SINK), ("gateway", (), (), ()), "a stock of 0"),
        (line([2, 4], [4], [END]), ("end_device", (0,), (1,), ()), "end devices, which forward nothing"),
        (line([2, 9], [9], [END]), ("end_device", (0,), (1,), ()), "have nothing with a route to talk to"),
        (
            line([2], [2]).changed(sites=[site(2, allow=[]), site(-2)]),
            ("allow", (0,), (0,), ()),
            "allowed, installed or in stock for site 'S2'",
        ),
        (
            line([2], [2]).changed(targets=[{"x": 2, "y": 0, "floor": 1}]),
            ("uncoverable", (0,), (), ()),
            "target (2, 0) on floor 1: no site is on the same floor",
        ),
        (
            line(
                [2], [3], walls=[{"line": [[2.5, -1], [4.5, -1], [4.5, 1], [2.5, 1], [2.5, -1]], "loss": 3}]
            ),
            ("wall", (0,), (0,), (0,)),
            "the wall around (3.5, 0)",
        ),
        (line([2], [2], covers=[]), ("uncoverable", (0,), (), ()), "`covers` lists none"),
        (
            line([3, 6, 9], [9], max_hops=2),
            ("hops", (0,), (2,), ()),
            "max_hops is 2, but a sensor would be too far from the sink for target 'T9' (at least 3 hops)",
        ),
        (
            line([1, 3, 6, 9], [9], routes=2),
            ("routes", (0,), (1,), ()),
            "needed for target 'T9' passes site 'S3', which no other site can bypass",
        ),
        (
            line([2], [2, 3, 9], cover_share=0.7),
            ("share", (2,), (), ()),
            "cover_share is 0.7, but the greatest share that can be reached is 0.6666",
        ),
        (
            line([-2, 2], [-2, 2, 9], [kind(stock=1)], cover_share=0.7),
            ("share", (2,), (), ()),
            "no deployment reaches more than 0.6667",
        ),
    ],
)
def test_the_causes_on_a_described_site(instance, expected, words):
    reason = diagnose(instance)[0]
    assert (reason.kind, reason.targets, reason.sites, reason.walls) == expected
    assert words in reason.message
    assert not has_deployment(instance)


def has_deployment(instance):
    placements = Placements.of(instance)
    return any(feasible(placements, d) for d in deployments_of(placements, range(placements.n_sites)))


@pytest.mark.parametrize("seed", range(80))
def test_reasons_on_described_sites_are_true(seed):
    instance = described_instance(seed, requirements=seed % 3 > 0, sites=4, targets=3, side=4 + seed % 4)
    reasons = diagnose(instance)
    if has_deployment(instance):
        assert {reason.kind for reason in reasons} <= {"stock", "conflict"}
        return
    assert reasons
    for reason in reasons:
        assert "nan" not in reason.message and "inf" not in reason.message
        if "would give a deployment" in reason.message:
            assert has_deployment(
                instance.changed(types=[t.to_dict() | {"stock": None} for t in instance.types])
            )
            continue
        for target in reason.targets:
            needs = [
                t.to_dict() | ({} if i == target else {"coverage": 0}) for i, t in enumerate(instance.targets)
            ]
            assert not has_deployment(instance.changed(targets=needs, cover_share=None))
        if share := re.search(r"(greatest share .* is|more than) ([\d.]+):", reason.message):
            assert not has_deployment(instance.changed(cover_share=Decimal(share[2]) + Decimal("0.0001")))
            if "greatest" in share[1] and Decimal(share[2]):
                assert has_deployment(instance.changed(cover_share=share[2]))


def test_added_constraints_are_not_blamed_on_the_instance():
    front = enumerated_front(line([3, 6], [6], [kind(stock=2)])).model_copy(update={"constrained": True})
    assert ["added constraints" in reason.message for reason in why_infeasible(front)] == [True]
