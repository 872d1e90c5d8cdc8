import contextlib
import json
import sqlite3
import zipfile

import geopandas
import pyogrio
import pytest
import shapely

from pareto_wsn import make_instance
from pareto_wsn.files.maps.gdal_input import datasets_in
from pareto_wsn.problem.notes import InputNote
from tests.inputs import TYPE, refusal, saved

pytestmark = pytest.mark.filterwarnings("error")

POSTS = [("007", 8.54, 47.37), ("Bär", 8.541, 47.37)]
KML = (
    '<?xml version="1.0" encoding="{}"?>'
    '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{}</Document></kml>'
)
PLACEMARK = (
    '<Placemark id="0F{1}"><name>{0}</name><ExtendedData><Data name="power"><value>mains</value></Data>'
    "</ExtendedData><Point><coordinates>{1},{2},0</coordinates></Point></Placemark>"
)
PLACEMARKS = [PLACEMARK.format(*post) for post in POSTS]
GPX = '<gpx version="1.1" creator="a" xmlns="http://www.topografix.com/GPX/1/1">{}</gpx>'
WAYPOINTS = "".join(f'<wpt lat="{lat}" lon="{lon}"><name>{name}</name></wpt>' for name, lon, lat in POSTS)


def frame(crs="EPSG:4326"):
    names, lons, lats = zip(*POSTS, strict=True)
    points = geopandas.points_from_xy(lons, lats, crs="EPSG:4326")
    return geopandas.GeoDataFrame({"name": names, "power": "mains"}, geometry=points).to_crs(crs)


def make(sites, **keys):
    return make_instance(sites=sites, types=[TYPE], **{"sink": {"lon": 8.54, "lat": 47.37}} | keys)


def posts(sites):
    return [(site.id, round(site.lon, 6), round(site.lat, 6)) for site in make(sites).sites]


def zipped(folder, name, members):
    with zipfile.ZipFile(folder / name, "w") as archive:
        for member, content in members.items():
            archive.writestr(member, content)
    return folder / name


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:2056"])
def test_frames_geopackages_and_shapefiles_are_read_in_their_own_system(tmp_path, crs):
    frame(crs).to_file(tmp_path / "posts.shp")
    parts = {f"export/{file.name.upper()}": file.read_bytes() for file in tmp_path.iterdir()}
    archive = zipped(tmp_path, "posts.zip", parts | {"__MACOSX/._posts.shp": "junk"})
    frame(crs).to_file(tmp_path / "posts.gpkg")
    for given in (frame(crs), tmp_path / "posts.shp", archive, tmp_path / "posts.gpkg"):
        assert posts(given) == POSTS
        assert make(given).sites[0].extra["power"] == "mains"


def test_a_map_with_no_system_is_a_plane():
    rooms = geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 20, 10)])
    instance = make({"file": rooms, "step": 10}, sink=(0, 0))
    assert [(site.x, site.y, site.lon) for site in instance.sites] == [(5, 5, None), (15, 5, None)]


def test_a_geopackage_of_several_layers_needs_one_chosen(tmp_path):
    path = tmp_path / "town.gpkg"
    frame().to_file(path, layer="lamps")
    frame()[:1].to_file(path, layer="trees")
    assert "'lamps', 'trees'; choose with layer = \"lamps\"" in refusal(make, path)
    assert "has no layer 'poles'" in refusal(make, {"file": path, "layer": "poles"})
    assert posts({"file": path, "layer": "Trees"}) == POSTS[:1]


def test_a_geopackage_gives_its_primary_key_and_the_edits_of_an_open_session(tmp_path):
    path = tmp_path / "posts.gpkg"
    frame().assign(id=[11, 12]).to_file(path, FID="id", SPATIAL_INDEX="NO")
    with contextlib.closing(sqlite3.connect(path)) as editor:
        editor.executescript("PRAGMA journal_mode = WAL; DELETE FROM posts WHERE id = 11;")
        assert [site.id for site in make(path).sites] == ["12"]


def test_placemarks_are_named_by_their_names_not_an_editors_ids(tmp_path):
    text = KML.format("ISO-8859-1", "".join(PLACEMARKS)).encode("latin-1")
    for path in saved(tmp_path, "a.kml", text), zipped(tmp_path, "a.kmz", {"doc.kml": text, "a.png": ""}):
        assert posts(path) == POSTS
        assert make(path).sites[0].extra.keys() <= {"power", "feature_id"}


def test_every_folder_is_read_unless_one_is_chosen(tmp_path):
    folders = "<Folder><name>a</name>{}<Folder><name>b</name>{}</Folder></Folder>".format(*PLACEMARKS)
    path = saved(tmp_path, "a.kml", KML.format("UTF-8", folders))
    with pytest.warns(InputNote, match="folders 'a', 'b' are all read"):
        assert posts(path) == POSTS
    assert posts({"file": path, "layer": "b"}) == POSTS[1:]


def test_waypoints_are_sites_and_a_track_is_named_as_left_out(tmp_path):
    track = '<trk><trkseg><trkpt lat="47" lon="8"/><trkpt lat="47.1" lon="8"/></trkseg></trk>'
    with pytest.warns(InputNote, match="left out for being lines.*feature 3"):
        assert posts(saved(tmp_path, "a.gpx", GPX.format(WAYPOINTS + track))) == POSTS


