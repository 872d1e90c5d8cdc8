"""The public API as a whole: its page, and what it says to an argument of the wrong kind."""

import inspect
import re

import pytest

import pareto_wsn as wsn
from tests.row import ROW, row_front
from tests.support import ROOT

FUNCTIONS = [name for name in wsn.__all__ if inspect.isfunction(getattr(wsn, name))]


def test_the_reference_page_names_all_of_it():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert set(wsn.__all__) - set(re.findall(r"`(\w+)", page)) == set()


def right_arguments(folder):
    front = row_front()
    sensors = front.points[0].sensors
    paths = dict.fromkeys(("path", "folder", "output"), folder / "absent.json")
    comparison = wsn.compare(front, seeds=0, deployments={"theirs": [sensors]})
    records = {"instance": front.instance, "front": front, "source": front, "comparison": comparison}
    others = {"resume": None, "settings": None, "stop": None, "on_progress": None, "constraints": None}
    return paths | records | others | {"sensors": sensors, "point": sensors, "plan": sensors}


@pytest.mark.parametrize("name", [name for name in FUNCTIONS if name not in ("generate", "make_instance")])
def test_an_argument_of_the_wrong_kind_is_named(name, tmp_path):
    function, right = getattr(wsn, name), right_arguments(tmp_path)
    arguments = {key: right[key] for key in inspect.signature(function).parameters if key in right}
    assert arguments
    for key, value in arguments.items():
        is_path = value == right["path"]
        for wrong in (ROW, 7, row_front() if is_path else "orchard.toml"):
            with pytest.raises(wsn.InputError, match=f"^{name}: `{key}` must be"):
                function(**arguments | {key: wrong})
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wsn.generate(types="3"), "`types` must be a whole number, not the text '3'"),
        (lambda: wsn.generate(types=2.5), "`types` must be a whole number, not 2.5"),
        (lambda: wsn.solve(row_front().instance, time_limit="60"), "time.limit.*'60'"),
    ],
)
def test_what_fails_as_a_number_is_named(call, message):
    with pytest.raises(wsn.InputError, match=message):
        call()
