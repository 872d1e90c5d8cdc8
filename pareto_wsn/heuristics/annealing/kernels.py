"""The annealer's compiled moves.

A move lifts one sensor and puts it, with some noise, where it covers most weight and leaves the network least
split. Targets that stay uncovered gain weight, which drives the walk out of local optima.
"""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.slots import any_wanted, draw, gain, nth, toggle
from pareto_wsn.heuristics.annealing.splits import find_groups, missed, split_with, split_without
from pareto_wsn.heuristics.annealing.state import EMPTY, NOISES, SLOTS, FlatGraph, Schedule, Walk
from pareto_wsn.runtime.compiled import ONE, bit_mask, inner, kernel, lowest, popcount

INSERT_ODDS = 8  # one move in so many tries a further sensor
RELAY_ODDS = 8
RELAY_OPTIONS = 128


@inner
def best_move(
    graph: FlatGraph, walk: Walk, slot: int, others: np.uint64, costs: NDArray, heat: float, split: float
) -> int:
    """What the slot should hold next. With no costs, it keeps its type."""
    n_types, lifted = len(walk.stock), walk.placed[slot]
    n_groups = find_groups(walk, others)
    for word in range(len(walk.wanted)):
        walk.wanted[word] = walk.short[word]
    kind, noise = draw(walk, n_types), draw(walk, NOISES)
    best, best_score = EMPTY, heat * graph.noise[noise] - split * split_without(walk, n_groups)
    if lifted != EMPTY:
        for block in range(graph.block_start[lifted], graph.block_start[lifted + 1]):
            word = graph.block_word[block]
            walk.wanted[word] |= walk.tight[word] & graph.block_bits[block]
        score = gain(graph, walk, lifted) - split * split_with(graph, walk, lifted, n_groups)
        score += heat * graph.noise[draw(walk, NOISES)] - (costs[lifted % n_types] if len(costs) else 0.0)
        if not len(costs) or score > best_score:
            best, best_score = lifted, score
        if not len(costs) or draw(walk, 2):
            kind = lifted % n_types
    if walk.stock[kind] <= 0 and (lifted == EMPTY or lifted % n_types != kind):
        return best
    target = any_wanted(walk)
    if lifted != EMPTY and (target == EMPTY or not draw(walk, RELAY_ODDS)):
        # A relay covers nothing that it could be sought by, so look among what a neighbour links.
        anchor = walk.placed[nth(others, draw(walk, popcount(others)))] if draw(walk, 2) else lifted
        anchor = lifted if anchor == EMPTY else anchor
        options, first, last = graph.links, graph.link_start[anchor], graph.link_start[anchor + 1]
        first += draw(walk, max(1, last - first - RELAY_OPTIONS + 1))
        last = min(last, first + RELAY_OPTIONS)
    elif target != EMPTY:
        options, row = graph.coverers, target * n_types + kind
        first, last = graph.coverer_start[row], graph.coverer_start[row + 1]
    else:
        return best
    cost = costs[kind] if len(costs) else 0.0
    for entry in range(first, last):
        option = options[np.uint64(entry)]
        score = gain(graph, walk, option) - cost + heat * graph.noise[(noise + entry + 1) % NOISES]
        if score <= best_score or score - split * missed(walk, option, n_groups) <= best_score:
            continue
        score -= split * split_with(graph, walk, option, n_groups)
        site = option // n_types
        free = not walk.taken[site] or (lifted != EMPTY and site == lifted // n_types)
        if score > best_score and free and option % n_types == kind and option != lifted:
            best, best_score = option, score
    return best


@inner
def take_note(graph: FlatGraph, walk: Walk, used: np.uint64, fewest_faults: int) -> tuple[int, int]:
    """Record the state if it is a best one. Gives its faults and its components."""
    n_groups = find_groups(walk, used)
    faults = 3 * (n_groups - 1)
    for word in range(len(walk.short)):
        faults += popcount(walk.short[word])
    if faults < fewest_faults:
        for slot in range(SLOTS):
            walk.closest[slot] = walk.placed[slot]
    if not faults:
        count = price = 0
        for slot in range(SLOTS):
            if walk.placed[slot] != EMPTY:
                count += 1
                price += graph.prices[walk.placed[slot]]
        if price <= walk.best_price[count]:
            walk.best_price[count] = price
            for slot in range(SLOTS):
                walk.best[count, slot] = walk.placed[slot]
    return faults, n_groups


@kernel
def anneal(
    graph: FlatGraph,
    walk: Walk,
    start: NDArray,
    n_far: int,
    n_held: int,
    costs: NDArray,
    schedule: Schedule,
    moves: int,
) -> int:
    """Walk from the placements `start`, of which the first `n_held` stay, and give the fewest faults met.

    With a cost for each type, sensors come, go and change type. With none, the mix stays as it is and the
    walk ends at the first feasible state.
    """
    used, fixed = bit_mask(n_far) - ONE, bit_mask(n_far + n_held) - ONE
    for index in range(len(start)):
        toggle(graph, walk, n_far + index, start[index], np.int64(1))
        used |= bit_mask(n_far + index)
    fewest_faults, n_groups = take_note(graph, walk, used, np.int64(1 << 40))
    split, sweep = schedule.split, max(len(start) - n_held, 4)
    for move in range(moves):
        movable = used & ~fixed
        if not len(costs) and not (fewest_faults and movable):
            break
        if len(costs) and ~used and (not movable or not draw(walk, INSERT_ODDS)):
            slot = lowest(~used)
        else:
            slot = nth(movable, draw(walk, popcount(movable)))
        before = walk.placed[slot]
        after = best_move(graph, walk, slot, used & ~bit_mask(slot), costs, schedule.temperature, split)
        if after != before:
            if before != EMPTY:
                toggle(graph, walk, slot, before, np.int64(-1))
                used &= ~bit_mask(slot)
            if after != EMPTY:
                toggle(graph, walk, slot, after, np.int64(1))
                used |= bit_mask(slot)
            faults, n_groups = take_note(graph, walk, used, fewest_faults)
            fewest_faults = min(fewest_faults, faults)
        if move % sweep == 0:
            split += (
                schedule.split * schedule.growth * (n_groups > 1) - (split - schedule.split) * schedule.decay
            )
            reweigh(walk, schedule)
    return fewest_faults


@inner
def reweigh(walk: Walk, schedule: Schedule) -> None:
    decay = np.float32(schedule.decay)
    for target in range(len(walk.weight)):
        walk.weight[target] += decay * (np.float32(1) - walk.weight[target])
    for word in range(len(walk.short)):
        targets = walk.short[word]
        while targets:
            walk.weight[word * 64 + lowest(targets)] += schedule.growth
            targets &= targets - ONE
