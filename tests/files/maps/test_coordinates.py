"""Every way of writing the same two posts must put them on the same spot of the Earth."""

import pytest
from pyproj import Geod, Transformer

from pareto_wsn import make_instance
from pareto_wsn.problem.notes import InputNote
from tests.inputs import TYPE, refusal, saved

pytestmark = pytest.mark.filterwarnings("error")

# 33°27'0"S 70°39'36"W, and 3.6 seconds to the east.
SANTIAGO = [(-70.66, -33.45), (-70.659, -33.45)]
KRAKOW = [(19.95, 50.06), (19.951, 50.06)]
BOSTON = [(-71.06, 42.36), (-71.059, 42.36)]


@pytest.fixture
def read(tmp_path):
    def read(content, sink=None, types=(TYPE,), **options):
        source = {"file": saved(tmp_path, "posts.csv", content), **options}
        return make_instance(sites=source, types=types, sink=sink or {"site": "A"})

    return read


def at(instance, posts):
    return [pytest.approx(post, abs=2e-7) for post in posts] == [(s.lon, s.lat) for s in instance.sites]


def projected(posts, crs, header="x,y", scale=1, step=1):
    pairs = Transformer.from_crs(4326, crs, always_xy=True).itransform(posts)
    rows = [",".join(f"{value * scale:.4f}" for value in pair[::step]) for pair in pairs]
    return f"id,{header}\nA,{rows[0]}\nB,{rows[1]}\n"


@pytest.mark.parametrize(
    "header",
    "Lon_Dec,Lat_Dec LONGDD,LATDD decimalLongitude,decimalLatitude Long_WGS84,Lat_WGS84 declon,declat "
    "Longitude_NAD83,Latitude_NAD83 lng1,lat1 stop_long,stop_lat X(lon),Y(lat) Longitude(E/W),Latitude(N/S) "
    "Lon(W),Lat(S) Lon(+E),Lat(+N) X_LONG,Y_LAT xlong,ylat Long_OSGB36,Lat_OSGB36 "
    "Longitude_of_pole,Latitude_of_pole 经度,纬度".split(),
)
def test_longitude_and_latitude_have_many_spellings(read, header):
    assert at(read(f"id,{header}\nA,-70.66,-33.45\nB,-70.659,-33.45\n"), SANTIAGO)


@pytest.mark.parametrize(
    "content",
    [
        *(
            f"id,{header}\nA,70.66,33.45\nB,70.659,33.45\n"
            for header in ["Longitude (W),Latitude (S)", "Lon °W,Lat °S", "Long_W,Lat_S", "lon,lat\n,°W,°S"]
        ),
        "id,West longitude,Latitude South\nA,70.66,33.45\nB,70.659,33.45\n",
        "id,Longitude Oeste,Latitude Sul\nA,70.66,33.45\nB,70.659,33.45\n",
        "id,Lat deg (S),Lat min,Lon deg (W),Lon dec min\nA,33,27,70,39.6\nB,33,27,70,39.54\n",
        "id,lat,lon\nA,3327.000S,07039.600W\nB,33.45 South,West 70.659\n",
        "id,Lat (DMS),Lat (DD),lon\nA,33°27'S,-33.45,-70.66\nB,33°27'S,-33.45,-70.659\n",
        "id,Long name,Long_Dec,Lat_Dec\nA,a,-70.66,-33.45\nB,b,-70.659,-33.45\n",
        "id,Longitude (deg E),lat\nA,289.34,-33.45\nB,289.341,-33.45\n",
        "id,lat,N/S,lon,E/W\nA,33.45,S,70.66,W\nB,33.45,s,70.659,West\n",
        "id,GPSLatitude,GPSLatitudeRef,GPSLongitude,GPSLongitudeRef\nA,33.45,S,70.66,W\nB,33.45,S,70.659,W\n",
        "id,lat,lon\nA,33°27'0\"S,70°39'36\"W\nB,33° 27\u2032 00\u2033 S,W 70º39\u201932.4”\n",
        "id;lat;lon\nA;S33 27,0;W070 39,6\nB;-33:27:00;70d39m32,4s W\n",
        "id,lat,lon\nA,33.45S,70.66° W\nB,33-27-00S,-70 39 32.4\n",
        "id,X,Y\nA,33°27'S,70°39.6'W\nB,33°27'S,70°39.54'W\n",
        "id,LatD,LatM,LatS,LonD,LonM,LonS\nA,-33,27,0,-70,39,36\nB,-33,27,0,-70,39,32.400\n",
        "id,Lat,Min,NS,Lon,Min,EW\nA,33,27,S,70,39.6,W\nB,33,27,S,70,39.54,W\n",
        "id,Lat (°),Lat ('),Lon (°),Lon (')\nA,-33,27,-70,39.6\nB,-33,27,-70,39.54\n",
        "id,Latitude,,,Longitude,,\n,Deg,Min,Sec,Deg,Min,Sec\nA,-33,27,0,-70,39,36\nB,-33,27,0,-70,39,32.4\n",
        "id,lat,lon,lat_min,lat_max\nA,-33.45,-70.66,-34,-33\nB,-33.45,-70.659,-34,-33\n",
        "id,Base latitude,Base longitude,Lat_Dec,Lon_Dec\nA,1,2,-33.45,-70.66\nB,1,2,-33.45,-70.659\n",
        "id,the_geom\nA,POINT (-70.66 -33.45)\nB,point z(-70.659 -33.45 520)\n",
        "Shape;id\nPOINT (-70.66 -33.45);A\nMULTIPOINT ((-70.659 -33.45));B\n",
        'id,"Lat, Lon"\nA,"-33.45, -70.66"\nB,"(-33.45,-70.659)"\n',
        "id;lat,lon\nA;-33.45,-70.66\nB;-33.45,-70.659\n",
        "id\tLocation (long/lat)\nA\t-70,66 -33,45\nB\t-70,659; -33,45\n",
        "id,GPS\nA,33°27'0\"S 70°39'36\"W\nB,33.45 S 70.659 W\n",
    ],
)
def test_angles_are_read_however_they_are_laid_out(read, content):
    assert at(read(content), SANTIAGO)


