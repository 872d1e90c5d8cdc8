"""The weighting search's compiled walk, after Gao, Yao, Weise and Li's search for set covers (2015).

It stays just under a budget. Above it, the sensor leaves that loses least weight for its cost. Under it, a
random fault is mended by what gains most for its cost, and every fault gains weight.
"""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.annealing.slots import any_wanted, draw, nth, toggle
from pareto_wsn.heuristics.annealing.state import EMPTY, SLOTS, FlatGraph, Walk
from pareto_wsn.heuristics.weighting.choices import best_coverer, least_loss
from pareto_wsn.heuristics.weighting.paths import cheapest_path
from pareto_wsn.heuristics.weighting.routes import route_faults
from pareto_wsn.heuristics.weighting.state import Aim, Paths, Progress, Window
from pareto_wsn.runtime.compiled import NONE, ONE, bit_mask, inner, kernel, lowest, popcount

ROUTE_WEIGHT, ROUTE_GROWTH = 5.0, 2.5  # a route fault's, against a target's
FADING_MOVES, FADING = 64, 0.02  # every so many moves, this share of all gained weight is lost
BARRED_MOVES = 4  # a sensor that left stays away for up to twice as many
MARGIN = 0.2  # in relays: how far under the budget the walk stays


@inner
def change(graph: FlatGraph, walk: Walk, window: Window, slot: int, placement: int, sign: int) -> np.uint64:
    """Fill a slot (sign 1) or empty it (sign -1), and give its bit."""
    toggle(graph, walk, slot, placement, sign)
    window.occupant[placement // len(walk.stock)] = slot if sign > 0 else EMPTY
    if window.outer_hops[placement] < len(window.entering):
        window.entering[window.outer_hops[placement]] ^= bit_mask(slot)
    return bit_mask(slot)


@inner
def shortfall(walk: Walk, window: Window, growth: float) -> tuple[int, float]:
    """How many targets are short, and their worth. They become the wanted ones, and gain weight."""
    count, worth = 0, 0.0
    for word in range(len(walk.short)):
        targets = walk.wanted[word] = walk.short[word]
        while targets:
            target = word * 64 + lowest(targets)
            targets &= targets - ONE
            count, worth = count + 1, worth + window.worth[target]
            walk.weight[target] += growth * window.rest[target]
    return count, worth


@inner
def beyond_stock(walk: Walk, slots: np.uint64) -> np.uint64:
    """Those of the slots whose type is used too often."""
    found = NONE
    for kind in range(len(walk.stock)):
        if walk.stock[kind] < 0:
            for slot in range(SLOTS):
                found |= bit_mask(slot) if walk.placed[slot] % len(walk.stock) == kind else NONE
    return found & slots


@inner
def record(walk: Walk, window: Window, aim: Aim, count: int, price: int) -> None:
    """Keep a feasible state unless a cheaper one of its count is known, and lower the budget to it."""
    if price <= walk.best_price[count]:
        walk.best_price[count] = price
        for slot in range(SLOTS):
            walk.best[count, slot] = walk.placed[slot]
    for other in range(SLOTS):
        line = price + (count - other) * (aim.rise if other < count else aim.fall)
        window.budget[other] = min(window.budget[other], line)


@kernel
def search(
    graph: FlatGraph, walk: Walk, window: Window, aim: Aim, paths: Paths, start: NDArray, moves: int
) -> None:
    """Walk from the placements `start`, one for each slot. Counts and prices leave out the held slots."""
    slots, fresh, price = NONE, NONE, np.int64(0)
    for slot in range(len(start)):
        slots |= change(graph, walk, window, slot, start[slot], np.int64(1))
        price += graph.prices[start[slot]] * (not window.held & bit_mask(slot))
    excusable, window.excused[0] = window.excused[0], NONE
    window.excused[0] = excusable & route_faults(walk, window, slots)[0]
    route_weight, rate = ROUTE_WEIGHT, 1 / aim.relay_cost
    for move in range(moves):
        lacking, faults = route_faults(walk, window, slots)
        now, movable = Progress(move, slots, lacking, faults, route_weight, rate), slots & ~window.held
        count, surplus = popcount(movable), beyond_stock(walk, movable)
        n_short, missing = shortfall(walk, window, 0.0)
        feasible = missing <= window.allowance and not faults and not surplus
        if feasible:
            record(walk, window, aim, count, price)
            if aim.first_only or not movable:
                return
        leaving, coming, on_path = EMPTY, EMPTY, False
        too_dear = price >= window.budget[count] - MARGIN * aim.relay_cost or popcount(slots) >= SLOTS - 1
        if movable and (feasible or too_dear or surplus != NONE):
            among = surplus if surplus else movable
            leaving = least_loss(graph, walk, window, aim, now, among & ~fresh if among & ~fresh else among)
        else:
            shortfall(walk, window, aim.growth)
            route_weight += ROUTE_GROWTH * aim.growth * (faults > 0)
            fresh, on_path = NONE, missing <= window.allowance or draw(walk, faults + n_short) < faults
            if on_path:
                slot = nth(lacking, draw(walk, popcount(lacking)))
                coming = cheapest_path(graph, walk, window, aim, now, paths, slot)
                leaving = slot if coming == EMPTY and bit_mask(slot) & movable else EMPTY
            else:
                coming, ratio = best_coverer(graph, walk, window, aim, now, any_wanted(walk))
                rate += 0.1 * (ratio - rate) * (coming != EMPTY)
        while leaving != EMPTY or (coming != EMPTY and popcount(slots) < SLOTS - 1):
            leaving = window.occupant[coming // len(walk.stock)] if leaving == EMPTY else leaving
            gone = EMPTY if leaving == EMPTY else walk.placed[leaving]
            if gone not in (EMPTY, coming):
                slots &= ~change(graph, walk, window, leaving, gone, np.int64(-1))
                price -= graph.prices[gone]
                window.barred_until[gone] = move + BARRED_MOVES + draw(walk, np.int64(BARRED_MOVES))
            if coming not in (EMPTY, gone):
                added = change(graph, walk, window, lowest(~slots), coming, np.int64(1))
                slots, fresh, price = slots | added, fresh | added, price + graph.prices[coming]
            leaving, coming = EMPTY, paths.previous[coming] if on_path and coming != EMPTY else EMPTY
        if move % FADING_MOVES == 0:
            route_weight += FADING * (ROUTE_WEIGHT - route_weight)
            for target in range(len(walk.weight)):
                walk.weight[target] += np.float32(FADING) * (window.rest[target] - walk.weight[target])
