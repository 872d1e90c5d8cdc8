"""The site model, its core and the verifier are written apart, and must agree on every deployment."""

import random

import numpy as np
import pytest

import pareto_wsn as wsn
from pareto_wsn.problem.deployment import cost_of, sensors_of
from pareto_wsn.problem.feasibility import feasible
from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.site_model import SiteModel
from pareto_wsn.problem.verifier import Verifier
from tests.described import described_instance

PROBE = {"name": "probe", "sensing": 10, "radio": 10, "cost": 1}


def some_deployments(instance, seed, how_many=25):
    draw, n_types = random.Random(seed), len(instance.types)
    usable = Placements.of(instance).usable.reshape(-1, n_types)
    for _ in range(how_many):
        sites = [site for site in np.flatnonzero(usable.any(axis=1)).tolist() if draw.random() < 0.7]
        yield tuple(site * n_types + draw.choice(np.flatnonzero(usable[site]).tolist()) for site in sites)


@pytest.mark.parametrize("requirements", [False, True])
def test_the_matrices_and_their_core_agree_with_the_verifier(requirements):
    accepted = 0
    for seed in range(60):
        instance = described_instance(seed, requirements)
        placements, verifier = Placements.of(instance), Verifier(instance)
        for deployment in some_deployments(instance, seed):
            sensors = sensors_of(instance, deployment)
            right = verifier.accepts(sensors)
            accepted += right
            assert feasible(placements, deployment) == right, seed
            if right or not requirements:
                assert feasible(placements.core, deployment) == right, seed
            assert placements.money(placements.price(deployment)) == cost_of(instance, sensors)
    assert accepted > 200


def seen(walls, end=(4, 0), **keys):
    """The radio distance from the origin to `end`, and whether a sensor there covers it."""
    place = {"x": end[0], "y": end[1]} | keys.pop("end_keys", {})
    data = {"sink": place, "types": [PROBE], "sites": [[0, 0]], "targets": [place], "walls": walls}
    instance = wsn.Instance.from_dict(data | keys)
    model, sensors = SiteModel(instance), sensors_of(instance, [0])
    distance, covered = (
        model.radio_distances(sensors, instance.all_sinks)[0, 0],
        len(model.covers(sensors)[0]),
    )
    assert (wsn.verify(instance, sensors) == []) == (distance <= 10 and covered)
    return pytest.approx(distance), bool(covered)


def across(x, loss=20, **keys):
    return {"line": [[x, -1], [x, 1]], "loss": loss} | keys


def test_walls_lengthen_a_link_and_hide_a_target():
    assert seen([across(2)]) == (40, False)
    assert seen([across(2, opaque=False)], path_loss_exponent=4) == (4 * 10**0.5, True)
    assert seen([{"line": [[2, 0], [2, 1]], "loss": 20}]) == (40, False)  # touched at its end


def test_a_path_meets_no_wall_at_its_ends_along_it_or_on_another_floor():
    along = {"line": [[1, 0], [3, 0]], "loss": 20}
    assert seen([across(0), across(4), along, across(2, floor=1)]) == (4, True)


def test_faces_within_one_thickness_are_one_wall_of_their_greatest_loss():
    faces = [across(1, 10), across(1.4, 20), across(1.8, 5)]
    assert seen(faces, wall_thickness=0.4) == (40, False)
    assert seen(faces, wall_thickness=0.3) == (4 * 10 ** (35 / 20), False)


def test_heights_and_floors():
    assert seen([], end_keys={"z": 3}) == (5, True)
    assert seen([across(2, floor=2)], end_keys={"floor": 2}, floor_loss=10) == (400, False)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sites": [{"x": 0, "y": 0, "id": "A", "allow": ["prob"]}]}, r"'A'.*unknown type 'prob'.*'probe'"),
        ({"sites": [{"x": 0, "y": 0, "installed": "mast"}]}, "installed names the unknown type 'mast'"),
        ({"walls": [across(1, -2)]}, r"walls\[0\].loss: -2 is negative"),
        ({"walls": [{"line": [[0, 0]], "loss": 1}]}, r"walls\[0\].line"),
        ({"sink": None, "sinks": []}, "sink: is missing.*gateway"),
        ({"sinks": [[1, 1]]}, "not both"),
        ({"links": []}, "has no id"),
        ({"sink": {"id": "A"}, "links": []}, "the id 'A' is repeated"),
        ({"sink": {"id": "S"}, "links": [["A", "B"]]}, r"links\[0\]: no site or sink has the id 'B'"),
        ({"sites": [{"id": "A"}], "covers": []}, r"sites\[0\].x \('A'\): is missing"),
        ({"format": 1, "max_hops": 2}, "`max_hops` needs format 2"),
        ({"cover_share": 0}, "cover_share"),
        ({"routes": 3}, "routes"),
    ],
)
def test_bad_descriptions_are_named(change, message):
    data = {"sink": [0, 0], "types": [PROBE], "sites": [{"x": 0, "y": 0, "id": "A"}], "targets": [[1, 1]]}
    with pytest.raises(wsn.InputError, match=message):
        wsn.Instance.from_dict(data | change)


def test_an_instance_is_stored_in_the_oldest_format_that_can_say_it():
    plain = wsn.generate(side=2, types=1)
    assert "format" not in plain.changed(routes=1, cover_share=1).to_dict()
    for seed in range(30):
        instance = described_instance(seed, requirements=True)
        assert instance.to_dict()["format"] == 2
        assert wsn.Instance.from_dict(instance.to_dict()) == instance
