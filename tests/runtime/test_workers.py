"""Threads, cores and caches as a machine may have them."""

import highspy
import numba
import numpy as np
import pytest
from scipy.sparse import csr_array

from pareto_wsn.runtime import compiled, workers
from pareto_wsn.runtime.clock import Clock
from pareto_wsn.runtime.programs import HeldProgram, Program


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "150000 100000\n"}, 2),
        ({"cpu.max": "max 100000\n"}, 8),
        ({"cpu/cpu.cfs_quota_us": "300000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 3),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 8),
        ({}, 8),
    ],
)
def test_a_containers_quota_limits_the_workers(files, cores, tmp_path, monkeypatch):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(workers, "CGROUP", tmp_path)
    monkeypatch.setattr(workers.os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    assert workers.available_cores() == cores


def test_a_kernel_runs_with_no_folder_for_its_cache(monkeypatch):
    monkeypatch.setattr(numba.core.caching.CacheImpl, "_locator_classes", [])
    assert compiled.kernel(lambda number: number + 1)(1) == 2


def covering(size):
    rows = csr_array((np.random.default_rng(0).random((size, 3 * size)) < 0.1).astype(float))
    columns = (np.zeros(3 * size), np.ones(3 * size), np.zeros(3 * size, dtype=np.uint8))
    held = HeldProgram(Program(rows, np.ones(size), np.full(size, np.inf), *columns))
    held.set_costs(np.ones(3 * size))
    return held


def test_a_users_own_thread_count_does_not_spoil_our_solves():
    def as_a_user():
        workers.threading.current_thread().name = "the user's"
        own = highspy.Highs()
        own.silent()
        own.setOptionValue("threads", 2)
        own.minimize(own.addVariable(0, 1))
        return covering(30).solve(Clock(), relaxed=True)

    assert workers.on_a_worker(as_a_user).finished


def test_a_stop_ends_an_lp():
    assert not covering(200).solve(Clock(), relaxed=True, needless=lambda: True).finished
