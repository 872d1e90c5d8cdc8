"""What holds for every command."""

import io
import json
import sys
import tomllib

import pytest
import typer.core

import pareto_wsn as wsn
from pareto_wsn.cli.console import print_json
from pareto_wsn.cli.instance_or_front import read_instance_or_front
from pareto_wsn.files.atomic_writing import write_json
from pareto_wsn.problem import generator
from tests.row import ROW, row_front
from tests.support import ROOT, enumerated_front


def front_with_type(name):
    kinds = [{"name": name, "sensing": 3, "radio": 4, "cost": 10}]
    wsn.write_front(enumerated_front(wsn.Instance.from_dict(ROW | {"types": kinds})), "front.json")


def test_the_version_is_the_same_everywhere(command):
    assert command("--version") == (0, f"pareto-wsn {wsn.__version__}\n", "")
    assert tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"] == wsn.__version__
    assert f"\nversion: {wsn.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_a_name_cannot_steer_the_terminal(command):
    front_with_type("a\x1b[2J\x9b1m")
    status, printed, _ = command("choose", "front.json")
    assert status == 0 and r"a\x1b[2J\x9b1m" in printed and "\x1b" not in printed


def test_a_code_page_that_lacks_a_letter_gets_an_escape_but_json_stays_utf8(command, monkeypatch):
    front_with_type("κ")
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert command("choose", "front.json")[0] == 0
    print_json("é\x9b")
    stream.flush()
    assert rb"1 \u03ba" in stream.buffer.getvalue()
    assert json.loads(stream.buffer.getvalue().splitlines()[-1]) == "é\x9b"


def test_a_star_in_an_argument_is_not_expanded_on_windows(command, monkeypatch):
    calls = []
    monkeypatch.setattr(typer.core.TyperGroup, "main", lambda _, **options: sys.exit(calls.append(options)))
    command("study", "--only", "f10-*")
    assert calls[0]["windows_expand_args"] is False


@pytest.mark.parametrize(
    ("error", "words"), [(MemoryError(), "out of memory"), (OSError("two\nlines"), "OSError: two lines")]
)
def test_an_unforeseen_error_is_one_line_that_says_how_to_get_the_rest(command, monkeypatch, error, words):
    def fail(*_):
        raise error

    monkeypatch.setattr(generator, "generate", fail)
    status, _, errors = command("generate")
    assert (status, errors.count("\n")) == (4, 1) and words in errors and "PARETO_WSN_TRACEBACK=1" in errors
    monkeypatch.setenv("PARETO_WSN_TRACEBACK", "1")
    assert "in fail" in command("generate")[2]


def test_a_front_stands_in_for_its_instance(tmp_path):
    front = row_front()
    wsn.write_front(front, tmp_path / "front.json")
    write_json(tmp_path / "row.json", front.instance.to_dict())
    assert read_instance_or_front(tmp_path / "front.json") == (front.instance, front)
    assert read_instance_or_front(tmp_path / "row.json") == (front.instance, None)
