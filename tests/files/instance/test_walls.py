import math

import ezdxf
import pytest

from pareto_wsn import make_instance
from pareto_wsn.problem import limits
from pareto_wsn.problem.notes import InputNote
from tests.inputs import TYPE, refusal, saved
from tests.maps import box, feature, local_map, saved_map
from tests.support import enumerated_front, pairs

pytestmark = pytest.mark.filterwarnings("error::pareto_wsn.problem.notes.InputNote")

BRICK = feature("LineString", [[5, -5], [5, 5]], material="Brick", dB="6,9 dB", clear="no", level="0;1")
GLASS = feature("LineString", [[7, -5], [7, 5]], material="glass", dB=2, clear="yes", level=2)


def make(walls, **keys):
    return make_instance(
        **{"sites": [(0, 0), (10, 0)], "sink": (0, 0), "types": [TYPE], "walls": walls} | keys
    )


def kinds(walls):
    return [(wall.loss, wall.opaque, wall.floor) for wall in make(walls).walls]


@pytest.fixture(scope="module")
def drawing(tmp_path_factory):
    """In millimetres. Each kind of entity has a layer of its own."""
    document = ezdxf.new(units=4)
    space = document.modelspace()
    for x in (5000, 5200):
        space.add_line((x, -5000), (x, 5000), dxfattribs={"layer": "Faces"})
    space.add_lwpolyline([(0, 0, 1), (4000, 0, 0)], "xyb", dxfattribs={"layer": "bulge"})
    space.add_arc((-2000, 0), 2000, 0, 180, dxfattribs={"layer": "mirrored", "extrusion": (0, 0, -1)})
    space.add_lwpolyline(
        [(0, 0), (8000, 0), (8000, 4000), (0, 4000)], close=True, dxfattribs={"layer": "room"}
    )
    space.add_text("Hall", dxfattribs={"layer": "room"})
    hatch = space.add_hatch(dxfattribs={"layer": "hatched"})
    half_disc, stray = hatch.paths.add_edge_path(), hatch.paths.add_edge_path()
    half_disc.add_line((0, 0), (2000, 0))
    half_disc.add_arc((1000, 0), 1000, 0, 180)
    for x in (0, 9000):
        stray.add_line((x, 3000), (x, 3100))
    document.blocks.new("panel").add_line((0, 0), (1000, 0))
    document.blocks.new("booth").add_blockref("panel", (1000, 0))
    placing = {"layer": "booths", "rotation": 90, "xscale": 2, "yscale": 2}
    space.add_blockref("booth", (3000, 0), dxfattribs=placing).add_attrib("ID", "B1")
    path = tmp_path_factory.mktemp("drawing") / "plan.dxf"
    document.saveas(path)
    return path


def lines(drawing, layer, **options):
    return [wall.line for wall in make({"file": drawing, "layer": layer, "loss": 3} | options).walls]


def test_two_faces_in_a_drawing_count_as_one_wall(drawing):
    # One wall of 6 dB makes 10 m count as 20, within the radio range; two would make it 40.
    keys = {"types": [TYPE | {"radio": 25}], "targets": [(10, 0)]}
    instance = make({"file": drawing, "loss": {"faces": 6}}, **keys)
    assert [wall.line for wall in instance.walls] == [((5, -5), (5, 5)), ((5.2, -5), (5.2, 5))]
    assert pairs(enumerated_front(instance)) == [(1, 10)]
    assert pairs(enumerated_front(instance.changed(wall_thickness=0))) == []


@pytest.mark.parametrize(("layer", "side"), [("bulge", -2), ("mirrored", 2)])
def test_arcs_follow_their_circle(drawing, layer, side):
    (line,) = lines(drawing, layer)
    assert [math.dist(corner, (2, 0)) for corner in line] == pytest.approx([2] * len(line), abs=0.01)
    assert max((y for _, y in line), key=abs) == pytest.approx(side, abs=0.02)


def test_stray_edges_of_a_hatch_are_not_joined_into_a_wall(drawing):
    with pytest.warns(InputNote, match="'hatched' has open boundaries"):
        (line,) = lines(drawing, "hatched")
    assert max(x for x, _ in line) == 2


def test_blocks_within_blocks_are_placed_and_take_the_layer_of_their_insert(drawing):
    with pytest.warns(InputNote, match="do they share an origin"):
        assert lines(drawing, "booths") == [((3, 2), (3, 4))]


def test_a_drawing_gives_sites_and_rooms_too(drawing):
    with pytest.warns(InputNote, match=r"no geometry: feature 2 \(TEXT\)"):
        rooms = {"file": drawing, "layer": "room", "step": 4}
        instance = make(None, sites={"file": drawing, "layer": "booths"}, targets=rooms)
    assert [(p.id, p.x, p.y) for p in instance.sites + instance.targets] == [
        ("B1", 3, 0),
        (None, 2, 2),
        (None, 6, 2),
    ]


