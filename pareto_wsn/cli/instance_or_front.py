"""A front holds its instance, so it can stand in for an instance file."""

from pathlib import Path
from typing import TYPE_CHECKING

from pareto_wsn.cli.instance_options import instance_from

if TYPE_CHECKING:
    from pareto_wsn.decide.front import Front
    from pareto_wsn.problem.instance import Instance


def read_instance_or_front(path: Path) -> tuple["Instance", "Front | None"]:
    from pareto_wsn.files.front import read_front
    from pareto_wsn.files.json_toml import read_document

    data = read_document(path) if path.is_file() else None  # a pipe can be read only once
    if isinstance(data, dict) and data.keys() >= {"instance", "points"}:
        front = read_front(path)
        return front.instance, front
    return instance_from(path), None