@pytest.mark.parametrize("name", ["a.osm", "a.json"])
def test_tagged_nodes_are_sites_and_closed_ways_are_areas(tmp_path, name):
    corners = [(8.54, 47.37), (8.5403, 47.37), (8.5403, 47.3701), (8.54, 47.3701)]
    nodes = [{"type": "node", "id": n, "lon": lon, "lat": lat} for n, (lon, lat) in enumerate(corners, 1)]
    lamp = {"type": "node", "id": 5, "lon": 8.541, "lat": 47.37, "tags": {"support": "pole"}}
    room = {"type": "way", "id": 6, "nodes": [1, 2, 3, 4, 1], "tags": {"indoor": "room"}}
    xml = "".join('<node id="{id}" lon="{lon}" lat="{lat}"/>'.format(**node) for node in nodes)
    xml += '<node id="5" lon="8.541" lat="47.37"><tag k="support" v="pole"/></node><way id="6">'
    xml += "".join(f'<nd ref="{n}"/>' for n in room["nodes"]) + '<tag k="indoor" v="room"/></way>'
    content = {
        "a.osm": f'<osm version="0.6">{xml}</osm>',
        "a.json": json.dumps({"elements": [*nodes, lamp, room]}),
    }
    path = saved(tmp_path, name, content[name])
    with pytest.warns(InputNote, match="left out for being polygons"):
        instance = make(path, targets={"file": path, "where": {"indoor": "room"}, "step": 10})
    assert [(site.id, site.extra) for site in instance.sites] == [("node/5", {"support": "pole"})]
    assert [(round(target.x), round(target.y)) for target in instance.targets] == [(5, 5), (15, 5)]


NODES = [{"id": name, "lat": lat, "lon": lon} for name, lon, lat in POSTS]


@pytest.mark.parametrize(
    "data",
    [
        NODES,
        {node["id"]: node | {"radios": [{"band": 868}] * (node is NODES[0])} for node in NODES},
        {"version": 2, "nodes": NODES},
        {"type": "NetworkGraph", "nodes": NODES},
        {"result": {"items": NODES}},
        {name: {"position": {"latitude": lat, "longitude": lon}} for name, lon, lat in POSTS},
        [{"id": name, "location": {"type": "Point", "coordinates": [lon, lat]}} for name, lon, lat in POSTS],
        list(frame().iterfeatures(drop_id=True)),
    ],
)
def test_a_json_list_of_nodes_is_a_table(tmp_path, data):
    assert posts(saved(tmp_path, "a.json", json.dumps(data))) == POSTS


VRT = (
    '<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{}</SrcDataSource></OGRVRTLayer>'
    "</OGRVRTDataSource>"
)


@pytest.mark.parametrize("name", ["a.kml", "a.gpx", "a.osm", "a.gpkg", "a.shp", "a.kmz", "a.zip", "a.vrt"])
def test_a_file_that_refers_to_another_is_refused_under_any_name(tmp_path, name):
    frame().to_file(tmp_path / "other.gpkg", layer="other")
    text = VRT.format(tmp_path / "other.gpkg")
    is_archive = name.endswith(("z", "zip"))
    path = zipped(tmp_path, name, {"doc.kml": text}) if is_archive else saved(tmp_path, name, text)
    assert name in refusal(make, path)


def test_nothing_within_a_file_can_choose_the_driver(tmp_path):
    text = KML.format("UTF-8", f"<!-- {VRT.format('other.gpkg')} -->{PLACEMARKS[0]}")
    (dataset,) = datasets_in(saved(tmp_path, "a.kml", text))
    assert pyogrio.read_info(dataset.copy_to(tmp_path))["driver"] in ("KML", "LIBKML")


def test_links_to_other_files_are_not_followed(tmp_path):
    other = saved(tmp_path, "other.kml", KML.format("UTF-8", PLACEMARKS[1]))
    link = f"<NetworkLink><Link><href>{other}</href></Link></NetworkLink>"
    with pytest.warns(InputNote, match="network links are not followed"):
        assert posts(saved(tmp_path, "a.kml", KML.format("UTF-8", PLACEMARKS[0] + link))) == POSTS[:1]
    for name in (f"/vsizip/{tmp_path}/a.zip/a.shp", other.as_uri()):
        assert "is not a local file" in refusal(make, name)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.gpx", GPX.format(WAYPOINTS)[:-9], "is damaged"),
        ("a.gpx", GPX.format(""), "holds no features"),
        ("a.gpx", '<!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>', "declares XML entities"),
        ("a.gpkg", "SQLite format 3\0 and no more", "is damaged"),
        ("a.shp", b"\0\0\x27\x0a", "needs its .shx and .dbf"),
        ("a.zip", "PK", "is damaged"),
        ("a.json", '{"a": 1}', "nor is it one list of sites"),
    ],
)
def test_a_damaged_map_is_refused(tmp_path, name, content, message):
    assert message in refusal(make, saved(tmp_path, name, content))
