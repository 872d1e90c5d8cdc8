"""Runs the example notebook in this process, and renders each cell's value as a notebook would."""

import ast

import nbformat

from tests.support import ROOT


def test_the_example_notebook_runs_and_shows_tables_and_charts():
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    nbformat.validate(notebook)
    names, shown = {}, []
    for cell in notebook.cells:
        if cell.cell_type == "code":
            code = ast.parse(cell.source)
            last = code.body.pop().value if isinstance(code.body[-1], ast.Expr) else None
            exec(compile(code, cell.id, "exec"), names)
            if last:
                shown.append(eval(compile(ast.Expression(last), cell.id, "eval"), names))
    tables = [value._repr_html_() for value in shown if hasattr(value, "_repr_html_")]
    charts = [value._repr_mimebundle_() for value in shown if hasattr(value, "_repr_mimebundle_")]
    assert len(tables) == 4 and all("<table>" in html and len(html) < 3000 for html in tables)
    assert len(charts) == 3 and all("text/html" in bundle for bundle in charts)
    assert names["front"].status == "optimal"
    assert names["comparison"].runs_of("SMS-EMOA")[0].hypervolume_ratio > 0.5
