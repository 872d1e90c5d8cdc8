"""What a deployment costs to buy, install and keep running."""

import math
from dataclasses import dataclass
from decimal import Decimal, localcontext

from pareto_wsn.network.graph import Network
from pareto_wsn.network.radio import DAYS_PER_YEAR
from pareto_wsn.network.routing import Tree, routing_tree
from pareto_wsn.network.settings import NetworkSettings
from pareto_wsn.problem.deployment import cost_of
from pareto_wsn.problem.record import plain

RANKING_NOTE = "Overall cost ranks the front's points. It is not a third objective, and was not optimised."
ROUNDING = 1 - 1e-12


@dataclass(frozen=True)
class OverallCost:
    """Amounts are in the instance's money, and exact. With no lengths of links, no battery is counted."""

    hardware: Decimal
    installation: Decimal
    battery_changes: int
    batteries: Decimal
    total: Decimal


def overall_cost(
    network: Network, settings: NetworkSettings | None = None, tree: Tree | None = None
) -> OverallCost:
    """Batteries drain as in `tree`, by default that of the settings' routing, and are changed when empty."""
    settings = settings or NetworkSettings()
    tree = tree or routing_tree(network, settings)
    horizon = settings.horizon_years * DAYS_PER_YEAR
    # The first battery comes with the sensor, and one that dies just as the horizon ends is not changed.
    changes = sum(max(math.ceil(horizon / days * ROUNDING) - 1, 0) for days in tree.battery_days)
    hardware = cost_of(network.instance, network.sensors[: network.bought])
    with localcontext(prec=500):
        installation = plain(network.bought * settings.installation_cost)
        batteries = plain(changes * settings.battery_change_cost)
        return OverallCost(
            hardware, installation, changes, batteries, plain(hardware + installation + batteries)
        )
