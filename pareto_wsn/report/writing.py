"""The report: one HTML file to decide from."""

from decimal import Decimal
from typing import Any

from pareto_wsn.decide.choosing import Wishes
from pareto_wsn.decide.comparison.merging import uphold
from pareto_wsn.decide.comparison.result import Comparison
from pareto_wsn.decide.front import Front
from pareto_wsn.files.atomic_writing import PathLike, check_writable, write_atomically
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.arguments import checked
from pareto_wsn.report.comparison_charts import attainment_chart, history_chart, history_rows
from pareto_wsn.report.embedding import render
from pareto_wsn.report.page_values import page_values


@checked
def write_report(
    front: Front,
    path: PathLike,
    *,
    comparison: Comparison | None = None,
    settings: NetworkSettings | None = None,
    budget: float | Decimal | None = None,
    max_sensors: int | None = None,
) -> None:
    """Write a page that needs no other file and no network. `settings` are those of the network analysis.

    With `budget` or `max_sensors`, it opens on the plan that `front.choose` gives, or says that none fits.
    """
    wishes = Wishes.from_dict({"budget": budget, "max_sensors": max_sensors})
    check_writable(path)
    compared = _comparison_values(front, comparison) if comparison and comparison.runs else None
    values = page_values(front, settings or NetworkSettings(), wishes)
    write_atomically(path, str(render("report.html", **values, compared=compared)))


def _comparison_values(front: Front, comparison: Comparison) -> dict[str, Any]:
    comparison.check_instance(front.instance)
    improvements = comparison.improvements(front)
    for found in improvements:
        uphold(front, found, "the comparison")
    attainment = {
        variant: attainment_chart(front, comparison, variant, width="container", height=220)
        for variant in comparison.variants
        if any(run.points for run in comparison.runs_of(variant))
    }
    timed = bool(history_rows(comparison))
    return {
        "comparison": comparison,
        "attainment": attainment,
        "history": history_chart(comparison, width="container", height=220) if timed else None,
        "improvements": improvements,
        "stale": comparison.is_stale(front),
    }
