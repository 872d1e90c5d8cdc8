import csv
import math
import re
import shutil
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from distributed import Client
from typer.testing import CliRunner

from pareto_wsn.cli.main import app
from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import write_json
from pareto_wsn.files.comparison import read_comparison
from pareto_wsn.files.front import read_front
from pareto_wsn.problem.front import Run
from pareto_wsn.study import cluster, tasks
from pareto_wsn.study.running import run_study
from pareto_wsn.study.table import read_study
from tests.study.support import ROW, stored_files, write_study
from tests.support import ROOT, enumerated_front, pairs

pytestmark = pytest.mark.usefixtures("no_report")


class ScriptedSolver:
    """Uses up any time limit on a clock of its own, and proves the front once it has had `needs` seconds."""

    def __init__(self, monkeypatch, needs):
        self.needs, self.calls, self.now = needs, [], 0.0
        monkeypatch.setattr(tasks, "_warm_solve", lambda: self)
        monkeypatch.setattr(tasks, "perf_counter", lambda: self.now)

    def __call__(self, instance, *, time_limit, resume, engine, workers, **_):
        had = resume.run.seconds if resume else 0
        self.calls.append((had, time_limit))
        took = min(time_limit or self.needs, self.needs - had)
        self.now += took
        proven = had + took == self.needs
        run = Run(engine=engine, workers=workers, seconds=had + took)
        return enumerated_front(instance).model_copy(
            update={"status": "optimal" if proven else "partial", "run": run}
        )


@pytest.fixture
def run(tmp_path, scheduler):
    def run(text="", instances='"row.json"', **options):
        return run_study(
            write_study(tmp_path, text, instances), tmp_path / "out", scheduler=scheduler, **options
        )

    return run


def test_a_sweep_gives_a_row_for_each_engine_and_value(run, tmp_path):
    frame = run(
        "engines = ['milp', 'search']\nseed = 3\n[sweep]\ncoverage = [1, 3]\ntypes.far.cost = [3.9, 5]"
    )
    fronts = [pairs(read_front(tmp_path / "out" / file)) for file in frame.file]
    assert [[(count, float(cost)) for count, cost in front] for front in fronts[::2]] == [
        [(1, 3.9)],
        [(1, 5), (2, 4)],
        [],
        [],
    ]
    assert fronts[::2] == fronts[1::2]
    assert list(frame.engine) == ["milp", "search"] * 4
    assert list(frame.status) == ["optimal"] * 4 + ["infeasible"] * 4
    row = frame.iloc[2]
    assert (row.coverage, row["types.far.cost"], row.seed, row.cores, row.max_gap) == (1, 5, 3, 1, 0)
    assert (row.fewest_count, row.fewest_cost, row.cheapest_count, row.cheapest_cost) == (1, 5, 2, 4)
    assert row.seconds > 0 and row.peak_memory_mb > 20 and "highspy" in row.libraries
    assert read_study(tmp_path / "out").equals(frame)
    table = list(csv.DictReader((tmp_path / "out" / "results.csv").open()))
    assert list(table[0]) == list(frame.columns)
    assert [row["cheapest_cost"] for row in table[::2]] == ["3.9", "4", "", ""]
    points = list(csv.DictReader((tmp_path / "out" / "points.csv").open()))
    assert [p["cost"] for p in points if p["engine"] == "milp"] == ["3.9", "5", "4"]


def test_a_sweep_of_a_requirement_gives_its_price(tmp_path, scheduler, monkeypatch):
    # Within one hop only the first site is left, so the pair of `near` sensors at 4 gives way to `far` at 5.
    ScriptedSolver(monkeypatch, needs=1)
    path = write_study(tmp_path, "[sweep]\nmax_hops = ['none', 1]")
    write_json(tmp_path / "row.json", ROW | {"currency": "$"})
    result = CliRunner().invoke(app, ["study", str(path), "-o", str(tmp_path), "--scheduler", scheduler])
    assert re.search(r"row +none +2 +\$4 +baseline", result.stdout)
    assert re.search(r" 1 +1 +\$5 +\+\$1 \(\+25.0%\)", result.stdout)
    table = list(csv.DictReader((tmp_path / "results.csv").open()))
    assert [(row["max_hops"], row["extra_cost"]) for row in table] == [("none", "0"), ("1", "1")]
    assert list(read_study(tmp_path).max_hops) == [math.inf, 1]


