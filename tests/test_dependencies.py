import ast
import re
import sys
import tomllib

from tests.support import ROOT

DISTRIBUTIONS = {"distributed": "dask", "lazy_loader": "lazy-loader", "vl_convert": "vl-convert-python"}


def test_every_library_that_is_imported_is_declared():
    required = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    imported = set()
    for path in (ROOT / "pareto_wsn").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.module:
                imported.add(node.module.partition(".")[0])
    libraries = {
        DISTRIBUTIONS.get(name, name) for name in imported - sys.stdlib_module_names - {"pareto_wsn"}
    }
    assert libraries == {re.match(r"[\w-]+", line)[0] for line in required}
