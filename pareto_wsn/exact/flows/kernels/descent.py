"""Tunes the weights, so that the nodes gain little against the heights. It proves nothing.

Each step shares the supply among the nodes by a soft maximum of their gains, and sends flow along their best
arcs. A node's progress rises where more flow leaves than enters, and a height rises while its terminal gets
less than one unit.
"""

import numpy as np

from pareto_wsn.exact.flows.kernels.gains import list_slots, within
from pareto_wsn.exact.flows.kernels.pricing import price_nodes
from pareto_wsn.exact.flows.kernels.sharing import RECENCY, faded, share_kinds, share_supply
from pareto_wsn.exact.flows.kernels.state import POOL, Descent, Network, Pace, Supply
from pareto_wsn.exact.flows.kernels.vectors import (
    VECTOR_WIDTH,
    greater,
    lesser,
    load,
    minus,
    plus,
    repeated,
    store,
    times,
)
from pareto_wsn.runtime.compiled import inner, kernel

INERTIA = 0.85
PARENT_SOFTNESS = 0.33  # against that among nodes
IDLE = 0.2  # of the mean usage counts as every node's traffic
NEGLIGIBLE = 0.1  # of that
LEAST_HEIGHT = 0.002  # of the mean: a height of zero could never grow
GREATEST_HEIGHT = 100.0
GREATEST_REACH = 2.0  # times what a node in use gains
TINY = 1e-18  # keeps what decays clear of the slow subnormal numbers


@kernel
def descend(
    network: Network, supply: Supply, own: Descent, start: Pace, end: Pace, done: int, steps: int
) -> float:
    """Take `steps` more. Gives about how many times the supply's gains exceed what the heights ask."""
    ratio = idle = 0.0
    for step in range(steps):
        late = step / steps
        softness = start.softness * (end.softness / start.softness) ** late
        price_nodes(network, supply, own, done + step, idle)
        share_kinds(supply, own, softness)
        value, asked, used = share_supply(supply, own, softness)
        ratio += (value / asked - ratio) * max(0.2, 1 / (step + 1))
        idle = IDLE * used / len(own.usage)
        set_ramps(own, start.ramp * (end.ramp / start.ramp) ** late, GREATEST_REACH * asked / used)
        send_flow(network, supply, own, idle)
        move_heights(own, start.height_step * (end.height_step / start.height_step) ** late, asked)
        move_progress(
            network, own, start.progress_step * (end.progress_step / start.progress_step) ** late, idle
        )
    return ratio


@inner
def set_ramps(own: Descent, ramp: float, greatest_reach: float) -> None:
    for block in range(len(own.reach)):
        for lane in range(VECTOR_WIDTH):
            height = own.now.heights[block, lane]
            own.reach[block, lane] = height / (1 + height / greatest_reach)
            own.steepness[block, lane] = 1 / (ramp * own.reach[block, lane] + TINY)


@inner
def send_flow(network: Network, supply: Supply, own: Descent, idle: float) -> None:
    """An arc in use carries flow for each terminal that it climbs towards."""
    progress, pull, climbed, block, gains = own.now.progress, own.pull, own.climbed, network.block, own.gains
    zero, one = repeated(np.float32(0)), repeated(np.float32(1))
    for node in range(len(own.usage)):
        if own.usage[node] < NEGLIGIBLE * idle:
            continue
        count = list_slots(progress, network.first[node], network.first[node + 1], own.listed)
        scale, total = own.scale[supply.kind[node]] * supply.size[node] * PARENT_SOFTNESS, 0.0
        most = max(gains[node, 0], gains[node, 1], gains[node, 2], gains[node, 3])
        for place in range(POOL):
            total += faded((gains[node, place] - most) / scale)
        for place in range(POOL):
            usage, tail = (
                own.usage[node] * faded((gains[node, place] - most) / scale) / total,
                own.pool[node, place],
            )
            if usage < NEGLIGIBLE * idle:
                continue
            own.traffic[node] += usage
            own.traffic[tail] += usage
            width = repeated(np.float32(usage))
            for index in range(count):
                here = own.listed[index]
                at = block[here]
                there = network.slot[tail, at]
                rise = greater(minus(load(progress, here, 0), load(progress, there, 0)), zero)
                flow = times(width, lesser(times(rise, load(own.steepness, at, 0)), one))
                store(pull, there, 0, plus(load(pull, there, 0), flow))
                store(pull, here, 0, minus(load(pull, here, 0), flow))
                store(climbed, at, 0, plus(load(climbed, at, 0), times(flow, rise)))


@inner
def move_heights(own: Descent, step: float, asked: float) -> None:
    """They are also scaled, so that what they ask of the supply stays near 1."""
    heights = own.now.heights
    for block in range(len(heights)):
        for lane in range(VECTOR_WIDTH):
            height = heights[block, lane]
            if height > 0:
                served = own.climbed[block, lane] / height
                change = 2 * step * (1 - served) / (1 + served) * own.reach[block, lane] / height
                change += INERTIA * own.height_momentum[block, lane]
                own.height_momentum[block, lane], own.climbed[block, lane] = change, 0
                grown = height * (1 + change if change > 0 else 1 / (1 - change)) / asked
                heights[block, lane] = min(max(grown, LEAST_HEIGHT / heights.size), GREATEST_HEIGHT)
                own.growth[block, lane] = heights[block, lane] / height
                own.mean.heights[block, lane] += RECENCY * (
                    heights[block, lane] - own.mean.heights[block, lane]
                )
    own.now.rate[0] /= asked
    own.mean.rate[0] += RECENCY * (own.now.rate[0] - own.mean.rate[0])


@inner
def move_progress(network: Network, own: Descent, step: float, idle: float) -> None:
    """A node that has little traffic moves as fast as one that has much."""
    progress, mean = own.now.progress, own.mean.progress
    zero, tiny = repeated(np.float32(0)), repeated(np.float32(TINY))
    inertia, recency = repeated(np.float32(INERTIA)), repeated(np.float32(RECENCY))
    for node in range(len(own.usage)):
        pace = repeated(np.float32(step / (own.traffic[node] + idle)))
        own.traffic[node] = 0
        for here in range(network.first[node], network.first[node + 1]):
            at = network.block[here]
            move = plus(times(inertia, load(own.momentum, here, 0)), times(pace, load(own.pull, here, 0)))
            new = plus(
                times(load(progress, here, 0), load(own.growth, at, 0)), times(move, load(own.reach, at, 0))
            )
            new, old = within(new, network.members[here], load(own.now.heights, at, 0)), load(mean, here, 0)
            store(own.momentum, here, 0, plus(move, tiny))
            store(own.pull, here, 0, zero)
            store(progress, here, 0, new)
            store(mean, here, 0, plus(plus(old, tiny), times(recency, minus(new, old))))
