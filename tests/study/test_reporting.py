import shutil

import pandas as pd
import pytest

from pareto_wsn.files.atomic_writing import write_json
from pareto_wsn.files.front import read_front
from pareto_wsn.study import viewer
from pareto_wsn.study.charts import proofs_chart
from pareto_wsn.study.running import run_study
from pareto_wsn.study.summaries import paired_tests
from tests.browser import chromium, opened, settle
from tests.study.support import ROW, write_study

ODD = "<img src=x onerror=alert(1)> & 'co'"
TYPE = "</script><b>far"
ROWS = "chart => [...chart.querySelectorAll('.role-mark > *')].map(mark => mark.__data__.datum)"


@pytest.fixture(scope="module")
def study(tmp_path_factory, scheduler):
    folder = tmp_path_factory.mktemp("study")
    near, far = ROW["types"]
    write_json(folder / "odd" / f"{ODD}.json", ROW | {"types": [near, far | {"name": TYPE}]})
    text = "[sweep]\ncoverage = [1, 2, 3]\n[nsga2]\nseeds = 1\npopulation = 4\nevaluations = 20"
    path = write_study(folder, text, '"row.json", "odd/*", "absent.json"')
    return path, folder / "out", run_study(path, folder / "out", scheduler=scheduler)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


def drawn(page, chart):
    settle(page)
    return page.locator(chart).evaluate(ROWS)


def sensors(page):
    return [(r["x"], r["kind"]) for r in drawn(page, "#map") if "where" in r and "sensor" in r["kind"]]


def test_the_report_overlays_the_sweep_and_leads_to_each_map(browser, study):
    _, folder, frame = study
    with opened(browser, folder / "report.html") as page:
        assert "What it costs to change coverage (1, 2, 3)" in page.inner_text("header")
        assert page.locator("#prices td:last-child").all_inner_texts()[:3] == [
            "baseline",
            "+6 (+150.0%)",
            "no deployment exists",
        ]
        assert "absent.json" in page.inner_text("#failures")
        points = {(row["label"], row["count"], row["cost"]) for row in drawn(page, "#overlay")}
        assert points == {("coverage = 1", 1, 5), ("coverage = 1", 2, 4), ("coverage = 2", 2, 10)}

        page.locator("#overlay .mark-symbol.role-mark").last.locator("path").nth(1).click()
        assert sensors(page) == [(1, "near sensor"), (3, "near sensor")]
        assert page.inner_text("#caption") == "2 sensors at 4, proven"

        page.locator("#solves a", has_text=ODD).nth(1).click()
        assert sensors(page) == [(1, f"{TYPE} sensor"), (3, f"{TYPE} sensor")]
        assert TYPE in page.inner_text("#map-key")
        assert read_front(folder / page.inner_text("#command").split()[2]).instance.coverage == 2

        page.select_option("#case", index=2)
        assert page.inner_text("#caption") == "No deployment exists"
        assert page.locator("#map").is_hidden()
        assert page.locator("main img, main b").count() == 0
        assert page.locator("#nsga2 .chart svg").count() == 1
        assert f"Python {frame.python[0]}" in page.inner_text("#setup")


def test_past_the_limit_on_maps_the_front_is_still_shown(browser, study, monkeypatch):
    path, folder, _ = study
    monkeypatch.setattr(viewer, "MOST_MAPS", 1)
    copy = shutil.copytree(folder, folder.with_name("copy"))
    run_study(path, copy)
    with opened(browser, copy / "report.html") as page:
        assert sensors(page)
        page.select_option("#instance", index=1)
        assert page.locator("#no-map").is_visible()
        assert drawn(page, "#overlay")


def test_a_study_in_which_everything_fails_still_has_a_report(tmp_path):
    run_study(write_study(tmp_path, "[nsga2]", '"absent.json"'), tmp_path / "out")
    assert "6 failed" in (tmp_path / "out" / "report.html").read_text()


def test_the_paired_test_takes_one_value_from_each_instance():
    # `tuned` wins on six instances and ties on one. Six signs all agree with chance 2 / 2**6.
    rows = [
        {"instance": n, "engine": "nsga2", "variant": variant, "time_limit": None, "hypervolume_ratio": ratio}
        for n in range(7)
        for variant, ratios in (("tuned", (1, 1, 0)), ("textbook", (1 - n / 100,) * 3))
        for ratio in ratios
    ]
    (test,) = paired_tests(pd.DataFrame(rows))
    assert test == ("NSGA-II tuned", "NSGA-II textbook", 6, 1, 0, 0.03, 2 / 2**6)


def test_proofs_are_counted_once_and_only_when_proven():
    rows = [(5, "optimal", 2), (5, "partial", 5), (5, "partial", 5)]
    rows += [(20, "optimal", 2), (20, "infeasible", 8), (20, "partial", 20)]
    frame = pd.DataFrame(rows, columns=["time_limit", "status", "seconds"]).assign(engine="auto")
    steps = [(row["seconds"], row["proven"]) for row in proofs_chart(frame).data["values"]]
    assert steps == [(1, 0), (2, 1), (8, 2), (30, 2)]
