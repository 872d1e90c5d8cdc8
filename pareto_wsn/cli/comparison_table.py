"""A comparison as the commands print it."""

from collections.abc import Iterator

from rich import box
from rich.table import Column, Table

from pareto_wsn.cli.console import out
from pareto_wsn.decide.comparison.result import MEASURES, Comparison, Summary
from pareto_wsn.decide.front import Front
from pareto_wsn.problem.amounts import cost_text

_HEADINGS = ("hypervolume", "IGD+", "epsilon", "found", "seconds")
_FORMATS = dict(zip(MEASURES, (".4f", ".4f", ".4f", ".0%", ".2f"), strict=True))


def print_comparison(comparison: Comparison, front: Front, *, offer_merge: bool = True) -> None:
    """A row for each run, each variant's median and spread, and what the scores are worth."""
    figures = (Column(heading, justify="right") for heading in ("seed", *_HEADINGS, "points"))
    table = Table(
        Column("variant", overflow="fold"), *figures, box=box.SIMPLE_HEAD, show_edge=False, padding=0
    )
    for summary in comparison.summary:
        for run in comparison.runs_of(summary.variant):
            cells = [_cell(getattr(run, measure), measure) for measure in MEASURES]
            table.add_row(
                run.variant, "-" if run.seed is None else str(run.seed), *cells, str(len(run.points))
            )
        if summary.runs > 1:
            for label, part in (("median", "median"), ("least", "low"), ("most", "high")):
                table.add_row("", label, *_spread_cells(summary, part))
    if comparison.runs:
        out.print(table)
    for remark in _remarks(comparison, front, offer_merge):
        out.print(remark)


def _remarks(comparison: Comparison, front: Front, offer_merge: bool) -> Iterator[str]:
    if not comparison.runs:
        yield "There was no time for any run."
    elif front.constrained:
        yield "The front obeys a user's own rows. The runs may break those, so a ratio may exceed 1."
    elif front.status == "infeasible":
        yield "The instance is infeasible: no run found a deployment, and there is nothing to score."
    elif not front.points:
        yield "The front is partial and has no point, so there is nothing to score against."
    elif front.status == "partial":
        yield "The front is partial: scores are against its best known points, and a ratio may exceed 1."
    if cut := sum(run.cut_short for run in comparison.runs):
        yield f"{cut} of the {len(comparison.runs)} runs ended before their budget was spent."
    if better := comparison.improvements(front):
        pairs = ", ".join(f"{point.count} at {cost_text(point.cost, front.instance)}" for point in better)
        yield f"The runs improve on the front (sensors at cost): {pairs}."
        if offer_merge:
            yield "`pareto-wsn compare --merged FILE` writes the front with such points added."


def _spread_cells(summary: Summary, part: str) -> list[str]:
    return [_cell(getattr(getattr(summary, measure), part, None), measure) for measure in MEASURES]


def _cell(value: float | None, measure: str) -> str:
    return "-" if value is None else format(value, _FORMATS[measure])
