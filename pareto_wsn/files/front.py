"""Front files."""

from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import PathLike, write_json
from pareto_wsn.files.json_toml import naming, read_document, record_of
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.consistency import front_faults
from pareto_wsn.problem.faults import capped


@checked
def read_front(path: PathLike) -> Front:
    """Read a front, verifying each deployment and that none contradicts what the file claims."""
    data = read_document(path)
    if isinstance(data, dict) and not data.keys() & {"points", "status"}:
        kind = "an instance" if "types" in data else "a comparison" if "runs" in data else None
        raise InputError(
            f"{path}: is {kind}, not a front" if kind else f"{path}: is not a front: it has no points"
        )
    front = record_of(data, Front, str(path))
    if faults := capped(front_faults(front)):
        with naming(str(path)):
            raise InputError(*faults)
    return front


@checked
def write_front(front: Front, path: PathLike) -> None:
    """Write the front atomically. The file holds its instance, so it stands alone."""
    write_json(path, front.to_dict())