@pytest.mark.parametrize("remark", ["(- for W)", "(W negative)", "(-W)", "(W = -)", "(W < 0)"])
def test_a_header_that_explains_the_sign_names_no_hemisphere(read, remark):
    assert at(read(f"id,Longitude {remark},lat\nA,19.95,50.06\n"), KRAKOW[:1])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("id,Longitud (O),lat\nA,70.66,1.5\n", "if O stands for west"),
        ("id,lon,Minuten,lat\nA,70,39,1.5\n", "if 'Minuten' holds their minutes"),
        ("id,lon,lat\nA,70.66,1.5\nB,N/A,TBD\n", "no position: row 3"),
    ],
)
def test_a_doubtful_angle_is_pointed_out(read, content, words):
    with pytest.warns(InputNote, match=words):
        assert len(read(content).sites) == 1


def test_the_sign_of_zero_degrees_counts(read):
    assert at(read("id,lat deg,lat min,lon deg,lon min\nA,51,30,-0,7.5\n"), [(-0.125, 51.5)])
    assert at(read("id,lat,lon\nA,51°30',-0°7'30\"\n"), [(-0.125, 51.5)])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,lat,lon\nA,33°61'S,70°W\n", "row 2: lat: 33 61 is out of range"),
        ("id,lat,lon\nA,33.5°10'S,70°W\n", "only the last"),
        ("id,lat,lon\nA,70°39'W,33°27'S\n", "are lon and lat swapped?"),
        ("id,lat,lon\nA,-33.4 N,70\n", "is not a number"),
        ("id,lat,Lon (W)\nA,51,0.1\nB,51,-0.1\n", "only some of its numbers have a minus sign"),
        ("id,lat,NS,lon\nA,33,S,70\nB,33,,70\n", "row 3: lat: its hemisphere is missing"),
        ('id,Where\nA,"47.37, 8.54"\n', 'choose with columns = {lat_lon = "Where"} or'),
        (
            "id,wkt\nA,POINT (8.54 47.37)\nB,LINESTRING EMPTY\n",
            "row 3: wkt: 'LINESTRING EMPTY' is not one point",
        ),
        ("id,lat,lon\nA,,\n", "no row has a position"),
    ],
)
def test_a_doubtful_position_is_refused(read, content, message):
    assert message in refusal(read, content)


def test_columns_give_the_order_of_a_pair(read):
    content = 'id,Where\nA,"-33.45, -70.66"\nB,"-33.45, -70.659"\n'
    assert at(read(content, columns={"lat_lon": "Where"}), SANTIAGO)


def test_points_of_a_drawing_stay_on_the_plane(read):
    sites = read("id,WKT\nA,POINT (0 1.5)\nB,POINT (20.125 30)\n").sites
    assert [(site.x, site.y, site.lon) for site in sites] == [(0, 1.5, None), (20.125, 30, None)]


def test_the_sink_shows_that_latitude_comes_first(read):
    with pytest.warns(InputNote) as notes:
        assert at(read("-33.45,-70.66\n-33.45,-70.659\n", {"lon": -70.66, "lat": -33.45}), SANTIAGO)
    assert "latitude and longitude, in that order" in str(notes[-1].message)


@pytest.mark.parametrize(
    ("posts", "content", "options"),
    [
        (KRAKOW, projected(KRAKOW, 2180, "Easting,Northing"), {"crs": "EPSG:2180"}),
        (KRAKOW, projected(KRAKOW, 2180, "X (north),Y (east)", step=-1), {"crs": "EPSG:2180"}),
        (KRAKOW, projected(KRAKOW, 2180, step=-1), {"crs": "EPSG:2180", "columns": {"x": "y", "y": "x"}}),
        (KRAKOW, projected(KRAKOW, 3857), {"crs": 3857}),
        (KRAKOW, projected(KRAKOW, 32634, "N,E", step=-1), {"crs": "EPSG:32634"}),
        (BOSTON, projected(BOSTON, "ESRI:102686", "x (ft),y (ft)"), {"crs": "EPSG:102686"}),
        (SANTIAGO, "id,geom\nA,SRID=4326;POINT(-70.66 -33.45)\nB,SRID=4326;POINT(-70.659 -33.45)\n", {}),
    ],
)
def test_a_system_that_fits_its_data_needs_no_note(read, posts, content, options):
    assert at(read(content, **options), posts)


