"""The interactive part of a page: one front's answer, staircase, plans and metrics."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any

from markupsafe import Markup

from pareto_wsn.decide.front import Front
from pareto_wsn.network.overall_cost import RANKING_NOTE
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.diagnosis import diagnose
from pareto_wsn.report import maps, wording
from pareto_wsn.report.embedding import render
from pareto_wsn.report.map_rows import MOST_LINKS
from pareto_wsn.report.metric_charts import METRICS
from pareto_wsn.report.page_data import page_data
from pareto_wsn.report.plans import plans_of


def explorer(front: Front, settings: NetworkSettings | None = None) -> Markup:
    settings = settings or NetworkSettings()
    plans = plans_of(front, settings)
    reasons = diagnose(front.instance) if front.status == "infeasible" else ()
    return render(
        "explorer.html",
        **template_values(front),
        plans=plans,
        reasons=reasons,
        settings=settings,
        data=page_data(front, plans, reasons),
        slider=_slider(front) if plans else None,
        metrics=METRICS,
        ranking_note=RANKING_NOTE,
        most_links=MOST_LINKS,
        maps=maps,
    )


def template_values(front: Front) -> dict[str, Any]:
    """What every template about a front draws on."""
    instance = front.instance
    unit = wording.length_unit(instance)
    return {
        "front": front,
        "instance": instance,
        "words": wording,
        "money": wording.MoneyFormat.of(instance),
        "unit": f" {unit}" if unit else "",
        "symbols": maps.type_symbols(instance),
    }


def _slider(front: Front) -> dict[str, str]:
    """Round steps, from just under the cheapest plan to just over the dearest."""
    dearest, cheapest = front.points[0].cost, front.points[-1].cost
    step = Decimal(1).scaleb(((dearest - cheapest) or dearest or Decimal(100)).adjusted() - 2)
    low = max((cheapest / step).to_integral_value(ROUND_FLOOR) - 10, Decimal(0)) * step
    high = ((dearest / step).to_integral_value(ROUND_CEILING) + 10) * step
    return {"min": f"{low:f}", "max": f"{high:f}", "step": f"{step:f}"}
