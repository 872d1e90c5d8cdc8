"""Comparison files."""

from pareto_wsn.decide.comparison.result import Comparison
from pareto_wsn.files.atomic_writing import PathLike, write_json
from pareto_wsn.files.json_toml import read_record
from pareto_wsn.problem.arguments import checked


@checked
def read_comparison(path: PathLike) -> Comparison:
    return read_record(path, Comparison)


@checked
def write_comparison(comparison: Comparison, path: PathLike) -> None:
    """Write the comparison atomically."""
    write_json(path, comparison.to_dict())