@pytest.mark.parametrize(
    ("posts", "content", "crs", "words"),
    [
        (KRAKOW, projected(KRAKOW, 2178, step=-1), 2178, "x is read as the northing"),
        (BOSTON, projected(BOSTON, 26986, step=-1), 26986, "x is read as the northing"),
        (KRAKOW, projected(KRAKOW, 2180), 2180, "EPSG:2180 itself has X as the northing"),
        (KRAKOW, projected(KRAKOW, 4326, "lon,lat"), 2180, "the projected crs EPSG:2180 is not used"),
        (KRAKOW, projected(KRAKOW, 4326), 32634, "read as degrees"),
        (KRAKOW, projected(KRAKOW, 4326), 3857, "read as degrees"),
        (KRAKOW, projected(KRAKOW, 32632), 32632, "outside the area of use"),
        (BOSTON, projected(BOSTON, 26986, "x (ft),y (ft)", 1 / 0.3048), 26986, "from feet to metres"),
        (BOSTON, projected(BOSTON, 2249, "x (m),y (m)"), 2249, "though the table says metres"),
    ],
)
def test_a_system_is_checked_against_its_data(read, posts, content, crs, words):
    with pytest.warns(InputNote, match=words):
        assert at(read(content, crs=f"EPSG:{crs}"), posts)


@pytest.mark.parametrize(
    ("content", "crs", "message"),
    [
        (projected(BOSTON, 2249), 26986, "they seem to be in feet, but it counts in metres"),
        (projected(BOSTON, 32619, step=-1), 32619, "x and y seem to be swapped"),
        (projected(BOSTON, 4326), 2056, "they seem to be degrees"),
        (projected(BOSTON, 3857), 2056, "outside the area of use"),
        (projected(BOSTON, 32619, "x (m),y (m)"), 4326, "counts in degrees"),
        (projected(BOSTON, 32619), 5703, "cannot be turned into longitude and latitude"),
    ],
)
def test_a_system_that_cannot_be_right_is_refused(read, content, crs, message):
    assert message in refusal(read, content, crs=f"EPSG:{crs}")


@pytest.mark.parametrize(
    ("header", "lat", "zones", "crs"),
    [
        ("UTM zone", 47, ("32N", "33N"), None),
        ("Zone", 47, ("32T", "33 T"), None),
        ("Zone", 35, ("32S", "33S"), None),
        ("Zone", -9, ("32S", "33S"), None),
        ("Zone,Hemisphere", -9, ("32,S", "33,S"), None),
        ("utm_zone", -9, ("32", "33"), "EPSG:32733"),
    ],
)
def test_each_row_is_placed_by_its_own_utm_zone(read, header, lat, zones, crs):
    posts, first = [(11.9995, lat), (12.0005, lat)], 32632 if lat > 0 else 32732
    rows = [projected(posts, first + n).splitlines()[1 + n] + f",{zones[n]}" for n in (0, 1)]
    with pytest.warns(InputNote, match="its own UTM zone"):
        instance = read("\n".join([f"id,Easting,Northing,{header}", *rows]), crs=crs)
    assert at(instance, posts)
    assert abs(instance.sites[1].x) == pytest.approx(
        Geod(ellps="WGS84").inv(*posts[0], *posts[1])[2], abs=0.01
    )


def test_two_zones_under_one_crs_are_pointed_out(read):
    with pytest.warns(InputNote, match="two UTM zones"):
        read("id,x,y\nA,728000,5209000\nB,272000,5209000\n", crs="EPSG:32632")


@pytest.mark.parametrize("zones", [("UTM zone", "32N", "32N"), ("Zone", "1", "2")])
def test_one_zone_or_the_zones_of_a_park_change_nothing(read, zones):
    sites = read("id,Easting,Northing,{}\nA,500000,5200000,{}\nB,500050,5200000,{}\n".format(*zones)).sites
    assert [(site.x, site.lon) for site in sites] == [(500000, None), (500050, None)]


@pytest.mark.parametrize(
    ("content", "sensing", "words"),
    [
        (projected(KRAKOW, 3857), 30, "Web Mercator, which would stretch them 1.56 times"),
        (projected(BOSTON, 2249, "Easting,Northing"), 30, "a grid in feet"),
        ("id,x,y\nA,728000,5209000\nB,272000,5209000\n", 30, "two UTM zones"),
        ("id,x,y\nA,19,50\nB,21.5,51\n", 40_000, "if they are degrees"),
    ],
)
def test_x_and_y_that_may_not_be_ground_lengths_are_pointed_out(read, content, sensing, words):
    with pytest.warns(InputNote, match=words):
        read(content, types=[TYPE | {"sensing": sensing, "radio": 2 * sensing}])
