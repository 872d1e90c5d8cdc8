import csv
import io
import json
from decimal import Decimal

import pytest

from pareto_wsn import InputError, Instance, make_instance, read_plan, verify, write_front, write_plan
from pareto_wsn.files.plan.reading import read_deployments
from pareto_wsn.files.tables.safe_csv import csv_text, guard, unguard
from pareto_wsn.problem.deployment import sensors_of
from tests.row import ROW, row_front
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::pareto_wsn.InputNote")

SUFFIXES = [".json", ".csv", ".geojson"]
AWKWARD = ["=1+1", "</script><i>", "a.b", "007", "-5", "'=x", "@a", ' é, "q" ']


def written(tmp_path, name, content):
    (tmp_path / name).write_text(content if isinstance(content, str) else json.dumps(content))
    return tmp_path / name


def placed(sensors):
    return [(sensor.x, sensor.type, sensor.id) for sensor in sensors]


@pytest.fixture
def row():
    return row_front().instance


@pytest.fixture
def park():
    sites = [{"lon": -71.12 + n * 1e-4, "lat": 42.376, "id": f"L{n}"} for n in range(3)]
    return make_instance(sites=sites, targets=sites, types=ROW["types"], sink={"lon": -71.12, "lat": 42.376})


def test_formulas_stay_text_and_numbers_stay_numbers():
    text = csv_text(["=h"], [["=1+1", " +x", "\tx", "a=b", -5, Decimal("1E-7"), None]])
    assert list(csv.reader(io.StringIO(text))) == [
        ["'=h"],
        ["'=1+1", "' +x", "'\tx", "a=b", "-5", "0.0000001", ""],
    ]
    assert [unguard(guard(name)) for name in AWKWARD] == AWKWARD


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_awkward_names_shared_positions_and_survey_columns_come_back(tmp_path, suffix):
    extra = {"type": "steel", "X_location": 9, "=note": "=2+2", "Cost": 1}
    sites = [{"x": -(n // 2) / 3, "y": 1e-7, "id": name, "extra": extra} for n, name in enumerate(AWKWARD)]
    types = [{"name": name, "sensing": 1, "radio": 1, "cost": 1} for name in AWKWARD]
    instance = Instance.from_dict(ROW | {"sites": sites, "types": types})
    sensors = sensors_of(instance, [n * len(types) + n for n in range(len(sites))])
    write_plan(sensors, tmp_path / f"plan{suffix}", instance=instance)
    assert read_plan(tmp_path / f"plan{suffix}", instance) == sensors
    if suffix == ".csv":
        first = next(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
        assert (first["id"], first["survey_type"], first["'=note"]) == ("'=1+1", "steel", "'=2+2")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_plan_opens_without_its_instance(tmp_path, suffix, park):
    for sensors in (row_front().points[2].sensors, sensors_of(park, [1, 8])):
        write_plan(sensors, tmp_path / f"plan{suffix}")
        assert read_plan(tmp_path / f"plan{suffix}") == sensors


def test_json_is_the_point_as_the_front_file_has_it(tmp_path):
    write_front(row_front(), tmp_path / "front.json")
    write_plan(row_front().points[1], tmp_path / "plan.json")
    front, plan = (json.loads((tmp_path / name).read_text()) for name in ("front.json", "plan.json"))
    assert plan == front["points"][1]


def test_geojson_is_in_degrees_where_the_survey_was(tmp_path, park):
    write_plan(sensors_of(park, [3]), tmp_path / "plan.geojson")
    (feature,) = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert feature["geometry"]["coordinates"] == pytest.approx([-71.1199, 42.376], abs=1e-9)
    assert feature["properties"]["id"] == "L1"


def test_a_sensor_moved_on_a_map_is_where_its_geometry_says(tmp_path, park):
    write_plan(sensors_of(park, [0]), tmp_path / "plan.geojson")
    data = json.loads((tmp_path / "plan.geojson").read_text())
    data["features"][0]["geometry"]["coordinates"] = [-71.1198, 42.376]
    assert read_plan(written(tmp_path, "moved.geojson", data), park) == sensors_of(park, [6])
    data["features"][0]["geometry"]["coordinates"] = [-71.1198, 42.377]
    assert "not on a site" in verify(park, read_plan(written(tmp_path, "off.geojson", data), park))[0]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("ids.csv", "Post ID,Sensor type\nP2,mid\nP3,mid\n"),
        ("sites.csv", "site,type\nP2,Mid\nP3, MID \n"),
        ("typed.csv", "My plan\n\nX (m);Y (m);Model\n2,0;0;mid\n3,0;0;mid\n"),
        ("mixed.csv", "id,type,x,y\nP2,mid,,\n,mid,3,0\n"),
        ("renamed.csv", "id,type,x,y\nP1,mid,2,0\nP1,mid,3,0\n"),
        ("list.json", [{"id": "P2", "type": "mid"}, {"x": 3, "y": 0, "type": "mid"}]),
        ("plan.toml", 'sensors = [{id = "P2", type = "mid"}, {id = "P3", type = "mid"}]'),
    ],
)
def test_plans_as_people_write_them(tmp_path, row, name, content):
    assert placed(read_plan(written(tmp_path, name, content), row)) == [(2, "mid", "P2"), (3, "mid", "P3")]


def test_the_stored_sample_opens(row):
    assert read_plan(ROOT / "tests" / "samples" / "plan-1.csv", row) == sensors_of(row, [4, 6, 9])


def test_a_table_in_degrees_or_rounded_by_a_spreadsheet_finds_its_sites(tmp_path, park):
    for text in ("lat,lon,type\n42.376,-71.1199,small\n", f"id,x,y,type\nL1,{park.sites[1].x:.2f},0,small\n"):
        assert read_plan(written(tmp_path, "plan.csv", text), park) == sensors_of(park, [3])


def test_faults_of_the_deployment_are_left_to_the_verifier(tmp_path, row):
    sensors = read_plan(written(tmp_path, "plan.csv", "id,x,y,type\nnew,2.5,0,huge\n"), row)
    assert placed(sensors) == [(2.5, "huge", "new")]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.csv", "x,y\n1,0\n", "no column for the sensor's type"),
        ("a.csv", "type,colour\nmid,red\n", "no column for x and y"),
        ("a.csv", "x,y,type\n1,0,mid\nabc,0,mid\n", "row 3: x"),
        ("a.csv", "x,y,type\n1,0,\n", "row 2: type: is missing"),
        ("a.csv", "id,type\nP22,mid\n", "no site has the id 'P22'; did you mean 'P2'"),
        ("a.csv", "lon,lat,type\n1,1,mid\n", "no site is at lon"),
        ("a.json", {"sensors": [{"x": 1, "type": "mid"}]}, "sensor 1: y: is missing"),
        ("a.json", {"sensors": [7]}, "sensor 1: 7"),
        ("a.json", {"count": 1}, "no list of"),
        ("a.json", {"format": 3, "sensors": []}, "newer"),
        ("a.json", {"points": [{"sensors": []}] * 2}, "holds 2 deployments"),
        ("a.geojson", {"type": "FeatureCollection", "features": [7]}, "feature 1"),
    ],
)
def test_a_bad_plan_names_its_place_and_cause(tmp_path, row, name, content, words):
    with pytest.raises(InputError, match=f"{name}.*{words}"):
        read_plan(written(tmp_path, name, content), row)


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match="geojson"):
        write_plan(row_front().points[0], tmp_path / "plan.xlsx")
    assert not list(tmp_path.iterdir())


def test_several_deployments_in_one_file(tmp_path, row):
    write_front(row_front(), tmp_path / "front.json")
    table = written(tmp_path, "theirs.csv", "deployment,id,type\nA,P2,mid\nB,P1,big\nA,P3,mid\n")
    lists = written(tmp_path, "lists.json", [[{"id": "P1", "type": "big"}], {"sensors": []}])
    sizes = {
        tmp_path / "front.json": [1, 2, 3, 4],
        ROOT / "tests" / "samples" / "comparison-1.json": [1, 2, 3, 4],
        table: [2, 1],
        lists: [1, 0],
    }
    assert {path: [len(found) for found in read_deployments(path, row)] for path in sizes} == sizes
