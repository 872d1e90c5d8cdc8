"""The second half of repair: grow the network from the sink until it covers all, then shed what is spare."""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.heuristics.nsga2.encoding import EMPTY, Arrays, inner_kernel, kernel, placed_in

UNREACHED, AT_NETWORK = -2, -1


@inner_kernel
def worth_most(a: Arrays, options: NDArray, gain: NDArray, burden: NDArray) -> int:
    """The option that gains most for its burden and its site's cost, with some noise; -1 if none gains."""
    best, best_score = -1, 0.0
    for p in options:
        worth = gain[p] / (burden[a.kind[p]] + (a.price[p] - a.least_price[a.kind[p]]))
        if worth * 1.2 > best_score:
            score = worth * (1 + 0.2 * np.random.random())
            if score > best_score:
                best, best_score = p, score
    return best


@inner_kernel
def next_sensor(
    a: Arrays, genes: NDArray, left: NDArray, heard: NDArray, gain: NDArray, burden: NDArray
) -> int:
    """The linked placement that covers most; else the one that links most cover; else the first relay of a
    route to some cover; else -1."""
    before, queue, size = np.empty(len(gain), np.int64), np.empty(len(gain), np.int64), 0
    for p in range(len(gain)):
        before[p] = UNREACHED
        if heard[p] and genes[a.site[p]] == EMPTY and left[a.kind[p]] > 0:
            before[p], queue[size] = AT_NETWORK, p
            size += 1
    best = worth_most(a, queue[:size], gain, burden)
    if best < 0:
        linked_gain = np.zeros(len(gain), np.int64)
        for q in range(len(gain)):
            if gain[q] > 0 and genes[a.site[q]] == EMPTY and left[a.kind[q]] > 0:
                for e in range(a.links_start[q], a.links_start[q + 1]):
                    linked_gain[a.links[e]] += gain[q] * a.relays[a.links[e]]
        best = worth_most(a, queue[:size], linked_gain, burden)
    head = 0
    while best < 0 and head < size:
        p = queue[head]
        head += 1
        if not a.relays[p]:
            continue
        for e in range(a.links_start[p], a.links_start[p + 1]):
            q = a.links[e]
            if before[q] == UNREACHED and genes[a.site[q]] == EMPTY and left[a.kind[q]] > 0:
                before[q], queue[size] = p, q
                size += 1
                if gain[q] > 0:
                    best = p
    while best >= 0 and before[best] != AT_NETWORK:
        best = before[best]
    return best


@kernel
def grow(a: Arrays, genes: NDArray, burden: NDArray) -> None:
    """Rebuild the genome outwards from the sink, within the stock, adding sensors while targets lack them.

    The genome's own sensors are taken as soon as the network reaches them. `burden` weighs each type.
    """
    own = placed_in(genes, a.n_types)
    waiting, heard = np.zeros(len(a.site), np.bool_), np.zeros(len(a.site), np.bool_)
    need, left = np.empty(len(a.demand), np.int64), np.empty(a.n_types, np.int64)
    gain, counted, missing = np.zeros(len(a.site), np.int64), False, 0
    for target in range(len(need)):
        need[target] = a.demand[target]
        missing += need[target]
    for kind in range(a.n_types):
        left[kind] = a.stock[kind]
    for p in range(len(heard)):
        heard[p] = a.at_sink[p]
    stack, size = np.empty(len(own) + 1, np.int64), 0
    for p in own:
        genes[a.site[p]] = EMPTY
        if heard[p]:
            stack[size] = p
            size += 1
        else:
            waiting[p] = True
    while True:
        while size > 0:
            size -= 1
            p = stack[size]
            if genes[a.site[p]] != EMPTY or left[a.kind[p]] == 0:
                continue
            genes[a.site[p]] = a.kind[p]
            left[a.kind[p]] -= 1
            for e in range(a.links_start[p], a.links_start[p + 1]):
                q = a.links[e]
                heard[q] |= a.relays[p]
                if waiting[q] and heard[q]:
                    waiting[q], stack[size] = False, q
                    size += 1
            for e in range(a.covers_start[p], a.covers_start[p + 1]):
                target = a.covers[e]
                missing -= need[target] > 0
                need[target] -= 1
                if counted and need[target] == 0:
                    row = target * a.n_types
                    for w in range(a.watchers_start[row], a.watchers_start[row + a.n_types]):
                        gain[a.watchers[w]] -= 1
        if missing == 0:
            return
        if not counted:  # only now, as most targets are already met and need never be counted
            counted = True
            for row in range(len(need) * a.n_types):
                if need[row // a.n_types] > 0:
                    for w in range(a.watchers_start[row], a.watchers_start[row + 1]):
                        gain[a.watchers[w]] += 1
        stack[0], size = next_sensor(a, genes, left, heard, gain, burden), 1
        if stack[0] < 0:
            return


@kernel
def prune(a: Arrays, genes: NDArray, placed: NDArray, need: NDArray) -> None:
    """Remove, in the order of `placed`, each sensor that no target needs and that cuts no other off."""
    n = len(placed)
    slot, capacity = np.zeros(len(a.site), np.int64), np.int64(0)  # a placement's index in `placed`, plus one
    for index in range(n):
        slot[placed[index]] = index + 1
        capacity += np.int64(a.links_start[placed[index] + 1] - a.links_start[placed[index]])
    start, neighbours, size = np.zeros(n + 1, np.int64), np.empty(capacity, np.int64), 0
    for index in range(n):
        for e in range(a.links_start[placed[index]], a.links_start[placed[index] + 1]):
            if slot[a.links[e]] and a.relays[placed[index]]:
                neighbours[size] = slot[a.links[e]] - 1
                size += 1
        start[index + 1] = size
    seen, queue, remaining = np.zeros(n, np.int64), np.empty(n, np.int64), n
    for index in range(n):
        p, spare = placed[index], True
        for e in range(a.covers_start[p], a.covers_start[p + 1]):
            spare &= need[a.covers[e]] < 0
        if not spare:
            continue
        trial, head, size = index + 1, 0, 0
        seen[index] = n + 1  # above every trial's number, so no search enters it
        for other in range(n):
            if seen[other] < trial and a.at_sink[placed[other]]:
                seen[other], queue[size] = trial, other
                size += 1
        while head < size:
            for edge in range(start[queue[head]], start[queue[head] + 1]):
                if seen[neighbours[edge]] < trial:
                    seen[neighbours[edge]], queue[size] = trial, neighbours[edge]
                    size += 1
            head += 1
        if size < remaining - 1:
            seen[index] = trial
            continue
        remaining -= 1
        genes[a.site[p]] = EMPTY
        for e in range(a.covers_start[p], a.covers_start[p + 1]):
            need[a.covers[e]] += 1
