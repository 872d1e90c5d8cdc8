import json

import pandas as pd
import pytest

from pareto_wsn.files.front import read_front
from pareto_wsn.problem.front import Point
from pareto_wsn.study.running import run_study
from studies.paper_results.__main__ import main
from studies.paper_results.facts import unsupported
from studies.paper_results.fronts import ends_frame
from studies.paper_results.table import published
from tests.study.support import write_study
from tests.support import pairs

FIELDS = """
[[fields]]
sides = [4, 5]
catalogues = [{ name = "k2-s1", radii = [2, 3] }, { name = "k2-s2", radii = [2, 4] }]
"""


def test_a_point_on_a_chord_is_supported_and_one_above_it_is_not():
    # (2, 8) lies on the chord from (1, 10) to (3, 6). The chord from there to (7, 2) passes 5 at count 4.
    given = [(1, 10), (2, 8), (3, 6), (4, 5.5), (7, 2)]
    points = [Point(count=n, cost=cost, lower_bound=0, proven=False, sensors=()) for n, cost in given]
    assert [point.count for point in unsupported(points)] == [4]


def test_the_paper_proved_the_cheap_end_of_ten_instances():
    table = published()
    assert len(table) == 32
    assert 80 - table[table.model == "GMc"].published_unproven.sum() == 10


def test_tables_and_figures_come_from_the_collected_fronts_alone(tmp_path, scheduler, no_report):
    path, study, reports = write_study(tmp_path, FIELDS, ""), tmp_path / "out", tmp_path / "reports"
    collect = ["collect", str(study), "--reports", str(reports)]
    run_study(path, study, scheduler=scheduler, only="f4-*")
    with pytest.raises(SystemExit, match="no result for f5-k2-s1, f5-k2-s2"):
        main(collect)
    frame = run_study(path, study, scheduler=scheduler)
    main(collect)
    for row in frame.itertuples():
        assert pairs(read_front(reports / f"{row.instance}.json")) == pairs(read_front(study / row.file))
    assert "refuted_mixes" not in json.loads((reports / "f5-k2-s1.json").read_text())

    study.rename(tmp_path / "gone")
    main(["rebuild", "--reports", str(reports)])
    table = pd.read_csv(reports / "table1.csv").set_index(["model", "side"])
    fives = frame[frame.instance.str.startswith("f5")]
    assert table.cost["GMc", 5] == fives.cheapest_cost.mean()
    assert table["count"]["GMs", 5] == fives.fewest_count.mean()
    assert list(table.unproven) == [0] * 4
    assert "The draws differ" in (reports / "table1.md").read_text()
    assert f"| all | 4 | {frame.points.sum()} |" in (reports / "facts.md").read_text()
    assert [file.read_text().count("<path") > 10 for file in reports.glob("figure*.svg")] == [True] * 5

    # An end whose bound is open is unproven, whatever its point says, and is charged the whole run.
    front = read_front(reports / "f5-k2-s1.json")
    cheapest, fewest = ends_frame([front.model_copy(update={"cost_bound": 1})]).itertuples()
    assert (cheapest.solved, cheapest.proven, cheapest.seconds) == (False, False, front.run.seconds)
    assert fewest.proven