def test_a_second_run_does_only_what_is_missing_changed_or_damaged(run, tmp_path, monkeypatch):
    solver = ScriptedSolver(monkeypatch, needs=1)
    names = ["changed", "cut-front", "cut-record", "kept"]
    for name in names:
        write_json(tmp_path / "many" / f"{name}.json", ROW)
    first = run(instances='"many/*.json"', only="c*")
    assert list(first.status) == ["optimal"] * 3 + ["pending"]
    run(instances='"many/*.json"')
    assert len(solver.calls) == 4

    write_json(tmp_path / "many" / "changed.json", ROW | {"coverage": 2})
    for pattern in ("cut-front*/*.front.json", "cut-record*/*.job.json"):
        (path,) = (tmp_path / "out" / "cases").glob(pattern)
        path.write_text(path.read_text()[:50])
    frame = run(instances='"many/*.json"')
    assert len(solver.calls) == 7
    assert list(frame.cheapest_cost) == [10, 4, 4, 4]

    before = stored_files(tmp_path / "out")
    monkeypatch.setattr(cluster, "Client", None)  # with nothing to do, no cluster is needed
    assert run(instances='"many/*.json"').equals(frame)
    assert stored_files(tmp_path / "out") == before


def test_a_longer_limit_continues_and_each_row_keeps_to_its_own(run, tmp_path, monkeypatch):
    solver = ScriptedSolver(monkeypatch, needs=50)
    run("time_limits = 10")
    frame = run("time_limits = [100, 30, 60]")
    assert solver.calls == [(0, 10), (10, 20), (30, 30)]
    assert list(frame.status) == ["partial", "optimal", "optimal"]
    assert list(frame.seconds) == [30, 50, 50]
    assert list(frame.continued_from) == [10, 30, 60]
    assert [read_front(tmp_path / "out" / file).run.seconds for file in frame.file[:2]] == [30, 50]

    # Shorter limits that are added later must not profit from the proof.
    frame = run("time_limits = [5, 40]")
    assert solver.calls[3:] == [(0, 5), (30, 10)]
    assert list(zip(frame.status, frame.seconds, strict=True)) == [("partial", 5), ("partial", 40)]
    assert list(run().status) == ["optimal"]
    assert len(solver.calls) == 5


def test_the_real_solver_continues_a_partial_front(run):
    field = "\n[[fields]]\nsides = 20\ncatalogues = [{name = 'hard', radii = [2, 3, 5]}]"
    short, long = run("time_limits = [0.5, 1]" + field, instances="").itertuples()
    assert (short.status, long.status, long.continued_from) == ("partial", "partial", 0.5)
    assert long.seconds >= long.trace_seconds > short.trace_seconds
    assert long.cost_bound >= short.cost_bound


def test_a_bad_instance_is_recorded_and_the_rest_go_on(tmp_path, scheduler):
    write_json(tmp_path / "=bad.json", ROW | {"coverage": -1})
    path = write_study(tmp_path, instances='"=bad.json", "absent.json", "row.json"')
    command = ["study", str(path), "-o", str(tmp_path / "out"), "--scheduler", scheduler]
    result = CliRunner().invoke(app, command)
    assert result.exit_code == 1
    assert "3 jobs: 2 failed, 1 optimal" in result.output
    bad, absent, good = csv.DictReader((tmp_path / "out" / "results.csv").open())
    assert (bad["instance"], bad["status"], good["status"]) == ("'=bad", "failed", "optimal")
    assert "coverage" in bad["error"] and "absent.json" in absent["error"]
    assert CliRunner().invoke(app, [*command, "--only", "row"]).exit_code == 0


def test_a_job_that_raises_is_recorded_and_tried_again_next_time(run, monkeypatch):
    def broken(*_, **__):
        raise MemoryError("no room")

    monkeypatch.setattr(tasks, "_warm_solve", lambda: broken)
    (row,) = run().itertuples()
    assert (row.status, row.error) == ("failed", "MemoryError: no room")
    ScriptedSolver(monkeypatch, needs=1)
    assert list(run().status) == ["optimal"]


def test_an_instance_that_changes_during_the_run_is_not_stored_under_its_old_key(run, tmp_path):
    def edit(progress):
        write_json(tmp_path / "row.json", ROW | {"coverage": 2})

    assert "changed while the study ran" in run(on_progress=edit).error[0]
    assert run().cheapest_cost[0] == 4


