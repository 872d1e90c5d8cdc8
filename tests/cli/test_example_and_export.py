from concurrent.futures import ThreadPoolExecutor

import highspy
import pytest

import pareto_wsn as wsn
from pareto_wsn.cli.example import NAMES
from pareto_wsn.files.atomic_writing import write_json
from tests.row import ROW


@pytest.mark.parametrize("name", NAMES)
def test_an_example_is_commented_and_stands_alone(command, tmp_path, name):
    assert command("example", name, "-o", "new")[0] == 0
    assert (tmp_path / "new" / f"{name}.toml").read_text("utf-8").startswith("# ")
    assert wsn.read_instance(f"new/{name}.toml").sites


def test_an_edited_example_is_not_written_over(command, tmp_path):
    assert command("example")[0] == command("example")[0] == 0
    (tmp_path / "orchard.toml").write_text("mine")
    assert command("example")[0] == 2 and (tmp_path / "orchard.toml").read_text() == "mine"


def test_an_unknown_example_lists_the_known_ones(command):
    status, _, errors = command("example", "vineyard")
    assert status == 2 and "orchard" in errors


def optimum_of(path):
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("threads", 1)
    solver.readModel(path)
    solver.run()
    return solver.getObjectiveValue()


@pytest.mark.parametrize("path", ["row.lp", "row.mps"])
@pytest.mark.parametrize(
    ("options", "cost"), [((), 10), (("--max-sensors", 2), 15), (("--engine", "paper"), 10)]
)
def test_an_exported_model_has_the_least_cost_as_its_optimum(command, path, options, cost):
    write_json("row.json", ROW | {"types": [kind | {"cost": 2.5 * kind["cost"]} for kind in ROW["types"]]})
    assert command("export", "row.json", "-o", path, *options)[0] == 0
    with ThreadPoolExecutor(1) as pool:  # HiGHS fixes the number of threads of the one that calls it
        assert pool.submit(optimum_of, path).result() == pytest.approx(cost)


def test_a_model_needs_a_known_suffix(command):
    write_json("row.json", ROW)
    status, _, errors = command("export", "row.json", "-o", "row.txt")
    assert status == 2 and ".lp or .mps" in errors
