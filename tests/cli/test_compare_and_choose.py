import json
import signal

import pytest
from typer.testing import CliRunner

from pareto_wsn import InputError, ProofError, read_comparison, read_front, write_front
from pareto_wsn.cli.main import app
from pareto_wsn.decide.comparison import scoring as trials
from tests.row import ROW_PAIRS, partial_row_front, row_front
from tests.support import pairs


@pytest.fixture(autouse=True)
def fronts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_front(row_front(), "front.json")
    write_front(partial_row_front(1, 4), "partial.json")


def invoke(line):
    return CliRunner().invoke(app, line.split())


def test_compare_writes_and_prints_each_run():
    result = invoke("compare front.json -o c.json --seeds 2 --first-seed 4 --evaluations 60")
    assert result.exit_code == 0
    assert [(run.seed, run.hypervolume_ratio) for run in read_comparison("c.json").runs] == [(4, 1), (5, 1)]
    assert "median" in result.stdout
    assert "partial" not in result.stdout


def test_beating_a_partial_front_is_shown_and_can_be_merged():
    printed = invoke("compare partial.json --seeds 1 --evaluations 60").stdout
    assert all(words in printed for words in ("is partial", "2 at 6, 3 at 5", "--merged"))
    assert invoke("compare partial.json --seeds 1 --evaluations 60 --merged partial.json").exit_code == 0
    assert pairs(read_front("partial.json")) == ROW_PAIRS


def test_a_wrong_proof_writes_nothing(tmp_path):
    write_front(partial_row_front(1, cost_bound=9), "wrong.json")
    assert isinstance(invoke("compare wrong.json -o c.json --evaluations 60").exception, ProofError)
    assert not (tmp_path / "c.json").exists()


def test_ctrl_c_saves_the_runs_so_far(monkeypatch):
    evolve = trials.evolve

    def interrupted(*arguments, **options):
        yield from evolve(*arguments, **options)
        if options["seed"] == 1:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(trials, "evolve", interrupted)
    assert invoke("compare front.json -o c.json --seeds 200 --workers 1 --evaluations 60").exit_code == 130
    assert 1 <= len(read_comparison("c.json").runs) < 200


def test_a_chosen_plan_can_be_scored_as_someone_else_s():
    assert invoke("choose front.json -o [b]plan.csv").exit_code == 0
    result = invoke("compare front.json --seeds 0 --deployments [b]plan.csv -o c.json")
    assert "[b]plan.csv" in result.stdout
    assert [(run.variant, pairs(run)) for run in read_comparison("c.json").runs] == [
        ("[b]plan.csv", [(2, 6)])
    ]


def test_choose_says_what_and_why(tmp_path):
    result = invoke("choose front.json --budget 5 -o plan.json")
    assert result.stdout.splitlines() == [
        "3 sensors at 5: 2 small, 1 mid",
        "2 of the 4 points have a cost of at most 5.",
        "It has the fewest sensors of them.",
    ]
    assert json.loads((tmp_path / "plan.json").read_text())["count"] == 3


def test_choose_ranks_by_overall_cost_under_the_given_settings():
    printed = invoke("choose front.json --overall-cost --set installation_cost=5").stdout
    assert printed.startswith("1 sensor at 10")
    assert "overall cost of 15" in printed
    assert "not a third objective" in printed


def test_nothing_fitting_exits_1_and_writes_nothing(tmp_path):
    result = invoke("choose front.json --budget 3 -o plan.json")
    assert (result.exit_code, (tmp_path / "plan.json").exists()) == (1, False)
    assert "4 sensors at 4" in result.output


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("choose front.json --budget -1", "--budget"),
        ("choose front.json --max-hops -1", "--max-hops"),
        ("choose front.json -o front.json", "another of this command's files"),
        ("compare front.json -o front.json", "another name"),
        ("compare front.json --seeds 0", "seeds"),
        ("compare front.json --variant best", "tuned, textbook"),
    ],
)
def test_bad_input_is_named_and_the_front_is_kept(line, words):
    error = invoke(line).exception
    assert isinstance(error, InputError)
    assert words in str(error)
    assert pairs(read_front("front.json")) == ROW_PAIRS
