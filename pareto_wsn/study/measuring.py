"""What a worker notes about a job: the machine, the versions and the memory."""

import platform
import threading
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Self

import psutil

from pareto_wsn.study.store import Environment
from pareto_wsn.version import __version__

LIBRARIES = ("highspy", "pyomo", "numba", "numpy", "scipy", "pymoo", "distributed")
SAMPLE_SECONDS = 0.1


@cache
def environment() -> Environment:
    return Environment(
        version=__version__,
        python=platform.python_version(),
        libraries=", ".join(f"{name} {version(name)}" for name in LIBRARIES),
        system=f"{platform.system()} {platform.machine()}",
        processor=_processor(),
        machine_cores=psutil.cpu_count() or 1,
        machine_memory_gb=round(psutil.virtual_memory().total / 1e9, 1),
    )


def _processor() -> str:
    # On Linux, platform.processor() gives the architecture at best.
    details = Path("/proc/cpuinfo")
    for line in details.read_text().splitlines() if details.exists() else ():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


class Watch:
    """Samples the process's resident memory during a job, and sets `stop` once nobody wants the job."""

    def __init__(self, abandoned: Callable[[], bool] = lambda: False) -> None:
        self.stop = threading.Event()
        self.peak_mb = 0.0
        self._abandoned = abandoned
        self._process = psutil.Process()
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._keep_sampling, daemon=True)

    def __enter__(self) -> Self:
        self._sample()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        self._thread.join()
        self._sample()

    def _keep_sampling(self) -> None:
        while not self._over.wait(SAMPLE_SECONDS):
            self._sample()

    def _sample(self) -> None:
        self.peak_mb = max(self.peak_mb, round(self._process.memory_info().rss / 1e6, 1))
        if self._abandoned():
            self.stop.set()
