import json
import math

import pytest
from pyproj import Geod, Transformer

from pareto_wsn import Instance, make_instance
from pareto_wsn.problem.notes import InputNote
from tests.inputs import TYPE, refusal, saved
from tests.support import enumerated_front, pairs, random_instance

pytestmark = pytest.mark.filterwarnings("error")

SINK = {"lon": -71.12, "lat": 42.375}
TO_FEET = Transformer.from_crs("OGC:CRS84", "EPSG:2249", always_xy=True)


def degrees(x, y, origin=SINK):
    """The position x metres east and y metres north of the origin, along a geodesic."""
    bearing = math.degrees(math.atan2(x, y))
    return list(Geod(ellps="WGS84").fwd(origin["lon"], origin["lat"], bearing, math.hypot(x, y))[:2])


def feature(coordinates, kind="Point", **properties):
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def square(low, high, convert=lambda x, y: [x, y]):
    return [convert(x, y) for x, y in [(low, low), (high, low), (high, high), (low, high), (low, low)]]


def make(sites, sink=SINK, **rest):
    return make_instance(sites=sites, sink=sink, **{"types": [TYPE]} | rest)


def metres(points):
    return [(round(point.x, 2), round(point.y, 2)) for point in points]


@pytest.fixture
def geojson(tmp_path):
    def geojson(*features, **members):
        data = {"type": "FeatureCollection", "features": features, **members}
        return saved(tmp_path, "map.geojson", json.dumps(data))

    return geojson


@pytest.mark.parametrize("origin", [SINK, {"lon": 179.9999, "lat": -16.8}, {"lon": 15.6, "lat": 78.2}])
def test_degrees_become_metres_from_the_sink_and_are_kept(origin):
    lon, lat = degrees(300, -400, origin)
    instance = make([{"lon": lon, "lat": lat}], origin)
    assert metres([instance.sink, *instance.sites, *instance.targets]) == [(0, 0), (300, -400), (300, -400)]
    assert (instance.sites[0].lon, instance.sites[0].lat, instance.sink.lon) == (lon, lat, origin["lon"])
    assert Instance.from_dict(instance.to_dict()) == instance


@pytest.mark.parametrize(
    "header", ["Longitude;Latitude", "lng;lat", "LON (deg);LAT (deg)", "GPS long;GPS lat"]
)
@pytest.mark.parametrize("sink", [SINK, (-71.12, 42.375)])
def test_a_table_may_hold_degrees(tmp_path, header, sink):
    (site,) = make(saved(tmp_path, "a.csv", f"{header}\n-71,120;42,376\n"), sink).sites
    assert metres([site]) == [(0, 111.08)]


def test_the_sink_chooses_between_two_kinds_of_columns(tmp_path):
    path = saved(tmp_path, "a.csv", "x,y,lon,lat\n5,6,-71.12,42.376\n")
    assert metres(make(path).sites) == [(0, 111.08)]
    assert metres(make(path, {"x": 0, "y": 0}).sites) == [(5, 6)]
    assert "ambiguous" in refusal(make, path, (0, 0))


def test_degrees_under_x_and_y_are_never_misread_silently(tmp_path):
    path = saved(tmp_path, "a.csv", "X,Y\n-71.12,42.376\n-71.12,42.375\n")
    with pytest.warns(InputNote, match="read as longitude and latitude"):
        assert metres(make(path).sites) == [(0, 111.08), (0, 0)]
    with pytest.warns(InputNote, match="if they are degrees"):
        make(path, (-71.12, 42.375))


@pytest.mark.parametrize("seed", range(6))
def test_one_park_of_a_citys_file_has_the_front_of_its_plan_in_metres(geojson, seed):
    data = random_instance(seed, sites=4).to_dict()
    types = [kind | {key: kind[key] + 0.01 for key in ("sensing", "radio")} for kind in data["types"]]
    posts = [(site["x"] - data["sites"][0]["x"], site["y"] - data["sites"][0]["y"]) for site in data["sites"]]
    features = [feature(degrees(*post), PoleID=f"P{n}", park="Green") for n, post in enumerate(posts)]
    path = geojson(feature([[0, 0], [1, 1]], "LineString", park="Quay"), *features)
    surveyed = make({"file": path, "where": {"park": "Green"}}, {"site": "P0"}, types=types)
    assert pairs(enumerated_front(surveyed)) == pairs(enumerated_front(make(posts, (0, 0), types=types)))
    assert (surveyed.sites[1].id, surveyed.sites[1].extra) == ("P1", {"park": "Green"})


@pytest.mark.parametrize("in_feet", [False, True])
def test_a_crs_is_honoured_and_its_coordinates_are_kept(geojson, in_feet):
    x, y = TO_FEET.transform(*degrees(30, 40))
    path = geojson(
        feature([x, y]), crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::2249"}}
    )
    sink = dict(zip("xy", TO_FEET.transform(*SINK.values()), strict=True)) if in_feet else SINK
    (site,) = make(path, sink).sites
    assert metres([site]) == [(30, 40)]
    assert [site.lon, site.lat] == pytest.approx(degrees(30, 40), abs=1e-7)
    assert (site.extra["source_x"], site.extra["source_y"]) == (x, y)


