import base64
import json
import re

import numpy as np
import pytest
from pyproj import Transformer

import pareto_wsn as wsn

PNG = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg=="
)
TYPES = [{"name": "t", "sensing": 50, "radio": 50, "cost": 1}]
FLAT = {"sink": [0, 0], "sites": [[1, 1]], "targets": [[2, 2]]}
# On the equator, 0.001 degrees are 111.32 m to the east and 110.57 m to the north.
ON_EARTH = {"sink": {"lon": 10, "lat": 0}, "sites": [{"lon": 10, "lat": 0}], "targets": "sites"}
STREET = {"type": "LineString", "coordinates": [[10, 0], [10.001, 0.001]]}


@pytest.fixture
def read(tmp_path):
    (tmp_path / "plan.png").write_bytes(PNG)
    (tmp_path / "words.png").write_text("not a picture")
    (tmp_path / "plan.svg").write_text('<?xml version="1.0"?>\n<svg preserveAspectRatio="xMidYMid meet"/>')
    (tmp_path / "streets.geojson").write_text(json.dumps(STREET))
    (tmp_path / "point.geojson").write_text(json.dumps({"type": "Point", "coordinates": [10, 0]}))

    def instance(places, background):
        (tmp_path / "site.json").write_text(json.dumps(places | {"types": TYPES, "background": background}))
        return wsn.read_instance(tmp_path / "site.json")

    return instance


def content(background):
    return base64.b64decode(background.image.partition(",")[2])


def test_images_are_embedded_and_survive_storing(read):
    given = [{"file": name, "extent": [0, 0, 4, 3], "floor": 1} for name in ("plan.png", "plan.svg")]
    instance = read(FLAT, given)
    raster, drawing = instance.background
    assert (content(raster), raster.extent, raster.floor) == (PNG, (0, 0, 4, 3), 1)
    assert content(drawing).endswith(b'<svg preserveAspectRatio="none"/>')
    assert read(FLAT, instance.to_dict()["background"]) == instance


@pytest.mark.parametrize("stored", [False, True])
def test_degrees_are_projected_as_the_sites_are(read, stored):
    places = {key: read(ON_EARTH, None).to_dict()[key] for key in ON_EARTH} if stored else ON_EARTH
    streets, aerial = read(
        places, ["streets.geojson", {"file": "plan.png", "extent": [10, 0, 10.001, 0.001]}]
    ).background
    assert streets.lines == (((0, 0), (111.32, 110.57)),)
    assert aerial.extent == pytest.approx((0, 0, 111.32, 110.57), abs=0.01)


def test_an_image_on_a_grid_is_turned_to_true_north(read):
    # At the edge of a UTM zone, the grid is turned by over two degrees: 4 m in 100.
    left, bottom = 700_000, 5_500_000
    lon, lat = Transformer.from_crs(32632, 4326, always_xy=True).transform(left + 100, bottom + 100)
    places = ON_EARTH | {"sink": {"lon": lon, "lat": lat}, "sites": [{"lon": lon, "lat": lat}]}
    extent = [left, bottom, left + 100, bottom + 100]
    (aerial,) = read(places, {"file": "plan.png", "extent": extent, "crs": "EPSG:32632"}).background
    across, _, origin = np.array(re.search(rb"matrix\((.*?)\)", content(aerial))[1].split(), float).reshape(
        3, 2
    )
    (right, down), (west, south, east, north) = (origin + across) / 1000, aerial.extent
    assert (west + right * (east - west), north - down * (north - south)) == pytest.approx((0, 0), abs=0.01)
    assert east == pytest.approx(0, abs=0.01) and north == pytest.approx(3.7, abs=0.1)


@pytest.mark.parametrize(
    ("places", "background", "cause"),
    [
        (FLAT, "plan.png", "extent = [left, bottom, right, top]"),
        (FLAT, "absent.png", "no such file"),
        (FLAT, {"file": "words.png", "extent": [0, 0, 1, 1]}, "is not a PNG"),
        (FLAT, {"file": "plan.png", "extent": [1, 0, 0, 1]}, "left < right"),
        (FLAT, {"image": "https://example.org/plan.png", "extent": [0, 0, 1, 1]}, "is not an embedded image"),
        (FLAT, {"file": "streets.geojson", "crs": "EPSG:32632"}, "but the sites have plain x and y"),
        (ON_EARTH, {"file": "plan.png", "extent": [0, 0, 400, 300]}, "out of range"),
        (ON_EARTH, {"file": "plan.png", "extent": [0, 10, 0.1, 10.1]}, "swapped"),
        (ON_EARTH, {"file": "streets.geojson", "extent": [0, 0, 1, 1]}, "only an image takes an extent"),
        (ON_EARTH, "point.geojson", "no lines or polygons"),
    ],
)
def test_a_fault_names_its_cause(read, places, background, cause):
    with pytest.raises(wsn.InputError, match=f"background.*{re.escape(cause)}"):
        read(places, background)