def test_nsga2_runs_once_for_each_seed_and_variant(run, tmp_path):
    settings = "[nsga2]\nvariants = ['tuned', 'textbook']\npopulation = 8\nevaluations = 80\n"
    run(settings + "seeds = [7]")
    before = stored_files(tmp_path / "out")
    frame = run("time_limits = 30\n" + settings + "seeds = [7, 8]")
    assert stored_files(tmp_path / "out").items() > before.items()
    runs = frame[frame.engine == "nsga2"]
    assert list(zip(runs.variant, runs.seed, strict=True)) == [
        (variant, seed) for variant in ("tuned", "textbook") for seed in (7, 8)
    ]
    for row in runs.itertuples():
        (trial,) = read_comparison(tmp_path / "out" / row.file).runs
        assert (row.variant, row.seed, row.reference) == (trial.variant, trial.seed, "optimal")
        assert row.hypervolume_ratio == pytest.approx(trial.hypervolume_ratio, abs=1e-6)


@pytest.mark.parametrize(("cores", "used"), [(1, 1), (2, 2), (8, 2)])
def test_solves_share_a_workers_threads(run, monkeypatch, cores, used):
    solver, busy, loads = ScriptedSolver(monkeypatch, needs=1), [], []

    def slow(instance, **options):
        busy.append(options["workers"])
        time.sleep(0.05)
        loads.append(sum(busy))
        busy.pop()
        return solver(instance, **options)

    monkeypatch.setattr(tasks, "_warm_solve", lambda: slow)
    monkeypatch.setattr("pareto_wsn.study.dispatch._capacity", lambda *_: 4)  # as if another client were busy
    frame = run(f"cores = {cores}\n[sweep]\nscale.cost = [1, 2, 3, 4]")
    assert max(loads) <= 2
    assert set(frame.cores) == {used}


@pytest.mark.parametrize(
    ("cores", "workers", "jobs", "shape"),
    [
        (1, None, 99, (8, 1)),
        (3, None, 99, (2, 3)),
        (16, None, 99, (1, 8)),
        (2, 9, 99, (4, 2)),
        (1, 5, 3, (3, 1)),
    ],
)
def test_the_local_cluster_fits_the_machine(monkeypatch, cores, workers, jobs, shape):
    monkeypatch.setattr(cluster, "CPU_COUNT", 8)
    assert cluster.local_shape(cores, workers, jobs) == shape


def test_a_worker_answers_while_it_solves(run, scheduler):
    hard = "time_limits = 2\n[[fields]]\nsides = 20\ncatalogues = [{name = 'hard', radii = [2, 3, 5]}]"
    with Client(scheduler, set_as_default=False) as client, ThreadPoolExecutor(1) as pool:
        study, answers = pool.submit(run, hard, instances=""), 0
        while not wait([study], timeout=0.05).done:
            answers += sum(client.run(lambda dask_worker: dask_worker.state.executing_count).values())
    assert list(study.result().status) == ["partial"]
    assert answers >= 3


def test_stopping_ends_the_solve_on_the_worker_and_stores_nothing_of_it(run, tmp_path, monkeypatch):
    stop, told = threading.Event(), threading.Event()
    solver = ScriptedSolver(monkeypatch, needs=1)

    def endless(instance, **options):
        stop.set()
        if options["stop"].wait(30):
            told.set()
        return solver(instance, **options)

    monkeypatch.setattr(tasks, "_warm_solve", lambda: endless)
    assert list(run(stop=stop).status) == ["pending"]
    assert told.wait(30)
    assert not stored_files(tmp_path / "out")


def test_a_scheduler_that_does_not_answer_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"scheduler {address}: no answer"):
            run_study(write_study(tmp_path), tmp_path / "out", scheduler=address)


def test_a_stored_folder_opens_and_is_not_redone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests" / "samples" / "study-1", tmp_path / "out")
    stored = read_study(tmp_path / "out")
    assert list(zip(stored.engine, stored.status, stored.cheapest_cost, strict=True)) == [
        ("auto", "optimal", 4),
        ("nsga2", "finished", 4),
    ]
    monkeypatch.setattr(cluster, "LocalCluster", None)
    frame = run_study(write_study(tmp_path, "time_limits = 10\n[nsga2]\nseeds = 1"), tmp_path / "out")
    assert list(frame.file) == list(stored.file)


def test_a_newer_folder_is_left_alone(tmp_path):
    write_json(tmp_path / "out" / "study.json", {"format": 2})
    with pytest.raises(InputError, match="newer"):
        run_study(write_study(tmp_path), tmp_path / "out")
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["study.json"]