def test_a_table_can_be_given_a_crs(tmp_path):
    path = saved(tmp_path, "a.csv", "x (ft),y (ft)\n{},{}\n".format(*TO_FEET.transform(*degrees(30, 40))))
    assert metres(make({"file": path, "crs": "EPSG:2249"}).sites) == [(30, 40)]


def test_geojson_is_longitude_first_whatever_its_crs(geojson):
    path = geojson(feature(degrees(3, 4)) | {"id": 9}, crs={"type": "EPSG", "properties": {"code": 4326}})
    assert [(round(s.x), round(s.y), s.id, s.extra) for s in make(path).sites] == [(3, 4, "9", None)]


def test_heights_and_features_without_geometry_are_mentioned(geojson):
    path = geojson(feature([[*degrees(3, 4), 12]], "MultiPoint"), {"type": "Feature", "geometry": None})
    with pytest.warns(InputNote) as notes:
        assert metres(make(path).sites) == [(3, 4)]
    assert "no geometry: feature 2" in str(notes[0].message)
    assert "heights are ignored" in str(notes[1].message)


@pytest.mark.parametrize(
    ("features", "sink", "message"),
    [
        ([feature([-71.12, 42.376])], {"lon": 42.375, "lat": -71.12}, "seem to be swapped"),
        ([feature([42.376, -71.12])], SINK, "seem to be swapped"),
        ([feature([35.6, 139.7])], SINK, "feature 1: lon 35.6, lat 139.7 is out of range"),
        ([feature([139.7, 35.6])], {"lon": 35.6, "lat": 139.7}, "sink: lon 35.6, lat 139.7 is out of range"),
        ([feature([325000, 4693000])], SINK, "name a `crs`"),
        ([feature([71.12, 42.376])], SINK, "is a minus sign missing"),
        ([feature(degrees(0, 0)), feature([0, 0])], SINK, "feature 2: lon 0, lat 0 is 8,"),
        ([feature(degrees(0, 0))], {"x": 0, "y": 0}, "give it lon and lat"),
        ([feature(degrees(0, 0))], {"lon": -71.12}, "sink.lat: is missing"),
        ([feature(degrees(0, 0), id="P10")], {"site": "P1"}, "did you mean 'P10'?"),
        ([feature([[0, 0], [1, 1]], "LineString")], SINK, "only points and polygons"),
        ([feature([square(0, 9, degrees)], "Polygon")], SINK, "step = 5"),
        ([feature([1])], SINK, "are not the coordinates of a Point"),
        ([feature([True, 1])], SINK, "true is not a number"),
        ([], SINK, "missing or empty"),
    ],
)
def test_bad_geography_is_refused(geojson, features, sink, message):
    assert message in refusal(make, geojson(*features), sink)


def test_kinds_of_coordinates_must_not_be_mixed(geojson):
    assert "has x and y, but the sink has lon and lat" in refusal(make, [(0, 0), (10, 0)])
    assert "sites[0] has x and y, but sites[1] has lon" in refusal(make, [(0, 0), SINK])
    assert "sites[0].lat: 'north' is not" in refusal(make, [{"lon": 1, "lat": "north"}])
    for crs in ("EPSG:0", "\ud800"):
        assert "is not known" in refusal(make, geojson(feature([1, 2]), crs=crs))


RING = [(x, y) for x in (5, 15, 25) for y in (5, 15, 25) if (x, y) != (15, 15)]


def test_a_polygon_is_sampled_around_its_holes():
    area = {"polygon": square(0, 30), "holes": [square(10, 20)], "step": 10}
    assert metres(make([(0, 0)], (0, 0), targets=area).targets) == RING


def test_polygons_on_the_earth_are_sampled_in_metres(geojson):
    rings = [square(0, 30, degrees), square(10, 20, degrees)]
    path = geojson(feature(rings, "Polygon"), feature([[square(0, 10, degrees)]], "MultiPolygon", coverage=2))
    instance = make([SINK], targets={"file": path, "step": 10})
    assert metres(instance.targets) == RING
    assert instance.demands().tolist() == [2] + [1] * 7
    assert [instance.targets[0].lon, instance.targets[0].lat] == pytest.approx(degrees(5, 5), abs=1e-8)
    listed = make([SINK], targets={"polygon": rings[0], "holes": rings[1:], "step": 10})
    assert metres(listed.targets) == RING


@pytest.mark.parametrize(
    ("area", "message"),
    [
        ({"polygon": square(0, 30)}, "step: is missing"),
        ({"polygon": square(0, 30), "step": 100}, "use a smaller step"),
        ({"polygon": square(0, 1e6), "step": 1}, "limit"),
        ({"polygon": [[0, 0], [1e6, 1e6], [1e6, 1e6 + 0.01]], "step": 1}, "limit"),
        ({"polygon": [[0, 0], [9, 9], [9, 0], [0, 9]], "step": 1}, "self-intersection"),
        ({"polygon": [[0, 0], [9, 9], [9, "?"]], "step": 1}, "is not a pair of numbers"),
    ],
)
def test_a_bad_area_is_refused(area, message):
    assert message in refusal(make, [(0, 0)], (0, 0), targets=area)
