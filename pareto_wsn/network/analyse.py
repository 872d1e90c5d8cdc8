"""The whole analysis of one deployment."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.network import failures
from pareto_wsn.network.disjoint_routes import disjoint_routes
from pareto_wsn.network.failures import Estimate, Failure
from pareto_wsn.network.graph import Network
from pareto_wsn.network.overall_cost import OverallCost, overall_cost
from pareto_wsn.network.routing import Tree, routing_tree
from pareto_wsn.network.settings import NetworkSettings, Routing
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import Sensor


@dataclass(frozen=True, eq=False)
class Analysis:
    """Each part is computed when first asked for. Sensors are numbered as given, then those installed."""

    network: Network
    settings: NetworkSettings

    @cached_property
    def least_energy_tree(self) -> Tree:
        return self._tree_of("least-energy")

    @cached_property
    def fewest_hop_tree(self) -> Tree:
        return self._tree_of("fewest-hop")

    @cached_property
    def tree(self) -> Tree:
        """The tree of the settings' routing, on which lifetime and battery changes rest."""
        return routing_tree(self.network, self.settings)

    def _tree_of(self, routing: Routing) -> Tree:
        return (
            self.tree if self.tree.routing == routing else routing_tree(self.network, self.settings, routing)
        )

    @cached_property
    def best_lifetime_days(self) -> float | None:
        """The lifetime of the best possible routing; None if no tree has one, or the LP solver fails."""
        from pareto_wsn.network.lifetime import best_lifetime_days  # loads HiGHS

        start = max(self.least_energy_tree, self.fewest_hop_tree, key=lambda tree: tree.lifetime_days or 0)
        if start.lifetime_days is None:
            return None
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
    def worst_failure(self) -> Failure | None:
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
        network, tree, worst, cost = self.network, self.tree, self.worst_failure, self.overall_cost
        used = Counter(sensor.type for sensor in network.sensors[: network.bought])
        known = network.has_lengths
        lengths = network.lengths if known else network.lengths[:0]
        figures = {
            "mix": {kind.name: used[kind.name] for kind in network.instance.types},
            "mean_degree": _mean(network.degrees),
            "mean_edge_length": _mean(lengths),
            "longest_link": float(lengths.max()) if len(lengths) else None,
            "max_hops": int(network.hops.max()),
            "mean_hops": _mean(network.hops[:-1]),
            "cut_sensors": len(network.cut_sensors),
            "coverage_redundancy": _mean(network.coverage[network.demands > 0]),
            "energy_per_round_joules": tree.energy_per_round,
            "max_load": int(np.array(tree.load)[~network.gateway[:-1]].max(initial=0)),
            "lifetime_days": tree.lifetime_days,
            "worst_dark_targets": len(worst.dark) if worst else 0,
            "battery_changes": cost.battery_changes if known else None,
            "overall_cost": float(cost.total) if known or not self.settings.battery_change_cost else None,
        }
        if network.instance.cover_share is not None:
            figures |= {"uncovered_targets": len(network.uncovered), "covered_share": network.covered_share}
        if thorough:
            figures |= {
                "min_disjoint_routes": min(self.disjoint_routes, default=None),
                "mean_disjoint_routes": _mean(np.array(self.disjoint_routes)),
                "best_lifetime_days": self.best_lifetime_days,
                "expected_coverage": self.expected_coverage.mean,
                "expected_coverage_low": self.expected_coverage.low,
                "expected_coverage_high": self.expected_coverage.high,
            }
        # A lifetime that exists but was not found stays, as None.
        unsolved = "best_lifetime_days" if tree.lifetime_days else None
        return {key: value for key, value in figures.items() if value is not None or key == unsolved}

    def per_sensor(self) -> list[dict[str, Any]]:
        """A row for each sensor, ready for `pandas.DataFrame`. A `parent` of None is a sink or a backhaul."""
        network, tree, degrees = self.network, self.tree, self.network.degrees.tolist()
        described, rows = network.instance.format > 1, []
        for node, (sensor, failure) in enumerate(zip(network.sensors, self.failures, strict=True)):
            row = {
                "sensor": node,
                **sensor.model_dump(include={"id", "x", "y", "type"}),
                "degree": degrees[node],
                "disjoint_routes": self.disjoint_routes[node],
                "parent": None if tree.parent[node] == network.sink else tree.parent[node],
                "hops": tree.hops[node],
                "load": tree.load[node],
            }
            if network.has_lengths:
                days = None if network.gateway[node] else tree.battery_days[node]
                row |= {"energy_joules": tree.energy[node], "battery_days": days}
            row |= {
                "cuts_off": list(failure.cut_off),
                "dark_targets": list(failure.dark),
                "short_targets": list(failure.short),
            }
            if described:
                sink = int(network.sink_of[node]) if row["hops"] == 1 and row["parent"] is None else None
                row |= {"sink": sink, "installed": node >= network.bought, "floor": sensor.floor or 0}
            rows.append(row)
        return rows


def _mean(values: NDArray) -> float | None:
    return float(values.mean()) if len(values) else None


@checked
def analyse(
    instance: Instance, sensors: Sequence[Sensor], settings: NetworkSettings | None = None
) -> Analysis:
    """Judge the sensors bought, and those installed. Raises InputError unless each has a type and a route."""
    network = Network.of(instance, tuple(sensors))
    network.require_routes()
    return Analysis(network, settings or NetworkSettings())
