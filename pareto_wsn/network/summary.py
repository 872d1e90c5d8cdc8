"""The results of the network analysis, in words."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from pareto_wsn.network.analyse import Analysis
from pareto_wsn.network.failures import Estimate
from pareto_wsn.network.graph import Network
from pareto_wsn.network.overall_cost import RANKING_NOTE
from pareto_wsn.problem.amounts import cost_text
from pareto_wsn.problem.faults import listed
from pareto_wsn.problem.record import plain
from pareto_wsn.problem.sensor import label
from pareto_wsn.problem.wording import counted, route_end

MOST_NAMED = 5
MOST_UNCOVERED = 20


def sections(analysis: Analysis) -> dict[str, list[str]]:
    """Headings, each with its lines."""
    parts = {
        "Coverage": [*uncovered_lines(analysis.network)],
        "Topology": [*_topology(analysis)],
        "Routing and energy": [*_energy(analysis)],
        "Failures": [*_failures(analysis)],
        "Overall cost": [*_costs(analysis)],
    }
    return {heading: lines for heading, lines in parts.items() if lines}


def uncovered_lines(network: Network) -> Iterator[str]:
    """A feasible plan has none unless there is a cover share."""
    instance, uncovered = network.instance, network.uncovered
    if instance.cover_share is not None:
        share = math.floor(round(network.covered_share * 1000, 9)) / 10
        asked = plain(instance.cover_share * 100)
        yield f"Covered: {share:g}% of the targets by weight, where {asked:f}% is asked"
    if uncovered:
        named = listed((label(instance.targets[target]) for target in uncovered), most=MOST_UNCOVERED)
        yield f"{counted(len(uncovered), 'target')} left uncovered: {named}"


def figure(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= value < 1e12 else f"{value:.4g}"


def _topology(analysis: Analysis) -> Iterator[str]:
    network, metrics = analysis.network, analysis.metrics()
    shown = {key: figure(value) for key, value in metrics.items() if isinstance(value, int | float)}
    yield "Bought: " + (
        ", ".join(f"{count} {name}" for name, count in metrics["mix"].items() if count) or "none"
    )
    if installed := Counter(sensor.type for sensor in network.sensors[network.bought :]):
        yield "Installed already: " + ", ".join(f"{count} {name}" for name, count in installed.items())
    routes = f"Disjoint routes to {route_end(network.instance)}"
    for line in (
        "Mean degree: {mean_degree}",
        "Link length: mean {mean_edge_length}, longest {longest_link}",
        "Hops on shortest routes: mean {mean_hops}, most {max_hops}",
        routes + ": mean {mean_disjoint_routes}, fewest {min_disjoint_routes}",
        "Sensors per target: {coverage_redundancy}",
    ):
        with suppress(KeyError):  # the network has no such figure
            yield line.format_map(shown)


def _energy(analysis: Analysis) -> Iterator[str]:
    settings, network = analysis.settings, analysis.network
    if analysis.tree.lifetime_days is None:
        yield (
            "No sensor runs on a battery."
            if network.has_lengths
            else "Left out: some links have no distance."
        )
        return
    yield (
        f"A round is a packet of {counted(settings.packet_bits, 'bit')} from each sensor, every "
        f"{figure(settings.interval_seconds)} s. A battery holds {figure(settings.battery_joules)} J. "
        f"A map unit is {figure(settings.metres_per_unit)} m."
    )
    for tree in (analysis.least_energy_tree, analysis.fewest_hop_tree):
        if (first := tree.bottleneck) is not None:
            over = max(tree.hops) > (network.instance.max_hops or math.inf)
            yield (
                f"{tree.routing.capitalize()} tree: {figure(math.fsum(tree.energy) * 1000)} mJ a round, "
                f"lifetime {figure(tree.battery_days[first])} days{'; it breaks max_hops' * over}"
            )
            load = counted(tree.load[first], "packet")
            yield f"  Bottleneck: {network.name(first)}, sending {load} a round"
    best = analysis.best_lifetime_days
    days = "unknown, as the solver failed" if best is None else f"{figure(best)} days"
    yield f"Best lifetime of any routing: {days}"


def _failures(analysis: Analysis) -> Iterator[str]:
    network, worst = analysis.network, analysis.worst_failure
    cuts = sorted(network.cut_off.items(), key=lambda cut: -len(cut[1]))
    yield f"Cut sensors: {len(cuts)}"
    for sensor, behind in cuts[:MOST_NAMED]:
        yield f"  {_capital(network.name(sensor))} cuts off {counted(len(behind), 'sensor')}"
    if len(cuts) > MOST_NAMED:
        yield f"  and {len(cuts) - MOST_NAMED} more"
    several = network.demands.max() > 1
    if worst and worst.short:
        dark = f"{len(worst.dark):,} of {counted(int((network.demands > 0).sum()), 'target')} dark"
        short = f", and {len(worst.short):,} short of coverage" if several else ""
        yield f"Worst single failure: {network.name(worst.sensor)} leaves {dark}{short}"
    else:
        yield "No single failure leaves a target short of coverage"
    chance = f"{analysis.settings.failure_probability * 100:g}%"
    yield f"Expected coverage if each sensor fails with chance {chance}: {_share(analysis.expected_coverage)}"
    if several:
        yield f"  With all the coverage that they need: {_share(analysis.expected_full_coverage)}"


def _costs(analysis: Analysis) -> Iterator[str]:
    cost, settings, network = analysis.overall_cost, analysis.settings, analysis.network
    total, hardware, installation, batteries = (
        cost_text(amount, network.instance)
        for amount in (cost.total, cost.hardware, cost.installation, cost.batteries)
    )
    if network.has_lengths:
        yield (
            f"{total} over {settings.horizon_years:g} year{'s' * (settings.horizon_years != 1)}: "
            f"hardware {hardware}, installation {installation}, and {batteries} for "
            f"{counted(cost.battery_changes, 'battery change')} on the {analysis.tree.routing} tree"
        )
    else:
        yield f"{total} before battery changes: hardware {hardware}, and installation {installation}"
    yield RANKING_NOTE


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _share(estimate: Estimate) -> str:
    return f"{estimate.mean:.1%} (95% interval {estimate.low:.1%} to {estimate.high:.1%})"
