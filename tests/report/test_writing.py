import html
import re

import pytest
from typer.testing import CliRunner

import pareto_wsn as wsn
from pareto_wsn.cli.main import app
from pareto_wsn.decide.comparison.result import Comparison
from pareto_wsn.errors import InputError, ProofError
from pareto_wsn.files.comparison import write_comparison
from pareto_wsn.files.front import write_front
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.notes import InputNote
from pareto_wsn.report.bundle import vega_bundle
from pareto_wsn.report.plans import plans_of
from pareto_wsn.report.writing import write_report
from studies.benchmark.report_scale import large_comparison, large_front
from tests.report import fronts
from tests.support import enumerated_front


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


def test_proofs_taken_on_trust_are_flagged(words):
    run = {"engine": "auto", "workers": 1, "seconds": 1, "unchecked_bounds": True}
    assert "took over its proofs on trust" in words(fronts.partial(run=run))


def test_fronts_with_one_point_or_none(words):
    assert "both the cheapest and the smallest: 5 sensors for 0." in words(fronts.one_point())
    assert "No plan has been found yet" in words(fronts.partial(points=[]))
    failed = Comparison.from_dict({"runs": [{"variant": "tuned", "seed": 1}]})
    text = words(fronts.infeasible(), comparison=failed)
    assert "No plan can work" in text and "found no plan" in text


def test_the_worst_failure_stands_beside_the_cost_with_the_nearest_safer_plan(words):
    # The one large sensor loses all five posts. Of two middle ones, the far one is cut off with the near one.
    text = words(fronts.proven())
    assert "Weak spot If the sensor at </script><i> fails, 5 of 5 targets go unwatched" in text
    assert (
        "No plan here is more fragile. The nearest safer plan is 4 sensors for 7.50, which loses at most 4"
        in text
    )
    assert "at most 4 but is outside your limits." in words(fronts.proven(), max_sensors=2)
    assert "solve again with routes = 2 and coverage = 2." in text
    assert not re.search(r"\b(knee|mix|hypervolume|lower bound)\b", text, re.IGNORECASE)


@pytest.mark.parametrize(
    ("make", "limits", "headline"),
    [
        (
            fronts.proven,
            {"budget": 8},
            "With a budget of 8.00, the smallest plan is 4 sensors for 7.50, which leaves 0.50.",
        ),
        (
            fronts.proven,
            {"max_sensors": 3},
            "With at most 3 sensors, the cheapest plan is 2 sensors for 9.00.",
        ),
        (
            fronts.proven,
            {"budget": 4},
            "No plan works with a budget of 4.00. The nearest is 5 sensors for 5.00, which is 1.00 over",
        ),
        # The bounds leave room for two sensors at 6 or more, and for nothing under 3.
        (
            fronts.partial,
            {"budget": 9, "max_sensors": 2},
            "No plan found so far works with at most 2 sensors and a budget of 9.00.",
        ),
        (
            fronts.partial,
            {"budget": 5, "max_sensors": 2},
            "No plan works with at most 2 sensors and a budget of 5.00.",
        ),
    ],
)
def test_the_headline_answers_a_limit_and_claims_only_what_bounds_prove(words, make, limits, headline):
    assert headline in words(make(), **limits)


def test_the_bill_has_each_sites_cost_and_the_page_states_the_rules(words):
    text = words(enumerated_front(fronts.house()).model_copy(update={"constrained": True}))
    assert "3 sensors for €125" in text and "1 sensor installed already" in text
    assert "probe 1 €10 €10 probeincl. site, €5 1 €15 €15 hub 1 €100 €100" in text
    assert "Standing already, at no cost: 1 × probe." in text  # noqa: RUF001
    assert "Left uncovered: 1 of 4 targets shed" in text
    assert "Every plan here covers at least 75% of the targets and obeys further rules" in text


def test_a_type_with_many_prices_takes_one_line():
    posts = [{"x": 2 * k, "y": 0, "cost": k} for k in range(5)]
    small = [{"name": "t", "sensing": 0.5, "radio": 2, "cost": 1}]
    (plan,) = plans_of(enumerated_front(fronts.line(sites=posts, types=small)))
    assert plan.bill == [("t", 5, 1, 5, 15, 10)]


def test_nothing_needs_buying(words):
    attic = {"x": 0, "y": 0, "installed": "hub"}
    types = [{"name": "hub", "sensing": 1, "radio": 1, "cost": 9, "gateway": True}]
    instance = Instance.from_dict({"sinks": [], "types": types, "sites": [attic], "targets": [[0, 1]]})
    assert "Nothing needs to be bought. The sensors that stand already do" in words(
        enumerated_front(instance)
    )


def test_a_background_in_other_coordinates_gets_a_note(words):
    with pytest.warns(InputNote, match="background: does not show on the map"):
        words(
            fronts.impossible(fronts.line(targets=[[4, 9]], background={"lines": [[[500, 500], [600, 600]]]}))
        )


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda front, path: write_report(front.to_dict(), path), "`front` must be a Front"),
        (lambda front, path: write_report(front, path, budget="much"), "budget"),
        (lambda front, path: write_report(front, path, max_sensors=-1), "max_sensors"),
        (lambda front, _: wsn.front_chart(front, budget="much"), "budget"),
        (lambda front, _: wsn.topology_chart(front, size=None), "size"),
        (lambda front, _: wsn.topology_chart(front, front), "`plan` must be"),
        (lambda front, _: wsn.comparison_chart(front, {}), "`comparison` must be"),
    ],
)
def test_a_wrong_argument_is_named(tmp_path, call, cause):
    with pytest.raises(InputError, match=cause):
        call(fronts.proven(), tmp_path / "report.html")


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
