"""The benchmarks' stored measurements and their tables."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import psutil

from pareto_wsn.cli.console import Exit
from pareto_wsn.files.atomic_writing import write_json
from studies.tables import markdown_table

Record = dict[str, Any]


class Records:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def once(self, name: str, measure: Callable[..., Record], *arguments: Any) -> Record:
        path = self.folder / f"{name}.json"
        if not path.exists():
            write_json(path, record := measure(*arguments))
            print(name, record, file=sys.stderr, flush=True)
        return json.loads(path.read_text())


def timed_command(
    arguments: Sequence[object], has_points: Callable[[], bool] = bool, module: str = "pareto_wsn"
) -> Record:
    """Run a module's command, sampling its resident memory and noting when it first has a deployment."""
    started, peak, first = time.monotonic(), 0, None
    command = [sys.executable, "-m", module, *map(str, arguments)]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            first = first or (time.monotonic() - started if has_points() else None)
            time.sleep(0.05)
    if process.returncode not in (Exit.DONE, Exit.INFEASIBLE):
        raise SystemExit(f"{' '.join(command)} exited with {process.returncode}")
    return {"command_seconds": time.monotonic() - started, "peak_mb": peak / 1e6, "first_seconds": first}


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(markdown_table(header, rows), end="\n\n")
