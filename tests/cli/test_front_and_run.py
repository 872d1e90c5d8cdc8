"""The solving commands, as real processes."""

import json
import signal
import subprocess
import sys
import time

import pytest

import pareto_wsn as wsn
from pareto_wsn.files.atomic_writing import write_json
from pareto_wsn.problem.generator import square_field
from tests.support import COMMAND, ORCHARD, pairs, run_command

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


def saved(instance, folder):
    write_json(folder / "instance.json", instance.to_dict())
    return folder / "instance.json"


def signalled(number, output, *arguments, ready=lambda front: front["points"]):
    """Run `front`, and send the signal once its file is `ready`. Gives the exit status and stderr."""
    command = [*COMMAND, "front", *map(str, arguments), "-o", output]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            while process.poll() is None and not (output.exists() and ready(json.loads(output.read_text()))):
                time.sleep(0.02)
            process.send_signal(number)
            return process.wait(60), process.stderr.read()
        finally:
            process.kill()


def test_run_writes_all_three_files_and_prints_the_front(tmp_path, orchard_front):
    done = run_command("run", ORCHARD, "-o", tmp_path / "out", "--seeds", 1)
    assert done.returncode == 0, done.stderr
    assert pairs(wsn.read_front(tmp_path / "out" / "front.json")) == pairs(orchard_front)
    assert len(wsn.read_comparison(tmp_path / "out" / "comparison.json").runs) == 1
    assert "orchard" in (tmp_path / "out" / "report.html").read_text()
    assert "optimal" in done.stdout and str(orchard_front.cost_bound) in done.stdout


def test_an_infeasible_instance_exits_3_says_why_and_still_writes(tmp_path):
    types = [{"name": "a", "sensing": 1, "radio": 5, "cost": 1}]
    data = {
        "sink": {"x": 0, "y": 0},
        "sites": [[1, 0]],
        "targets": [{"x": 9, "y": 9, "id": "well"}],
        "types": types,
    }
    done = run_command("run", saved(wsn.Instance.from_dict(data), tmp_path), "-o", tmp_path)
    front = json.loads((tmp_path / "front.json").read_text())
    assert done.returncode == 3 and "well" in done.stderr
    assert (front["status"], front["count_bound"], front["cost_bound"]) == ("infeasible", None, None)
    assert "well" in (tmp_path / "report.html").read_text()


def test_an_unwritable_output_is_found_before_solving(tmp_path):
    endless = saved(wsn.generate(20, 5), tmp_path)
    done = run_command("front", endless, "-o", endless / "front.json", timeout=60)
    assert done.returncode == 2 and "cannot be written" in done.stderr and "Traceback" not in done.stderr


def test_resuming_another_instance_is_refused_and_keeps_the_file(tmp_path, orchard_front):
    wsn.write_front(orchard_front, tmp_path / "front.json")
    done = run_command("front", saved(wsn.generate(), tmp_path), "-o", tmp_path / "front.json", "--resume")
    assert done.returncode == 2 and "different instance" in done.stderr
    assert wsn.read_front(tmp_path / "front.json") == orchard_front


def test_the_instance_is_never_overwritten(tmp_path):
    path = saved(wsn.generate(), tmp_path)
    assert run_command("front", path, "-o", path).returncode == 2
    assert wsn.read_instance(path) == wsn.generate()


@posix
@pytest.mark.parametrize(("number", "engine"), [(signal.SIGINT, "auto"), (signal.SIGTERM, "milp")])
def test_a_signal_leaves_a_valid_partial_front(tmp_path, number, engine):
    output, instance = tmp_path / "front.json", saved(wsn.generate(14, 5), tmp_path)
    status, errors = signalled(number, output, instance, "--engine", engine)
    front = wsn.read_front(output)
    assert status == 130 and "Traceback" not in errors
    assert front.status == "partial" and front.points and front.run.interrupted


@posix
def test_a_signal_inside_highs_leaves_a_valid_front(tmp_path):
    output, instance = tmp_path / "front.json", saved(square_field("f", 7, [2, 3], 1), tmp_path)
    status, _ = signalled(
        signal.SIGINT, output, instance, "--engine", "paper", ready=lambda front: not time.sleep(2)
    )
    assert status == 130 and wsn.read_front(output).status == "partial"


@posix
@pytest.mark.parametrize("number", ["SIGINT", "SIGKILL"])
def test_a_stopped_process_resumes_to_the_same_front(tmp_path, number):
    instance = square_field("field", 11, [2, 3, 4], 1)
    output, path = tmp_path / "front.json", saved(instance, tmp_path)
    signalled(getattr(signal, number), output, path, "--workers", 1)
    stopped = wsn.read_front(output)
    assert stopped.status == "partial"
    assert run_command("front", path, "-o", output, "--resume").returncode == 0
    resumed = wsn.read_front(output)
    assert (resumed.status, pairs(resumed)) == ("optimal", pairs(wsn.solve(instance)))
    assert resumed.run.seconds > stopped.run.seconds


def test_help_imports_nothing_heavy():
    heavy = {"numpy", "numba", "pandas", "pyomo", "pydantic"}
    script = f"import sys, pareto_wsn.cli.main; print({heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"
