"""The report as its reader meets it."""

import csv
import math

import pytest

from pareto_wsn.files.plan.reading import read_plan
from pareto_wsn.files.plan.writing import write_plan
from pareto_wsn.network.analyse import analyse
from pareto_wsn.report import map_rows
from pareto_wsn.report.ground import Ground
from pareto_wsn.report.writing import write_report
from tests.browser import chromium, opened, settle
from tests.report import fronts
from tests.support import enumerated_front

# Vega keeps each mark's scene item, and through it its row, on the SVG element.
MARKS = """(chart) => [...chart.querySelectorAll(".role-mark > *")].map((mark) => {
    const { x, y, width, height } = mark.getBoundingClientRect();
    const { datum, size, fill, strokeWidth } = mark.__data__;
    return { ...datum, size, fill, strokeWidth, at: [x + width / 2, y + height / 2], shape: mark.tagName };
})"""
UNPACK = "index => paretoWsn.planRows(JSON.parse(document.querySelector('.data').textContent), index)"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_report(fronts.proven(), path, comparison=fronts.comparison(fronts.SMALL))
    return path


@pytest.fixture
def page(browser, report):
    with opened(browser, report) as page:
        yield page


@pytest.fixture(scope="module")
def shared_page(browser, report):
    """Opening one takes a second, so tests that depend on no earlier choice share it."""
    with opened(browser, report) as page:
        yield page


def marks(page, chart=".selected .map"):
    settle(page)
    return page.locator(chart).evaluate(MARKS)


def drawn_sensors(page, panel=".selected"):
    found = marks(page, f"{panel} .map")
    return [mark for mark in found if "where" in mark and mark["kind"].endswith(" sensor")]


def assert_shows(page, index, panel=".selected"):
    drawn = [(mark["x"], mark["y"], mark["kind"]) for mark in drawn_sensors(page, panel)]
    point = fronts.proven().points[index]
    assert drawn == [(sensor.x, sensor.y, f"{sensor.type} sensor") for sensor in point.sensors]
    assert page.locator(f"{panel} tfoot td").all_inner_texts() == [
        "Total",
        str(point.count),
        "",
        f"{point.cost:.2f}",
    ]


def front_points(page):
    return {
        mark["index"]: mark for mark in marks(page, ".front") if "index" in mark and mark.get("size") == 90
    }


def test_points_rows_cards_keys_and_steps_each_show_their_plan(page):
    assert_shows(page, 1)  # the knee
    for index, point in front_points(page).items():
        page.mouse.click(point["at"][0] - 12, point["at"][1] + 8)  # near is near enough
        assert_shows(page, index)
    page.keyboard.press("ArrowRight")  # there is none beyond the last
    assert_shows(page, 3)
    page.keyboard.press("ArrowLeft")
    assert_shows(page, 2)
    page.click("tr[data-index='0']")
    assert_shows(page, 0)
    page.keyboard.press("ArrowDown")
    assert_shows(page, 1)
    page.get_by_role("button", name="saves nothing; 2 more save 1.50").click()
    assert_shows(page, 2)
    page.get_by_role("button", name="Cheapest 5 sensors").click()
    assert_shows(page, 3)


def test_the_budget_greys_out_what_it_cannot_buy(page):
    def greyed():
        rows = page.locator("tr.too-dear").evaluate_all("rows => rows.map(row => +row.dataset.index)")
        assert rows == [index for index, mark in front_points(page).items() if mark["fill"] != "#0072b2"]
        return rows

    assert greyed() == []
    page.fill(".amount", "7.5")  # exactly a point's cost
    assert greyed() == [0, 1]
    assert_shows(page, 2)
    page.locator(".slider").press("Home")
    assert greyed() == [0, 1, 2, 3]
    assert "The nearest is 5 sensors for 5.00" in page.inner_text(".verdict")
    page.locator(".slider").press("End")
    assert greyed() == []
    assert page.input_value(".amount") == ""


def test_two_plans_stand_side_by_side_and_each_downloads(page, tmp_path):
    page.select_option(".versus", "3")
    assert_shows(page, 1)
    assert_shows(page, 3, ".other")
    left, right = (page.locator(f"{panel} .map svg").bounding_box() for panel in (".selected", ".other"))
    assert left["y"] == right["y"] and left["x"] + left["width"] <= right["x"]
    assert page.inner_text(".difference") == "The second plan has 3 sensors more, and saves 4.00."

    front = fronts.proven()
    for panel, point in ((".selected", front.points[1]), (".other", front.points[3])):
        with page.expect_download() as download:
            page.click(f"{panel} .download")
        saved = tmp_path / download.value.suggested_filename
        download.value.save_as(saved)
        write_plan(point, tmp_path / "plan.csv", instance=front.instance)
        assert saved.read_bytes() == (tmp_path / "plan.csv").read_bytes()
        assert read_plan(saved, front.instance) == point.sensors
    with saved.open(encoding="utf-8-sig", newline="") as file:
        assert [row["id"] for row in csv.DictReader(file)] == ["'=1+1", *fronts.IDS[1:]]

    page.click("tr[data-index='3']", modifiers=["Shift"])
    assert page.locator(".other").is_hidden()


