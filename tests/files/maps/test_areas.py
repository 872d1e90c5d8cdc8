import math

import pytest

from pareto_wsn import make_instance
from pareto_wsn.problem.notes import InputNote
from tests.inputs import TYPE, refusal
from tests.maps import box, feature, local_map

pytestmark = pytest.mark.filterwarnings("error")


def targets(given, **keys):
    return make_instance(sites=[(0, 0)], sink=(0, 0), types=[TYPE], targets=given, **keys).targets


def test_an_arm_between_the_samples_is_named():
    lawn = [(0, 0), (10, 0), (10, 1), (105, 1), (105, 3), (10, 3), (10, 10), (0, 10)]
    with pytest.warns(InputNote, match="a narrow part lies up to 100 from the nearest sample"):
        assert len(targets({"polygon": lawn, "step": 10})) == 1
    assert max(target.x for target in targets({"polygon": lawn, "step": 4})) == 102


def test_a_room_smaller_than_the_step_still_gets_a_target(tmp_path):
    rooms = local_map(tmp_path, box(0, 0, 10, 10), box(10, 0, 12, 2))
    with pytest.warns(InputNote, match="feature 2: too small or thin"):
        assert [(t.x, t.y) for t in targets(rooms | {"step": 10})] == [(5, 5), (11, 1)]


@pytest.mark.parametrize("radius", [{"radius": 20}, {"Radius (km)": 0.02}, {"radius": "20 m"}])
def test_a_point_with_a_radius_is_a_circle_or_is_named(tmp_path, radius):
    pond = local_map(tmp_path, feature("Point", [100, 0], **radius))
    with pytest.warns(InputNote, match="the radius is not read"):
        assert len(targets(pond)) == 1
    disc = targets(pond | {"step": 10})
    assert len(disc) == 12  # 4 by 4 cells, less the corners
    assert all(math.dist((target.x, target.y), (100, 0)) < 20 for target in disc)


def test_a_negative_radius_is_refused(tmp_path):
    pond = local_map(tmp_path, feature("Point", [0, 0], radius=-1))
    assert "feature 1: the radius is negative" in refusal(targets, pond | {"step": 10})


def test_samples_take_the_floor_and_values_of_their_room(tmp_path):
    rooms = local_map(
        tmp_path,
        box(0, 0, 10, 10, name="hall", level="0", rank=1),
        box(0, 0, 10, 10, name="lab", level="-1", rank=3),
    )
    rooms |= {"step": 10, "floor": "level", "z": 1, "columns": {"weight": "rank"}}
    found = [(t.floor, t.z, t.weight, t.extra["area"]) for t in targets(rooms, floor_height=3.5)]
    assert found == [(0, 1, 1, "hall"), (-1, -2.5, 3, "lab")]


def test_polygons_and_points_may_be_listed_together():
    square = [(0, 0), (10, 0), (10, 10), (0, 10)]
    given = [(1, 1), *({"polygon": square, "step": 10, "floor": floor} for floor in (1, 2))]
    assert [(t.x, t.floor) for t in targets(given)] == [(1, None), (5, 1), (5, 2)]
