import html
import re

import pytest
from typer.testing import CliRunner

from pareto_wsn.cli.main import app
from pareto_wsn.decide.comparison.result import Comparison
from pareto_wsn.errors import InputError, ProofError
from pareto_wsn.files.comparison import write_comparison
from pareto_wsn.files.front import write_front
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.report.bundle import vega_bundle
from pareto_wsn.report.writing import write_report
from studies.benchmark.report_scale import large_comparison, large_front
from tests.report import fronts


def words_in(path):
    markup = re.sub(r"<(script|style)\b.*?</\1>", "", path.read_text("utf-8"), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())


@pytest.fixture
def words(tmp_path):
    def written(front, **options):
        write_report(front, tmp_path / "report.html", **options)
        return words_in(tmp_path / "report.html")

    return written


def test_it_opens_with_the_answer_and_holds_the_bundle_once(words, tmp_path):
    text = words(fronts.proven(), comparison=fronts.comparison())
    assert (
        "The best balance of cost and size is 2 sensors for 9.00. The cheapest plan saves 4.00, but needs "
        "3 more sensors. The smallest has 1 sensor fewer, but costs 3.00 more. Proven optimal"
    ) in text
    assert "Fewest sensors 1 sensor for 12.00" in text and "Cheapest 5 sensors for 5.00" in text
    assert "0.6250.250 to 1.000" in text  # the median ratio, above its range
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.count(vega_bundle()) == 1
    assert fronts.SMALL not in page and fronts.NAME not in page


def test_a_partial_front_claims_no_more_than_was_proven(words):
    text = words(fronts.partial(), comparison=fronts.comparison())
    assert "Proven optimal" not in text
    assert "Proven best: 1 of 3. A plan of the same size could be up to 20% cheaper." in text
    assert "No plan has fewer than 1 sensor or costs less than 3.00." in text
    assert "the scores are against the best plans found" in text
    assert "The runs found 1 plan that this front does not match: 2 sensors for 9.00." in text


def test_fronts_with_one_point_or_none(words):
    assert "both the cheapest and the smallest: 5 sensors for 0." in words(fronts.one_point())
    assert "No plan has been found yet" in words(fronts.partial(points=[]))
    failed = Comparison.from_dict({"runs": [{"variant": "tuned", "seed": 1}]})
    text = words(fronts.infeasible(), comparison=failed)
    assert "No plan can work" in text and "found no plan" in text


def test_overall_cost_is_a_ranking_under_the_stated_settings(words):
    # With 2 to install each: 12 + 2, 9 + 4, 7.5 + 8 and 5 + 10.
    text = words(fronts.proven(), settings=NetworkSettings(installation_cost=2))
    assert "It is not a third objective, and was not optimised. It adds 2.00 to install each sensor" in text
    assert "The plan of 2 sensors ranks first, at 13.00." in text


def test_a_comparison_that_is_stale_foreign_or_refutes_a_proof(words):
    stale = fronts.comparison().model_copy(update={"front_pairs": ((1, 12),)})
    assert "scored against an earlier state of the front" in words(fronts.proven(), comparison=stale)
    with pytest.raises(InputError, match="not of the front's instance"):
        words(fronts.one_point(), comparison=fronts.comparison())
    incomplete = fronts.proven().model_copy(update={"points": fronts.proven().points[::3]})
    with pytest.raises(ProofError, match="2 sensors at 9"):
        words(incomplete, comparison=fronts.comparison())


def test_a_hundred_points_on_six_thousand_sites_stay_under_ten_megabytes(tmp_path):
    front = large_front()
    assert (len(front.points), len(front.instance.sites), front.points[-1].count) == (100, 6000, 500)
    write_report(front, tmp_path / "report.html", comparison=large_comparison(front, stride=25))
    assert (tmp_path / "report.html").stat().st_size < 10_000_000


def test_the_command(tmp_path):
    front, comparison, report = tmp_path / "front.json", tmp_path / "runs.json", tmp_path / "new" / "r.html"
    write_front(fronts.proven(), front)
    write_comparison(fronts.comparison(), comparison)

    def run(*arguments):
        return CliRunner().invoke(app, ["report", *map(str, arguments)])

    assert run(front, "--comparison", comparison, "--set", "installation_cost=2", "-o", report).exit_code == 0
    assert "How close NSGA-II comes" in words_in(report) and "ranks first" in words_in(report)

    before = front.read_bytes(), report.read_bytes()
    for arguments, cause in [
        ((front, "-o", front), "another of this command's files"),
        ((front, "-o", tmp_path), "it is a folder"),
        ((comparison, "-o", report), "not a front"),
        ((front, "--comparison", tmp_path / "absent.json", "-o", report), "absent.json"),
    ]:
        error = run(*arguments).exception
        assert isinstance(error, InputError) and cause in str(error)
    assert (front.read_bytes(), report.read_bytes()) == before
