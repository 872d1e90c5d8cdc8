"""What the report's templates draw on."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any

from pareto_wsn.decide.choosing import Wishes
from pareto_wsn.decide.front import Front
from pareto_wsn.network.overall_cost import RANKING_NOTE
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.amounts import gap_text
from pareto_wsn.problem.diagnosis import why_infeasible
from pareto_wsn.problem.notes import note
from pareto_wsn.report import symbols, wording
from pareto_wsn.report.ground import Ground
from pareto_wsn.report.metric_charts import metrics_of
from pareto_wsn.report.page_data import page_data
from pareto_wsn.report.plans import plans_of, safer_plans
from pareto_wsn.report.recommendation import Recommendation


def page_values(front: Front, settings: NetworkSettings, wishes: Wishes) -> dict[str, Any]:
    instance, plans = front.instance, plans_of(front, settings)
    ground = Ground(instance, why_infeasible(front) if front.status == "infeasible" else ())
    if not ground.shows_backgrounds():
        note("background: does not show on the map; it must be in the same coordinates as the sites")
    answer = Recommendation.of(front, wishes) if plans else None
    return {
        "front": front,
        "instance": instance,
        "ground": ground,
        "plans": plans,
        "safer": safer_plans(front, plans),
        "answer": answer,
        "settings": settings,
        "data": page_data(front, ground, plans, answer),
        "slider": _slider(front) if plans else None,
        "metrics": metrics_of(plans),
        "ranking_note": RANKING_NOTE,
        "words": wording,
        "gap_text": gap_text,
        "money": wording.MoneyFormat.of(instance),
        "unit": f" {ground.unit}" if ground.unit else "",
        "symbols": symbols.type_symbols(instance),
        "type_role": symbols.type_role,
    }


def _slider(front: Front) -> dict[str, str]:
    """Round steps, from just under the cheapest plan to just over the dearest."""
    dearest, cheapest = front.points[0].cost, front.points[-1].cost
    step = Decimal(1).scaleb(((dearest - cheapest) or dearest or Decimal(100)).adjusted() - 2)
    low = max((cheapest / step).to_integral_value(ROUND_FLOOR) - 10, Decimal(0)) * step
    high = ((dearest / step).to_integral_value(ROUND_CEILING) + 10) * step
    return {"min": f"{low:f}", "max": f"{high:f}", "step": f"{step:f}"}