def test_a_drawing_is_converted_to_the_unit_of_the_sites(drawing, tmp_path):
    sites = saved(tmp_path, "a.csv", "x (ft),y (ft)\n0,0\n30,0\n")
    with pytest.warns(InputNote, match="feet"):
        instance = make({"file": drawing, "loss": {"faces": 6}}, sites=sites)
    assert (instance.walls[0].line[0][0], instance.wall_thickness) == pytest.approx((16.4042, 1.64042))
    with pytest.warns(InputNote, match=r"walls span \(5000, -5000\)"):
        assert lines(drawing, "faces", unit="m")[0][0] == (5000, -5000)


def test_a_value_that_had_to_be_guessed_is_named(drawing, tmp_path):
    path = saved(tmp_path, "a.dxf", drawing.read_bytes().replace(b"5200.0", b"5200.-"))
    with pytest.warns(InputNote, match="is damaged in places.*5200"):
        assert len(lines(path, "faces")) == 2


def test_a_bad_drawing_or_layer_is_named(drawing, tmp_path):
    assert "layer 'wall'; its layers are 'Faces', 'booths'" in refusal(lines, drawing, "wall")
    assert "truncated" in refusal(lines, saved(tmp_path, "a.dxf", drawing.read_bytes()[:-2000]), "faces")
    assert "save the drawing as DXF" in refusal(lines, saved(tmp_path, "a.dwg", "AC1032"), "faces")


def test_loss_opacity_and_floor_come_from_values_tables_or_properties(tmp_path):
    walls = local_map(tmp_path, BRICK, GLASS)
    assert kinds(walls | {"loss": 3, "floor": 1, "opaque": False}) == [(3, False, 1)] * 2
    by_material = {"loss": {"brick": 7, "glass": 2}, "opaque": {"glass": False}, "floor": 0}
    assert kinds(walls | by_material) == [(7, True, 0), (2, False, 0)]
    by_property = {"loss": "dB", "opaque": "clear", "columns": {"floor": "level"}}
    assert kinds(walls | by_property) == [(6.9, False, 0), (6.9, False, 1), (2, True, 2)]
    assert kinds(walls | {"loss": 3, "where": {"level": 2}}) == [(3, True, None)]
    with pytest.warns(InputNote, match="does not list the material 'glass', so those are no walls"):
        assert kinds(walls | {"loss": {"brick": 7}, "floor": 0}) == [(7, True, 0)]
    with pytest.warns(InputNote, match='give floor = "level"'):
        assert kinds(walls | {"loss": 3}) == [(3, True, None)] * 2


def test_rooms_on_the_earth_give_walls_and_sites_on_their_floors(tmp_path):
    path = saved_map(tmp_path, *(box(8.54, 47.37, 8.5401, 47.3701, level=level) for level in "01"))
    walls = [
        {"file": path, "loss": 3, "floor": "level"},
        {"line": [(8.54, 47.37), (8.54, 47.3702)], "loss": 1},
    ]
    instance = make(walls, sites={"file": path, "step": 10}, sink=(8.54, 47.37))
    assert [place.floor for place in instance.sites + instance.targets] == [0, 1, 0, 1]
    assert [wall.floor for wall in instance.walls] == [None, 0, 1]
    assert instance.walls[0].line[1] == pytest.approx((0, 22.24), abs=0.01)
    assert instance.walls[1].line[2] == pytest.approx((7.55, 11.12), abs=0.01)
    assert "lies on the Earth, but the sites have plain x and y" in refusal(make, walls[0])


def test_only_walls_from_a_file_have_a_thickness(tmp_path):
    walls = {"file": saved_map(tmp_path, BRICK), "loss": 3}
    with pytest.warns(InputNote, match="read as x and y"):
        assert [make(walls).wall_thickness, make(walls, wall_thickness=0).wall_thickness] == [0.5, 0]
    assert make([{"line": [(5, -5), (5, 5)], "loss": 3}]).wall_thickness is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no property is the loss"),
        ({"loss": -1}, "loss: -1 is negative"),
        ({"loss": {"brick": -1, "glass": 2}}, "feature 1: loss: -1 is negative"),
        ({"loss": {"brik": 1, "glass": 2}}, "did you mean 'Brick'?"),
        ({"loss": "material"}, "feature 2: loss: 'glass' is not a number"),
        ({"loss": 1, "floor": "levl"}, "did you mean 'level'?"),
        ({"loss": 1, "unit": "ell"}, "'ell' is none of mm"),
        ({"los": 1}, "did you mean 'loss'?"),
    ],
)
def test_bad_walls_are_named(tmp_path, options, message):
    assert message in refusal(make, local_map(tmp_path, BRICK, GLASS) | {"floor": 0} | options)


def test_too_many_walls_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "WALL_SEGMENTS", 3)
    assert "4 wall segments exceed the limit of 3" in refusal(make, local_map(tmp_path, box(0, 0, 1, 1)))
