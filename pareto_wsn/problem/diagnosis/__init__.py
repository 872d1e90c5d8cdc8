"""Why an instance has no deployment, in the user's terms."""

from pareto_wsn.problem.diagnosis.causes import diagnose, why_infeasible
from pareto_wsn.problem.diagnosis.reason import Reason

__all__ = ["Reason", "diagnose", "why_infeasible"]
