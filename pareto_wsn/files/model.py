"""Model files, for other solvers."""

import tempfile
from pathlib import Path

from pareto_wsn.errors import InputError
from pareto_wsn.exact.milp.complete_models import build_model
from pareto_wsn.files.atomic_writing import PathLike, check_writable, write_atomically
from pareto_wsn.problem.instance import Instance


def write_model(instance: Instance, path: PathLike, *, engine: str, max_sensors: int | None) -> None:
    """Write `build_model`'s model as .lp or .mps, with its objective in the instance's own money."""
    suffix = Path(path).suffix.lower()
    if suffix not in {".lp", ".mps"}:
        raise InputError(f"{path}: a model is saved as .lp or .mps; end its name with one of them")
    check_writable(path)
    model = build_model(instance, engine=engine, max_sensors=max_sensors)
    model.cost.set_value(model.cost.expr * model.cost_unit)
    # Minimising is the default, and not every solver reads MPS's section that says so.
    options = {"symbolic_solver_labels": True} | ({"skip_objective_sense": True} if suffix == ".mps" else {})
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, f"model{suffix}")
        model.write(str(scratch), io_options=options)
        write_atomically(path, scratch.read_bytes())
