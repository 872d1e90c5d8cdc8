"""Real schedulers, workers and clients, each in a process of its own, on loopback."""

import json
import os
import signal
import subprocess
import sys
import threading
import time

import psutil
import pytest
from distributed import Client

from pareto_wsn.errors import InputError
from pareto_wsn.files.front import read_front
from pareto_wsn.solving.solve import compile_kernels, solve
from pareto_wsn.study.running import run_study
from pareto_wsn.study.table import read_study
from tests.study.support import stored_files, write_random_study, write_study
from tests.support import COMMAND, pairs

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def start():
    """Starts a process in a group of its own, and ends the group after the test."""
    compile_kernels()  # once here, and not in every worker
    started = []

    def start(*command, **options):
        started.append(
            subprocess.Popen(list(map(str, command)), start_new_session=True, text=True, **options)
        )
        return started[-1]

    yield start
    for process in started:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def start_scheduler(start, folder):
    file = folder / "scheduler.json"
    process = start(
        sys.executable, "-m", "dask", "scheduler", "--port", 0, "--scheduler-file", file, *ON_LOOPBACK
    )
    wait_until(lambda: file.exists() and file.read_text().endswith("}"))
    return process, json.loads(file.read_text())["address"]


def assert_all_end(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert processes
    wait_until(lambda: all(map(ended, processes)), seconds=10)


def assert_same_as_serial(frame, output, instances):
    fronts = {row.instance: read_front(output / row.file) for row in frame.itertuples()}
    serial = {name: solve(instance, workers=1) for name, instance in instances.items()}
    assert {name: (f.status, pairs(f)) for name, f in fronts.items()} == {
        name: (f.status, pairs(f)) for name, f in serial.items()
    }


def test_a_killed_worker_changes_no_result(start, tmp_path, tmp_path_factory, no_report):
    elsewhere = tmp_path_factory.mktemp("cluster")
    _, address = start_scheduler(start, elsewhere)
    worker = [sys.executable, "-m", "dask", "worker", address, "--nthreads", 1, "--no-nanny", *ON_LOOPBACK]
    victim, _ = [start(*worker, "--local-directory", elsewhere, cwd=elsewhere) for _ in range(2)]
    path, instances = write_random_study(tmp_path, 12)
    capacities = []

    def kill_one(progress):
        capacities.append(progress.capacity)
        if progress.latest and progress.done == 3:
            # Frozen first, so that it holds a job when it dies.
            victim.send_signal(signal.SIGSTOP)
            threading.Timer(1, victim.kill).start()

    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    frame = run_study(path, tmp_path / "out", scheduler=address, on_progress=kill_one)
    assert 2 in capacities
    assert victim.wait(5) == -signal.SIGKILL
    assert_same_as_serial(frame, tmp_path / "out", instances)


def test_a_lost_scheduler_is_reported(start, tmp_path):
    scheduler, address = start_scheduler(start, tmp_path)

    def kill_it(progress):
        if progress.capacity == 0:
            scheduler.kill()

    with pytest.raises(InputError, match="scheduler was lost"):
        run_study(write_study(tmp_path), tmp_path / "out", scheduler=address, on_progress=kill_it)
    assert list(read_study(tmp_path / "out").status) == ["pending"]


def test_a_killed_client_resumes(start, tmp_path):
    path, instances = write_random_study(tmp_path, 12)
    output = tmp_path / "out"
    client = start(*COMMAND, "study", path, "-o", output, "--workers", 1, stderr=subprocess.PIPE)
    next(line for line in client.stderr if line.startswith("[1/"))
    children = psutil.Process(client.pid).children(recursive=True)
    client.kill()
    assert_all_end(children)
    finished = {
        file: stamp for file, stamp in stored_files(output).items() if file.name.endswith(".job.json")
    }
    assert 1 <= len(finished) < 12

    # From a script with no `if __name__ == "__main__"`, which the workers must not run again.
    script = tmp_path / "script.py"
    script.write_text("import pareto_wsn\nprint(len(pareto_wsn.run_study('study.toml', 'out', workers=1)))")
    resumed = start(sys.executable, script, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert resumed.communicate(timeout=120)[0] == "12\n"
    assert stored_files(output).items() > finished.items()
    assert_same_as_serial(read_study(output), output, instances)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_what_is_finished_and_leaves_no_worker(start, tmp_path, number):
    path = write_study(
        tmp_path, "[[fields]]\nsides = 30\ncatalogues = [{name = 'endless', radii = [2, 3, 5]}]"
    )
    client = start(*COMMAND, "study", path, "-o", tmp_path / "out", "--workers", 1, stderr=subprocess.PIPE)
    next(line for line in client.stderr if line.startswith("[1/2]"))
    process = psutil.Process(client.pid)
    children = process.children(recursive=True)
    sockets = [socket for each in (process, *children) for socket in each.net_connections()]
    assert {socket.laddr.ip for socket in sockets if socket.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    time.sleep(0.5)
    os.killpg(client.pid, number)
    messages = client.communicate(timeout=30)[1]
    assert client.returncode == 130
    assert messages.startswith("Interrupted") and len(messages.splitlines()) == 1
    assert_all_end(children)
    assert list(read_study(tmp_path / "out").status) == ["optimal", "pending"]
