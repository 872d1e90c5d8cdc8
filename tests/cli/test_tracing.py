"""`front` and `run` in this process, with a known front in place of the solve."""

import json
import os
from decimal import Decimal
from pathlib import Path

import pytest

import pareto_wsn as wsn
from pareto_wsn.cli import progress
from pareto_wsn.cli.tracing import Tracing
from pareto_wsn.files import atomic_writing
from pareto_wsn.files.atomic_writing import write_json
from pareto_wsn.problem.front import Run
from pareto_wsn.report import writing
from pareto_wsn.solving import solve as solving
from tests.row import ROW, row_front
from tests.support import enumerated_front, pairs


@pytest.fixture
def traced(command, monkeypatch):
    """Runs a command whose solve reports this front as progress, and then returns it."""

    def traced(front, name, *options):
        def solve(instance, *, on_progress, **_):
            on_progress(front)
            return front

        monkeypatch.setattr(solving, "solve", solve)
        monkeypatch.setattr(Tracing, "prepare", lambda *_: None)
        write_json("row.json", front.instance.to_dict())
        return command(name, "row.json", *options)

    return traced


def hold_open(monkeypatch, name, tries):
    """Make replacing this file fail so many times, as it does on Windows while another program has it."""
    replace, refusals = os.replace, iter(range(tries))

    def refusing(scratch, target):
        if target.name == name and next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        replace(scratch, target)

    monkeypatch.setattr(os, "replace", refusing)
    monkeypatch.setattr(atomic_writing, "_PAUSES", (0, 0))


def test_the_table_has_the_currency_the_method_and_gaps_rounded_up(traced):
    point = row_front().points[0].model_copy(update={"lower_bound": Decimal("9.9999"), "proven": False})
    claims = {"status": "partial", "count_bound": 1, "cost_bound": 4, "points": [point]}
    run = Run(engine="auto", workers=1, seconds=1, method="a tree search", unchecked_bounds=True)
    front = wsn.Front(instance=row_front().instance.changed(currency="$"), run=run, **claims)
    printed = " ".join(traced(front, "front", "-o", "front.json")[1].split())
    assert "1 $10 $9.9999 0.1% no 1 big method: a tree search" in printed
    assert "No deployment costs less than $4." in printed and "unchecked bounds" in printed


def test_a_network_that_needs_nothing_more_says_so(traced):
    sites = [ROW["sites"][0] | {"installed": "big"}]
    front = enumerated_front(wsn.Instance.from_dict(ROW | {"sites": sites, "currency": "CHF"}))
    printed = " ".join(traced(front, "front", "-o", "front.json")[1].split())
    assert "0 0 CHF 0 CHF 0% yes nothing" in printed and "1 installed already" in printed


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/stdout")
def test_a_front_on_standard_output_is_alone_there(traced):
    status, printed, errors = traced(row_front(), "front", "-o", "/dev/stdout")
    assert (status, json.loads(printed)["status"]) == (0, "optimal") and "optimal:" in errors
    assert "optimal:" in traced(row_front(), "front", "-o", "front.json")[1]


@pytest.mark.parametrize(("tries", "noted"), [(2, False), (3, True)])
def test_a_checkpoint_that_fails_does_not_end_the_solve(traced, monkeypatch, tries, noted):
    hold_open(monkeypatch, "front.json", tries)
    status, _, errors = traced(row_front(), "front", "-o", "front.json")
    assert (status, "open in another program" in errors) == (0, noted)
    assert pairs(wsn.read_front("front.json")) == pairs(row_front())


def test_a_front_whose_file_stays_held_is_saved_beside_it(traced, monkeypatch):
    hold_open(monkeypatch, "front.json", 99)
    status, _, errors = traced(row_front(), "front", "-o", "front.json")
    (spare,) = Path().glob("front-*.json")
    assert status == 2 and spare.name in errors and pairs(wsn.read_front(spare)) == pairs(row_front())


@pytest.mark.parametrize(
    ("limit", "left", "least"), [(10, 7, 8), (20, 18, 16), (60, 58, 48), (3600, 3598, 3500)]
)
def test_the_solve_gets_four_fifths_of_a_limit_whatever_follows(monkeypatch, limit, left, least):
    monkeypatch.setattr(Tracing, "seconds_left", lambda _: left)
    assert least < Tracing(time_limit=limit).solve_seconds(keep_back=62) < limit
    assert left - 1 < Tracing(time_limit=limit).solve_seconds(keep_back=0) < left


@pytest.mark.parametrize("switch", [["--no-comparison"], ["--seeds", 0]])
def test_the_comparison_can_be_left_out(traced, switch):
    assert traced(row_front(), "run", "-o", "out", *switch)[0] == 0
    assert sorted(os.listdir("out")) == ["front.json", "report.html"]


def test_an_infeasible_instance_gets_no_comparison(traced):
    front = enumerated_front(wsn.Instance.from_dict(ROW | {"targets": [[50, 0]]}))
    assert traced(front, "run", "-o", "out")[0] == 3
    assert sorted(os.listdir("out")) == ["front.json", "report.html"]


def test_a_solve_with_no_end_says_that_ctrl_c_keeps_the_result(monkeypatch, capfd):
    monkeypatch.setattr(progress, "PATIENCE_SECONDS", 0)
    with progress.Progress(None, open_ended=True) as shown:
        shown._reminder.join()
    assert "Ctrl-C stops and keeps the result" in capfd.readouterr().err


def test_run_and_report_answer_for_a_budget_or_a_number_of_sensors(traced, command, monkeypatch):
    asked = []
    monkeypatch.setattr(writing, "write_report", lambda *_, **options: asked.append(options))
    status, printed, _ = traced(row_front(), "run", "-o", "out", "--no-comparison", "--budget", "$5.50")
    assert status == 0 and "Recommended: 3 sensors" in printed
    assert command("report", "out/front.json", "--max-sensors", 2)[0] == 0
    assert [(options["budget"], options["max_sensors"]) for options in asked] == [(5.5, None), (None, 2)]


def test_a_bad_budget_is_refused_before_the_solve(traced):
    status, _, errors = traced(row_front(), "run", "-o", "out", "--budget", "plenty")
    assert status == 2 and "--budget" in errors and not Path("out").exists()
