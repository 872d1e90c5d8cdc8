"""A deployment's figures in one flat dict: what a front's point stores."""

from collections.abc import Sequence
from typing import Any

from pareto_wsn.network.analyse import analyse
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import Sensor

LABELS = {
    "mix": "Sensors of each type",
    "mean_degree": "Mean degree",
    "mean_edge_length": "Mean link length",
    "longest_link": "Longest link",
    "max_hops": "Most hops",
    "mean_hops": "Mean hops",
    "cut_sensors": "Cut sensors",
    "coverage_redundancy": "Sensors per target",
    "energy_per_round_joules": "Energy per round (J)",
    "max_load": "Largest load (packets)",
    "lifetime_days": "Lifetime (days)",
    "worst_dark_targets": "Dark targets, worst failure",
    "battery_changes": "Battery changes",
    "overall_cost": "Overall cost",
}
SHARE_LABELS = {"uncovered_targets": "Uncovered targets", "covered_share": "Covered share"}
THOROUGH_LABELS = {
    "min_disjoint_routes": "Fewest disjoint routes",
    "mean_disjoint_routes": "Mean disjoint routes",
    "best_lifetime_days": "Best possible lifetime (days)",
    "expected_coverage": "Expected coverage",
    "expected_coverage_low": "Expected coverage, 95% low",
    "expected_coverage_high": "Expected coverage, 95% high",
}


def point_metrics(
    instance: Instance,
    sensors: Sequence[Sensor],
    settings: NetworkSettings | None = None,
    *,
    thorough: bool = False,
) -> dict[str, Any]:
    """The keys of LABELS, and if `thorough` those of THOROUGH_LABELS, which take some ten times longer.

    A cover share adds those of SHARE_LABELS. Figures that the network does not have are left out.
    """
    return analyse(instance, sensors, settings).metrics(thorough=thorough)
