"""A plan finds its sites again after the survey, the sink or the file has changed."""

import json
import warnings

import geopandas
import pytest

from pareto_wsn import InputError, InputNote, Instance, make_instance, read_plan, verify, write_plan
from pareto_wsn.problem.deployment import sensors_of
from tests.inputs import saved
from tests.row import ROW

TYPES = [{"name": "node", "sensing": 200, "radio": 120, "cost": 50}]
POSTS = [{"id": name, "lon": 8.5400123 + n * 0.002, "lat": 47.3700456} for n, name in enumerate("ABC")]
SUFFIXES = [".json", ".csv", ".geojson", ".kml", ".gpx"]


def posts(sink=0, *, ids=True, extra=None):
    sites = [
        post | {"id": post["id"] if ids else None, "extra": extra and extra[n]}
        for n, post in enumerate(POSTS)
    ]
    centre = {key: POSTS[sink][key] for key in ("lon", "lat")}
    return make_instance(sites=sites, targets=[centre], types=TYPES, sink=centre)


def sites_in(path, instance):
    return [sensor.site for sensor in read_plan(path, instance)]


@pytest.fixture(autouse=True)
def no_note_unless_expected():
    with warnings.catch_warnings(action="error", category=InputNote):
        yield


@pytest.mark.parametrize("ids", [True, False])
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_moved_sink_moves_no_sensor(tmp_path, suffix, ids):
    before, after, path = posts(0, ids=ids), posts(1, ids=ids), tmp_path / f"plan{suffix}"
    write_plan(sensors_of(before, [0]), path, instance=before)
    assert read_plan(path, after) == sensors_of(after, [0])
    assert "no route" in verify(after, read_plan(path, after))[0]


def test_degrees_that_are_no_sites_do_not_fall_back_on_a_stale_x_and_y(tmp_path):
    (sensor,) = read_plan(saved(tmp_path, "p.csv", "type,x,y,lon,lat\nnode,0,0,8.5400123,47.371\n"), posts())
    assert (sensor.site, round(sensor.x), round(sensor.y)) == (None, 0, 106)


def test_bare_x_and_y_on_the_earth_get_a_note(tmp_path):
    with pytest.warns(InputNote, match="shift when the sink moves"):
        assert sites_in(saved(tmp_path, "p.csv", "type,x,y\nnode,0,0\n"), posts()) == [0]


@pytest.mark.parametrize(
    "text",
    [
        "id,type,lon,lat\nB,node,8.54,47.37\nC,node,8.54,47.37\n",
        "id,type,x,y\nB,node,465416.6,5246389.3\nC,node,465567.6,5246388.4\n",
        "Mast,Gerät,Easting,Northing\nB,Node,465417,5246389\nC,node,465568,5246388\n",
        "WKT,type\nPOINT (8.5420123 47.3700456),node\nPOINT (8.5440123 47.3700456),node\n",
        "type,x,y,Longitude,Latitude\nnode,0,0,8.5420123,47.3700456\nnode,1,0,8.5440123,47.3700456\n",
        "Post ID,Type,Sensor\nB,steel,node\nC,wood,node\n",
        "No;Longitude;Latitude;What\n1;8,5420123;47,3700456;node\n2;8,5440123;47,3700456;node\n",
    ],
)
def test_rounded_reprojected_and_renamed_tables(tmp_path, text):
    assert read_plan(saved(tmp_path, "p.csv", text), posts()) == sensors_of(posts(), [1, 2])


def test_rounded_degrees_alone_find_the_only_site_that_they_can_mean(tmp_path):
    path = saved(tmp_path, "p.csv", "type,lon,lat\nnode,8.542,47.37\n")
    with pytest.warns(InputNote, match="rounded positions of: 'B'"):
        assert sites_in(path, posts()) == [1]
    twins = [{"lon": 8.54201, "lat": 47.37002}, {"lon": 8.54198, "lat": 47.36997}]
    with pytest.raises(InputError, match="row 2: its position is too coarse"):
        read_plan(path, make_instance(sites=twins, targets=twins, types=TYPES, sink=twins[0]))


@pytest.mark.parametrize("ids", [True, False])
@pytest.mark.parametrize("suffix", [".geojson", ".gpkg"])
def test_a_map_that_a_gis_has_reprojected(tmp_path, suffix, ids):
    instance, path = posts(ids=ids), tmp_path / f"utm{suffix}"
    write_plan(sensors_of(instance, [1, 2]), tmp_path / "plan.geojson", instance=instance)
    geopandas.read_file(tmp_path / "plan.geojson").to_crs(32632).to_file(path)
    assert sites_in(path, posts(2, ids=ids)) == [1, 2]


def test_the_id_outranks_a_position_that_contradicts_it_with_a_note(tmp_path):
    with pytest.warns(InputNote, match="placed by id.*'P2'"):
        assert sites_in(saved(tmp_path, "p.csv", "id,type,x,y\nP2,mid,4,0\n"), Instance.from_dict(ROW)) == [1]


def test_ids_that_only_number_the_rows_yield_to_positions(tmp_path):
    instance = Instance.from_dict(ROW | {"sites": [{"x": n, "y": 0, "id": n} for n in (1, 2, 3, 4)]})
    assert sites_in(saved(tmp_path, "p.csv", "id,type,x,y\n1,mid,3,0\n2,mid,4,0\n"), instance) == [2, 3]


@pytest.mark.parametrize("suffix", [".csv", ".geojson"])
@pytest.mark.parametrize("column", ["Deployment", "plan", "Status", "Floor", "z", "Latitude of depot"])
def test_the_surveys_own_columns_mislead_nothing(tmp_path, column, suffix):
    instance = posts(extra=[{column: value} for value in ("installed", "autumn", "3")])
    write_plan(sensors_of(instance, [0, 1, 2]), tmp_path / f"plan{suffix}", instance=instance)
    assert sites_in(tmp_path / f"plan{suffix}", instance) == [0, 1, 2]
    assert len(read_plan(tmp_path / f"plan{suffix}")) == 3


def test_floor_and_height_tell_stacked_sites_apart(tmp_path):
    levels = [(0, 1.25), (0, 2.75), (1, 4.25)]
    instance = Instance.from_dict(ROW | {"sites": [{"x": 1, "y": 0, "floor": f, "z": z} for f, z in levels]})
    path = saved(tmp_path, "p.csv", "type,x,y,z,floor\nmid,1,0,,1\nmid,1,0,2.8,\nmid,1,0,,7\n")
    assert sites_in(path, instance) == [2, 1, None]
    with pytest.raises(InputError, match="stand above one another"):
        read_plan(saved(tmp_path, "p.csv", "type,x,y\nmid,1,0\n"), instance)


def test_planar_geojson_says_that_it_is_not_on_the_earth(tmp_path):
    row, path = Instance.from_dict(ROW), tmp_path / "plan.geojson"
    with pytest.warns(InputNote, match="no longitude and latitude"):
        write_plan(sensors_of(row, [4]), path, instance=row)
    assert json.loads(path.read_text())["features"][0]["geometry"]["coordinates"] == [2, 0]
    assert geopandas.read_file(path).crs.is_engineering
    assert sites_in(path, row) == [1]
    with pytest.raises(InputError, match="needs longitude and latitude"):
        write_plan(sensors_of(row, [4]), tmp_path / "plan.kml", instance=row)
