"""The size of a very large report, and how long it takes to answer a click.

The front is built, not solved: 100 feasible plans of 401 to 500 sensors on 6,000 named sites. Plans share as
little as chance allows, which is the worst case for the page's size. It needs Playwright and Chromium.
"""

import random
import shutil
import statistics
import tempfile
import time
from argparse import ArgumentParser, Namespace
from pathlib import Path

from pareto_wsn.decide.comparison.compare import compare
from pareto_wsn.decide.comparison.result import Comparison
from pareto_wsn.decide.front import Front
from pareto_wsn.problem.deployment import cost_of, sensors_of
from pareto_wsn.problem.front import Point
from pareto_wsn.problem.instance import Instance
from pareto_wsn.report.writing import write_report
from studies.benchmark.records import Record, Records, print_table

ACROSS, UP, BLOCK = 100, 60, 4
POINTS, MOST_SENSORS = 100, 500
PRICES = (1, 2, 1000)


def large_front() -> Front:
    """One sensor anywhere in each 4 x 4 block covers it and links to the next; the rest are spares."""
    draw = random.Random(1)
    sites = [{"x": x, "y": y, "id": f"post-{x:02}-{y:02}"} for x in range(ACROSS) for y in range(UP)]
    types = [{"name": f"t{price}", "sensing": 5, "radio": 8, "cost": price} for price in PRICES]
    field = {"width": ACROSS - 1, "height": UP - 1}
    instance = Instance.from_dict(
        {"name": "large", "field": field, "sites": sites, "sink": [0, 0], "types": types}
    )
    corners = [(x, y) for x in range(0, ACROSS, BLOCK) for y in range(0, UP, BLOCK)]
    points = []
    for dear in reversed(range(POINTS)):  # each point trades one dear sensor for one more cheap one
        used = {(x + draw.randrange(BLOCK)) * UP + y + draw.randrange(BLOCK) for x, y in corners}
        while len(used) < MOST_SENSORS - dear:
            used.add(draw.randrange(len(sites)))
        shuffled = draw.sample(sorted(used), len(used))
        placements = [site * len(PRICES) + (2 if n < dear else n % 2) for n, site in enumerate(shuffled)]
        sensors = sensors_of(instance, placements)
        cost = cost_of(instance, sensors)
        points.append(Point(count=len(sensors), cost=cost, lower_bound=1, proven=False, sensors=sensors))
    return Front(status="partial", count_bound=1, cost_bound=1, points=points, instance=instance)


def large_comparison(front: Front, stride: int = 1) -> Comparison:
    """Every `stride`th plan of the front, scored as if it came from elsewhere."""
    return compare(front, seeds=0, deployments={"sample": [p.sensors for p in front.points[::stride]]})


def time_in_browser(path: Path, clicks: int) -> dict[str, float]:
    from playwright.sync_api import sync_playwright

    click = """async (index) => {
        const start = performance.now();
        document.querySelector(`tr[data-index="${index}"]`).click();
        await paretoWsn.settled();  // which waits for the next frame to be painted
        return (performance.now() - start) / 1000;
    }"""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 1400})
        start = time.perf_counter()
        page.goto(path.as_uri())
        page.evaluate("paretoWsn.settled()")
        opened = time.perf_counter() - start
        times = [page.evaluate(click, index) for index in random.Random(1).sample(range(POINTS), clicks)]
        browser.close()
    return {
        "open_seconds": opened,
        "median_click_seconds": statistics.median(times),
        "slowest_click_seconds": max(times),
    }


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--clicks", type=int, default=20)


def measure(options: Namespace, records: Records) -> None:
    figures = records.once(f"{options.clicks}-clicks", _write_and_open, options.clicks)
    print_table(list(figures), [figures.values()])


def _write_and_open(clicks: int) -> Record:
    front = large_front()
    comparison = large_comparison(front)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "report.html")
        start = time.perf_counter()
        write_report(front, path, comparison=comparison)
        figures = {"megabytes": path.stat().st_size / 1e6, "write_seconds": time.perf_counter() - start}
        return figures | time_in_browser(path, clicks)
