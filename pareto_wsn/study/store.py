"""A study's folder: one file for each finished job, named by the job's inputs."""

import hashlib
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

from pydantic import ConfigDict

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import PathLike, check_writable, write_atomically, write_json
from pareto_wsn.files.json_toml import read_record
from pareto_wsn.problem.record import Money, Record

INDEX = "study.json"
RESULT = ".job.json"


class Stored(Record):
    model_config = ConfigDict(extra="ignore")

    format: Literal[1] = 1


class Environment(Record):
    """The software and the machine that ran a job."""

    model_config = ConfigDict(extra="ignore")

    version: str
    python: str
    libraries: str
    system: str
    processor: str
    machine_cores: int
    machine_memory_gb: float


class Step(Record):
    """A point without its sensors. NSGA-II's have no bound."""

    count: int
    cost: Money
    lower_bound: Money | None = None
    proven: bool | None = None


class Result(Stored):
    """What a job gave. A continued solve's times and memory include those of the solves before it.

    `file` is its front or comparison, beside this record, and `checksum` that file's.
    """

    status: Literal["optimal", "partial", "infeasible", "finished", "failed"]
    error: str | None = None
    time_limit: float | None = None
    continued_from: float | None = None
    cores: int | None = None
    seconds: float | None = None
    trace_seconds: float | None = None
    fewest_seconds: float | None = None
    cheapest_seconds: float | None = None
    evaluations: int | None = None
    peak_memory_mb: float | None = None
    count_bound: int | None = None
    cost_bound: Money | None = None
    points: tuple[Step, ...] = ()
    environment: Environment | None = None
    file: str | None = None
    checksum: str | None = None

    @property
    def failed(self) -> bool:
        return self.error is not None

    @property
    def pairs(self) -> list[tuple[int, Decimal]]:
        return [(point.count, point.cost) for point in self.points]


class Index(Stored):
    """The study's table, as of the end of its latest run."""

    name: str
    sweep: tuple[str, ...] = ()
    rows: tuple[dict[str, Any], ...] = ()


class Store:
    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder)

    def prepare(self, name: str) -> None:
        """Refuse a folder that cannot be written, or that holds a study of another format."""
        check_writable(self.folder / INDEX)
        if (self.folder / INDEX).exists():
            self.index()
        else:
            self.write_index(Index(name=name))

    def index(self) -> Index:
        return read_record(self.folder / INDEX, Index)

    def write_index(self, index: Index) -> None:
        write_json(self.folder / INDEX, index.to_dict())

    def get(self, key: str) -> Result | None:
        """The stored result, or None if it is missing or damaged and so has to be made again."""
        path = self.folder / (key + RESULT)
        if not path.exists():
            return None
        try:
            result = read_record(path, Result)
            if result.file and _checksum((path.parent / result.file).read_bytes()) != result.checksum:
                return None
        except (InputError, OSError):
            return None
        return result

    def put(self, key: str, result: Result, kind: str, content: str | None) -> Result:
        """Store a result. Its record is written last, so a record never stands for half a result."""
        if content is not None:
            path = self.folder / f"{key}.{kind}.json"
            write_atomically(path, content)
            result = result.model_copy(update={"file": path.name, "checksum": _checksum(content.encode())})
        write_json(self.folder / (key + RESULT), result.to_dict())
        return result

    def path_of(self, key: str, result: Result) -> Path | None:
        return (self.folder / key).with_name(result.file) if result.file else None

    def keys_starting(self, prefix: str) -> list[str]:
        folder, _, start = prefix.rpartition("/")
        names = (path.name for path in (self.folder / folder).glob(f"{start}*{RESULT}"))
        return [f"{folder}/{name.removesuffix(RESULT)}" for name in names]


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
