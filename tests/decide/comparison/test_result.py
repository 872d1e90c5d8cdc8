import json
import random

import moocore
import pytest

from pareto_wsn import Comparison, InputError, Instance, compare, read_comparison, write_comparison
from pareto_wsn.decide.comparison.result import Found, Trial, attained, non_dominated
from pareto_wsn.problem.identity import digest
from tests.row import ROW, ROW_PAIRS, in_row, partial_row_front, row_front
from tests.support import ROOT


def trial(*pairs, **more):
    return Trial(variant="tuned", points=[Found(count=n, cost=cost, sensors=()) for n, cost in pairs], **more)


def test_attainment_of_three_runs():
    runs = [trial((1, 9), (3, 4)), trial((2, 7)), trial((2, 8), (4, 5))]
    reached = Comparison(runs=runs).attainment("tuned")
    assert reached.best == ((1, 9), (2, 7), (3, 4))
    assert reached.median == ((2, 8), (3, 7), (4, 5))
    assert reached.worst == ((2, 9), (3, 8), (4, 7))


@pytest.mark.parametrize("seed", range(5))
def test_attainment_agrees_with_moocore(seed):
    draw = random.Random(seed)
    drawn = [trial(*[(draw.randint(1, 9), draw.randint(1, 9)) for _ in range(4)]) for _ in range(4)]
    rows = [(p.count, float(p.cost), i) for i, run in enumerate(drawn) for p in non_dominated(run.points)]
    surfaces = moocore.eaf([row[:2] for row in rows], sets=[row[2] for row in rows])
    for level in range(1, 5):
        assert list(attained(drawn, level)) == sorted(
            (n, c) for n, c, share in surfaces if share == 25 * level
        )


def test_a_run_without_points_leaves_no_worst_attainment():
    assert Comparison(runs=[trial((1, 9)), trial()]).attainment("tuned").worst == ()


def test_the_summary_has_each_measure_s_median_and_spread():
    (summary,) = Comparison(runs=[trial(hypervolume_ratio=ratio) for ratio in (0.9, 0.5, None, 1)]).summary
    assert summary.hypervolume_ratio.to_dict() == {"median": 0.9, "low": 0.5, "high": 1}
    assert (summary.runs, summary.igd_plus) == (4, None)


def test_a_comparison_survives_its_file(tmp_path):
    comparison = compare(row_front(), seeds=2, evaluations=60)
    write_comparison(comparison, tmp_path / "c.json")
    assert read_comparison(tmp_path / "c.json") == comparison
    stored = json.loads((tmp_path / "c.json").read_text())
    assert (stored["format"], stored["summary"][0]["hypervolume_ratio"]["median"]) == (1, 1)


def test_the_stored_sample_opens():
    comparison = read_comparison(ROOT / "tests" / "samples" / "comparison-1.json")
    comparison.check_instance(row_front().instance)
    assert list(comparison.attainment("tuned").best) == ROW_PAIRS
    assert not comparison.is_stale(row_front())
    assert comparison.is_stale(partial_row_front(1, 4))


def test_a_minimal_file_opens(tmp_path):
    run = {"variant": "tuned", "seed": 1, "hypervolume_ratio": 0.98, "points": []}
    (tmp_path / "c.json").write_text(json.dumps({"format": 1, "runs": [run]}))
    comparison = read_comparison(tmp_path / "c.json")
    comparison.check_instance(row_front().instance)
    assert comparison.summary[0].hypervolume_ratio.median == 0.98


def test_the_fingerprint_ignores_names_but_not_figures():
    row = digest(Instance.from_dict(ROW))
    assert digest(Instance.from_dict(ROW | {"name": "other"})) == row
    for change in ({"coverage": 2}, {"sink": [0, 1]}, {"types": ROW["types"][:2]}, {"targets": [[1, 0]]}):
        assert digest(Instance.from_dict(ROW | change)) != row


def test_a_comparison_of_another_instance_is_refused():
    with pytest.raises(InputError, match="another instance"):
        Comparison(runs=[], instance_digest="0").check_instance(row_front().instance)
    for found, fault in [
        ((1, 1, in_row("small")), "target"),
        ((1, 9, in_row("big")), "it has 1 sensors at 10"),
    ]:
        run = Trial(variant="x", points=[dict(zip(("count", "cost", "sensors"), found, strict=True))])
        with pytest.raises(InputError, match=fault):
            Comparison(runs=[run]).check_instance(row_front().instance)
