"""Exact cost/count fronts for wireless sensor networks.

The names below are the whole public API. Each is imported on first use, so the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pareto_wsn.decide.choosing import NoFitError as NoFitError
    from pareto_wsn.decide.comparison.compare import compare as compare
    from pareto_wsn.decide.comparison.merging import merge as merge
    from pareto_wsn.decide.comparison.result import Comparison as Comparison
    from pareto_wsn.errors import InputError as InputError
    from pareto_wsn.errors import ProofError as ProofError
    from pareto_wsn.exact.milp.models import build_model as build_model
    from pareto_wsn.files.comparison import read_comparison as read_comparison
    from pareto_wsn.files.comparison import write_comparison as write_comparison
    from pareto_wsn.files.front import read_front as read_front
    from pareto_wsn.files.front import write_front as write_front
    from pareto_wsn.files.instance.reading import make_instance as make_instance
    from pareto_wsn.files.instance.reading import read_instance as read_instance
    from pareto_wsn.files.plan.writing import read_plan as read_plan
    from pareto_wsn.files.plan.writing import write_plan as write_plan
    from pareto_wsn.network.analyse import analyse as analyse
    from pareto_wsn.network.hardening import harden as harden
    from pareto_wsn.network.settings import NetworkSettings as NetworkSettings
    from pareto_wsn.problem.deployment import Sensor as Sensor
    from pareto_wsn.problem.diagnosis import diagnose as diagnose
    from pareto_wsn.problem.front import Front as Front
    from pareto_wsn.problem.front import Point as Point
    from pareto_wsn.problem.generator import generate as generate
    from pareto_wsn.problem.instance import Instance as Instance
    from pareto_wsn.problem.notes import InputNote as InputNote
    from pareto_wsn.problem.verifier import verify as verify
    from pareto_wsn.report.charts import comparison_chart as comparison_chart
    from pareto_wsn.report.charts import front_chart as front_chart
    from pareto_wsn.report.charts import metrics_chart as metrics_chart
    from pareto_wsn.report.charts import topology_chart as topology_chart
    from pareto_wsn.report.writing import write_report as write_report
    from pareto_wsn.solving.solve import solve as solve
    from pareto_wsn.study.running import run_study as run_study
    from pareto_wsn.study.table import read_study as read_study

_HOMES = {
    "Comparison": "decide.comparison.result",
    "Front": "problem.front",
    "InputError": "errors",
    "InputNote": "problem.notes",
    "Instance": "problem.instance",
    "NetworkSettings": "network.settings",
    "NoFitError": "decide.choosing",
    "Point": "problem.front",
    "ProofError": "errors",
    "Sensor": "problem.deployment",
    "analyse": "network.analyse",
    "build_model": "exact.milp.models",
    "compare": "decide.comparison.compare",
    "comparison_chart": "report.charts",
    "diagnose": "problem.diagnosis",
    "front_chart": "report.charts",
    "generate": "problem.generator",
    "harden": "network.hardening",
    "make_instance": "files.instance.reading",
    "merge": "decide.comparison.merging",
    "metrics_chart": "report.charts",
    "read_comparison": "files.comparison",
    "read_front": "files.front",
    "read_instance": "files.instance.reading",
    "read_plan": "files.plan.writing",
    "read_study": "study.table",
    "run_study": "study.running",
    "solve": "solving.solve",
    "topology_chart": "report.charts",
    "verify": "problem.verifier",
    "write_comparison": "files.comparison",
    "write_front": "files.front",
    "write_plan": "files.plan.writing",
    "write_report": "report.writing",
}

__version__ = "0.1.0"
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