def test_two_maps_stay_level_when_one_plan_has_more_text(page):
    page.select_option(".versus", "3")
    settle(page)
    for part in (".facts", ".title"):
        page.locator(f".other {part}").evaluate("part => part.style.paddingBottom = '90px'")
        left, right = (page.locator(f"{panel} .map svg").bounding_box() for panel in (".selected", ".other"))
        assert left["y"] == right["y"], part


def test_names_stay_text(shared_page):
    page = shared_page
    page.click("tr[data-index='3']")
    assert page.inner_text("h1") == fronts.NAME
    assert page.inner_text(".selected .bill .name") == fronts.SMALL
    assert page.locator(".about .name").all_inner_texts() == [fronts.SMALL, fronts.MIDDLE, fronts.LARGE]
    page.mouse.move(*drawn_sensors(page)[1]["at"])
    page.wait_for_selector("#vg-tooltip-element.visible")
    assert "</script><i> at (2, 0)" in page.inner_text("#vg-tooltip-element")
    assert page.locator("i:not(.line), img").count() == 0


def test_the_map_is_true_to_scale_when_zoomed_and_on_a_phone(page):
    def pixels_per_unit():
        first, second = drawn_sensors(page)
        scale = math.dist(first["at"], second["at"]) / (second["x"] - first["x"])
        discs = [mark for mark in marks(page) if "sensing" in mark and "where" not in mark]
        assert [math.sqrt(disc["size"]) / 2 for disc in discs] == pytest.approx([2 * scale] * 4, rel=0.01)
        ticks = page.locator(".selected .map .role-axis-label").last.locator("text")
        rungs = ticks.evaluate_all("ticks => ticks.map(({ __data__ }) => [__data__.datum.value, __data__.y])")
        (low, bottom), (high, top) = rungs[0], rungs[-1]
        assert (bottom - top) / (high - low) == pytest.approx(scale, rel=0.02)
        length, north = page.locator(".selected .map .role-mark text").all_text_contents()
        bar = page.locator(".selected .map .mark-rect path").bounding_box()["width"]
        assert (bar, north) == (pytest.approx(float(length.split()[0]) * scale, rel=0.02), "N")
        return scale

    wide = pixels_per_unit()
    page.mouse.move(*drawn_sensors(page)[0]["at"])
    page.keyboard.down("Control")
    page.mouse.wheel(0, -120)
    page.keyboard.up("Control")
    settle(page)
    assert pixels_per_unit() > 1.05 * wide
    page.set_viewport_size({"width": 360, "height": 800})
    page.wait_for_function("() => document.querySelector('.map svg')?.clientWidth < 360")
    assert pixels_per_unit() < wide
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert (
        page.locator(".chart").evaluate_all("charts => charts.filter(c => c.scrollWidth > c.clientWidth + 1)")
        == []
    )


def test_the_map_shows_the_routing_tree_by_load_and_the_cut_sensors(shared_page):
    page = shared_page
    page.click("tr[data-index='3']")
    assert (
        sum(mark["shape"] == "line" for mark in marks(page)) == 6
    )  # four between posts, and two to the sink
    page.check("[name=routes]")
    page.check("[name=cuts]")
    routes = sorted((m["x"], m["load"], m["strokeWidth"]) for m in marks(page) if m["shape"] == "line")
    assert [load for _, load, _ in routes] == [
        1,
        4,
        3,
        2,
        1,
    ]  # the first post sits on the sink and relays nothing
    assert routes[1][2] > routes[2][2] > routes[3][2] > routes[4][2]
    assert [mark["x"] for mark in marks(page) if mark.get("kind", "").startswith("Cuts")] == [2, 4, 6]


def test_the_page_unpacks_the_same_tables_as_python_builds(shared_page):
    page = shared_page
    front = fronts.proven()
    for index, point in enumerate(front.points):
        analysis = analyse(front.instance, point.sensors)
        assert page.evaluate(UNPACK, index) == map_rows.plan_rows(
            Ground(front.instance), analysis.network, analysis.tree
        )


def sheet_rows(page):
    return page.locator(".sites tbody tr").evaluate_all(
        "rows => rows.map(r => [...r.cells].map(c => c.textContent))"
    )


def test_print_keeps_the_charts_drops_the_controls_and_adds_the_installers_sheet(page):
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 690, "height": 1000})
    assert_shows(page, 1)
    assert page.locator(".budget").is_hidden() and page.locator(".download").is_hidden()
    assert page.evaluate("document.documentElement.scrollWidth") == 690
    near, far = fronts.proven().points[1].sensors
    page.wait_for_selector(".sheet-maps svg")
    assert {near.id, far.id, "Sink", "N"} <= set(
        page.locator(".sheet-maps .role-mark text").all_text_contents()
    )
    assert page.locator(".sheet .bill").is_visible() and page.locator(".front svg").is_visible()
    assert sorted(sheet_rows(page)) == sorted(
        [
            [near.id, "a.b", f"{near.x:g}, 0", "Sink", "4.50"],
            [far.id, "a.b", f"{far.x:g}, 0", near.id, "4.50"],
        ]
    )


