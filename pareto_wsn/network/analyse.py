"""The whole analysis of one deployment."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any

from pareto_wsn.network import failures
from pareto_wsn.network.disjoint_routes import disjoint_routes
from pareto_wsn.network.failures import Estimate, Failure
from pareto_wsn.network.graph import Network
from pareto_wsn.network.overall_cost import OverallCost, overall_cost
from pareto_wsn.network.routing import Tree, routing_tree
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import Sensor


@dataclass(frozen=True, eq=False)
class Analysis:
    """Each part is computed when first asked for. Sensors are numbered in the order they were given."""

    network: Network
    settings: NetworkSettings

    @cached_property
    def least_energy_tree(self) -> Tree:
        return routing_tree(self.network, self.settings, "least-energy")

    @cached_property
    def fewest_hop_tree(self) -> Tree:
        return routing_tree(self.network, self.settings, "fewest-hop")

    @property
    def tree(self) -> Tree:
        """The tree of the settings' routing, on which lifetime and battery changes rest."""
        return self.fewest_hop_tree if self.settings.routing == "fewest-hop" else self.least_energy_tree

    @cached_property
    def best_lifetime_days(self) -> float | None:
        """The lifetime of the best possible routing; None if the LP solver fails."""
        from pareto_wsn.network.lifetime import best_lifetime_days  # loads HiGHS

        start = max(self.least_energy_tree, self.fewest_hop_tree, key=lambda tree: tree.lifetime_days)
        days = best_lifetime_days(self.network, self.settings, start)
        # Where a tree is the best routing, rounding can leave the LP a hair below it.
        return None if days is None else max(days, start.lifetime_days)

    @cached_property
    def disjoint_routes(self) -> tuple[int, ...]:
        """For each sensor, how many routes to the sink share no relay."""
        return disjoint_routes(self.network)

    @cached_property
    def failures(self) -> tuple[Failure, ...]:
        """For each sensor, what is lost when it alone fails."""
        return failures.single_failures(self.network)

    @property
    def worst_failure(self) -> Failure:
        return failures.worst_failure(self.failures)

    @property
    def expected_coverage(self) -> Estimate:
        """The share of targets still sensed when sensors fail at random."""
        return self._sampled[0]

    @property
    def expected_full_coverage(self) -> Estimate:
        """The share of targets that then keep all the coverage that they need."""
        return self._sampled[1]

    @cached_property
    def overall_cost(self) -> OverallCost:
        return overall_cost(self.network, self.settings, self.tree)

    @cached_property
    def _sampled(self) -> tuple[Estimate, Estimate]:
        return failures.expected_coverage(self.network, self.settings)

    def metrics(self, *, thorough: bool = True) -> dict[str, Any]:
        """The figures that a front's point stores. Without `thorough`, only those that are quick."""
        network, tree = self.network, self.tree
        used = Counter(sensor.type for sensor in network.sensors)
        quick = {
            "mix": {kind.name: used[kind.name] for kind in network.instance.types},
            "mean_degree": float(network.degrees.mean()),
            "mean_edge_length": float(network.lengths.mean()),
            "longest_link": float(network.lengths.max()),
            "max_hops": int(network.hops.max()),
            "mean_hops": float(network.hops[:-1].mean()),
            "cut_sensors": len(network.cut_sensors),
            "coverage_redundancy": float(network.coverage[network.demands > 0].mean()),
            "energy_per_round_joules": tree.energy_per_round,
            "max_load": max(tree.load),
            "lifetime_days": tree.lifetime_days,
            "worst_dark_targets": len(self.worst_failure.dark),
            "battery_changes": self.overall_cost.battery_changes,
            "overall_cost": float(self.overall_cost.total),
        }
        if not thorough:
            return quick
        return quick | {
            "min_disjoint_routes": min(self.disjoint_routes),
            "mean_disjoint_routes": fmean(self.disjoint_routes),
            "best_lifetime_days": self.best_lifetime_days,
            "expected_coverage": self.expected_coverage.mean,
            "expected_coverage_low": self.expected_coverage.low,
            "expected_coverage_high": self.expected_coverage.high,
        }

    def per_sensor(self) -> list[dict[str, Any]]:
        """A row for each sensor, ready for `pandas.DataFrame`. A `parent` of None is the sink."""
        network, tree, degrees = self.network, self.tree, self.network.degrees.tolist()
        return [
            {
                "sensor": node,
                **sensor.model_dump(include={"id", "x", "y", "type"}),
                "degree": degrees[node],
                "disjoint_routes": self.disjoint_routes[node],
                "parent": None if tree.parent[node] == network.sink else tree.parent[node],
                "hops": tree.hops[node],
                "load": tree.load[node],
                "energy_joules": tree.energy[node],
                "battery_days": tree.battery_days[node],
                "cuts_off": list(failure.cut_off),
                "dark_targets": list(failure.dark),
                "short_targets": list(failure.short),
            }
            for node, (sensor, failure) in enumerate(zip(network.sensors, self.failures, strict=True))
        ]


def analyse(
    instance: Instance, sensors: Sequence[Sensor], settings: NetworkSettings | None = None
) -> Analysis:
    """Judge sensors as a network. Raises InputError unless each has a known type and a route to the sink."""
    network = Network.of(instance, sensors)
    network.require_routes()
    return Analysis(network, settings or NetworkSettings())
