"""Shares the supply among the nodes by soft maxima: first within each kind, then among the mixes."""

from pareto_wsn.exact.flows.kernels.state import Descent, Supply
from pareto_wsn.runtime.compiled import inlined, inner

RECENCY = 0.1  # the weight of the last step in a running mean
MIX_SOFTNESS = 0.25  # against that among nodes
LEAST_SCALE = 0.03  # of the best kind's
NODE_MEMORY, MIX_MEMORY, LEAK, GREATEST_BIAS = 0.04, 0.015, 0.015, 4.0
RATE_STEP = 4.0
SIZE, MERIT = range(2)


@inlined
def faded(exponent: float) -> float:
    """(1 + x/32)^32 stands in for exp(x)."""
    power = max(1 + exponent / 32, 0.25)
    for _ in range(5):
        power *= power
    return power


@inlined
def remembered(bias: float, lead: float) -> float:
    """A lasting lead adds up, so that a soft maximum ends up choosing as a hard one would."""
    return min(max(bias * (1 - LEAK) + lead, -GREATEST_BIAS), GREATEST_BIAS)


@inner
def share_kinds(supply: Supply, own: Descent, softness: float) -> None:
    """Each node's usage against others of its kind, and each kind's worth."""
    placed, greatest, totals = len(own.blend), 1e-12, own.totals
    for kind in range(placed):
        greatest = max(greatest, own.best[kind])
    for kind in range(placed + 1):
        own.scale[kind] = softness * (
            max(own.best[kind], LEAST_SCALE * greatest) if kind < placed else greatest
        )
        totals[SIZE, kind], totals[MERIT, kind] = 1e-30, 0
    for node in range(len(own.usage)):
        kind = supply.kind[node]
        lead = (own.merit[node] - own.best[kind]) / own.scale[kind]
        own.usage[node] = usage = faded(lead + own.bias[node] - GREATEST_BIAS) if kind < placed else 1.0
        totals[SIZE, kind] += usage * supply.size[node]
        totals[MERIT, kind] += usage * supply.size[node] * own.merit[node]
    for kind in range(placed + 1):
        own.worth[kind] = totals[MERIT, kind] / totals[SIZE, kind]
    for node in range(len(own.usage)):
        kind = supply.kind[node]
        lead = (own.merit[node] - own.worth[kind]) / own.scale[kind]
        own.bias[node] = remembered(own.bias[node], NODE_MEMORY * lead)


@inner
def blend_mixes(supply: Supply, own: Descent, softness: float) -> tuple[float, float]:
    """Gives what the blend gains, and its budget."""
    values, most, total, value, budget = own.values, 1e-12, 0.0, 1e-12, 1e-12
    for mix in range(len(values)):
        values[mix] = own.now.rate[0] * supply.budgets[mix]
        for kind in range(len(own.blend)):
            values[mix] += supply.mixes[mix, kind] * max(own.worth[kind], 0.0)
        most = max(most, values[mix])
    scale = most * softness * MIX_SOFTNESS
    for mix in range(len(values)):
        own.odds[mix] = faded((values[mix] - most) / scale + own.mix_bias[mix] - GREATEST_BIAS)
        total += own.odds[mix]
    for kind in range(len(own.blend)):
        own.blend[kind] = 0
    for mix in range(len(values)):
        share = own.odds[mix] / total
        own.mean_odds[mix] += RECENCY * (share - own.mean_odds[mix])
        value, budget = value + share * values[mix], budget + share * supply.budgets[mix]
        for kind in range(len(own.blend)):
            own.blend[kind] += share * supply.mixes[mix, kind]
    for mix in range(len(values)):
        own.mix_bias[mix] = remembered(own.mix_bias[mix], MIX_MEMORY * (values[mix] - value) / scale)
    return value, budget


@inner
def share_supply(supply: Supply, own: Descent, softness: float) -> tuple[float, float, float]:
    """Use as much of the blend as the heights ask. Gives what the whole blend gains, that, and the usage."""
    (value, budget), placed, totals = blend_mixes(supply, own, softness), len(own.blend), own.totals
    asked, spent, used = -totals[MERIT, placed], 1e-12, 1e-12
    for block in range(len(own.now.heights)):
        for lane in range(own.now.heights.shape[1]):
            asked += own.now.heights[block, lane]
    asked = max(asked, 0.3 * value)
    for node in range(len(own.usage)):
        kind = supply.kind[node]
        if kind < placed:
            own.usage[node] *= own.blend[kind] / totals[SIZE, kind]
            spent += own.usage[node] * supply.surcharge[node]
            own.usage[node] *= min(asked / value, 1e12)
        own.mean_usage[node] += RECENCY * (own.usage[node] - own.mean_usage[node])
        used += own.usage[node]
    if own.now.rate[0]:
        rate = own.now.rate[0] * (1 + RATE_STEP * softness * (spent - budget) / (spent + budget))
        own.now.rate[0] = min(max(rate, 1e-3 * asked / (spent + budget + 1)), asked)
    return value, asked, used