def test_a_described_site_has_a_map_for_each_floor(browser, tmp_path):
    pixel = "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7"
    streets = {"lines": [[[0, 9], [9, 9]], [[0, 8], [9, 8]]], "credit": "<b>the council"}
    instance = fronts.house(background=[{"image": pixel, "extent": [0, -3, 20, 7], "floor": 1}, streets])
    sites = [site.model_copy(update={"lon": -71.1, "lat": 42 + site.x / 100}) for site in instance.sites]
    front = enumerated_front(instance.changed(sites=sites))
    write_report(front, tmp_path / "report.html", max_sensors=3)
    with opened(browser, tmp_path / "report.html") as page:
        below, above = (marks(page, f".selected .figure:nth-child({n}) .chart") for n in (1, 2))

        def named(floor, kind):
            return [mark["name"] for mark in floor if "where" in mark and mark["kind"].startswith(kind)]

        assert named(below, "probe") == ["hall", "kitchen"] and named(below, "Gateway") == ["stairs"]
        assert named(below, "Sink") == ["porch", "garage"] and named(below, "Target left") == ["shed"]
        assert named(above, "probe") == named(above, "Stands already") == ["attic"]
        assert [sum("loss" in mark for mark in floor) for floor in (below, above)] == [1, 0]
        assert [sum(mark["shape"] == "image" for mark in floor) for floor in (below, above)] == [0, 1]
        assert page.locator(".selected .mark-line path").first.get_attribute("d").count("M") == 2
        # Each probe is within range of both targets, but the wall leaves it one.
        assert not [mark for mark in below if "sensing" in mark and "where" not in mark]
        assert [(m["x"], m["x2"]) for m in below if "kind" in m and "x2" in m] == [(6, 8), (14, 12)]
        assert "Background: <b>the council" in page.inner_text(".selected .key")
        assert page.get_by_label("Map of the plan of 3 sensors for €125, floor 1").count() == 1
        assert "a limit of 3 sensors" in page.inner_text(".verdict")

        assert [(row[0], row[2], *row[4:]) for row in sheet_rows(page)] == [
            ("hall", "0", "porch", "€10"),
            ("kitchen", "0", "garage", "€15"),
            ("stairs", "0", "none: it is a gateway", "€100"),
            ("attic", "1", "stairs (floor 0)", "stands already"),
        ]
        link = page.locator(".sites a").first.get_attribute("href")
        assert link.startswith("https://www.openstreetmap.org/?mlat=42.060000&mlon=-71.100000#")

        (point,) = front.points
        analysis = analyse(front.instance, point.sensors)
        assert page.evaluate(UNPACK, 0) == map_rows.plan_rows(
            Ground(front.instance), analysis.network, analysis.tree
        )
        with page.expect_download() as download:
            page.click(".selected .download")
        write_plan(point, tmp_path / "plan.csv", instance=front.instance)
        assert download.value.path().read_bytes() == (tmp_path / "plan.csv").read_bytes()


def test_too_many_links_give_way_to_the_tree(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(map_rows, "MOST_LINKS", 5)
    write_report(fronts.proven(), tmp_path / "report.html")
    with opened(browser, tmp_path / "report.html") as page:
        page.click("tr[data-index='3']")
        assert sum(mark["shape"] == "line" for mark in marks(page)) == 5
        assert "only the routing tree is drawn" in page.inner_text(".selected .key")


def test_an_infeasible_instance_shows_its_targets_on_the_map(browser, tmp_path):
    write_report(fronts.infeasible(), tmp_path / "report.html")
    with opened(browser, tmp_path / "report.html", width=360) as page:
        faults = [(m["x"], m["y"]) for m in marks(page, ".map") if "cannot be served" in m.get("kind", "")]
        assert faults == [(4, 9)]
        assert "No site can cover target '</script><i>'" in page.inner_text(".reasons")


@pytest.mark.parametrize(
    ("make", "sensors"), [(fronts.partial, 5), (fronts.one_point, 5), (lambda: fronts.partial(points=[]), 0)]
)
def test_other_fronts_draw_on_a_phone(browser, tmp_path, make, sensors):
    front = make()
    write_report(
        front, tmp_path / "report.html", comparison=fronts.comparison() if front.status == "partial" else None
    )
    with opened(browser, tmp_path / "report.html", width=360) as page:
        assert len(drawn_sensors(page, ".selected" if sensors else "")) == sensors
        assert page.evaluate("document.documentElement.scrollWidth") == 360
