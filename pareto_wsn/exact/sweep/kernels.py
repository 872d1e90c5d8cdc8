"""The loops over staircases: rows with a price for each count, or ABSENT."""

from numpy.typing import NDArray

from pareto_wsn.runtime.compiled import NONE, Bits, inlined, kernel

ABSENT = 1 << 61


@kernel
def add_staircases(moves: NDArray, left: NDArray, right: NDArray, prices: NDArray, origins: NDArray) -> None:
    """Each move (a, b, c) adds staircases `left[a]` and `right[b]` into `prices[c]`.

    `origins` gets the flat indices of the two terms of each least sum.
    """
    for move in range(len(moves)):
        a, b, c = moves[move, 0], moves[move, 1], moves[move, 2]
        for j in range(right.shape[1]):
            if right[b, j] < ABSENT:
                for i in range(left.shape[1]):
                    if left[a, i] + right[b, j] < prices[c, i + j]:
                        prices[c, i + j] = left[a, i] + right[b, j]
                        origins[c, i + j, 0] = a * left.shape[1] + i
                        origins[c, i + j, 1] = b * right.shape[1] + j


@inlined
def _within(sets: Bits, these: int, those: int) -> bool:
    beyond = NONE
    for word in range(sets.shape[1]):
        beyond |= sets[these, word] & ~sets[those, word]
    return beyond == NONE


@inlined
def _connects_as_well(sets: Bits, parts: NDArray, better: int, worse: int) -> bool:
    """Each part of the better state holds one of the worse, and each of the worse lies within one of its.

    `parts[state]` is the number of its parts, then the row in `sets` of the sink's component, then theirs.
    """
    for own in range(2, parts[better, 0] + 2):
        found = False
        for other in range(2, parts[worse, 0] + 2):
            found |= _within(sets, parts[worse, other], parts[better, own])
        if not found:
            return False
    for other in range(2, parts[worse, 0] + 2):
        found = False
        for own in range(1, parts[better, 0] + 2):
            found |= _within(sets, parts[worse, other], parts[better, own])
        if not found:
            return False
    return True


@kernel
def drop_dominated(
    burdens: Bits, sets: Bits, parts: NDArray, prices: NDArray, kept: NDArray, n_kept: int, turn: NDArray
) -> int:
    """Of each state in `turn`, drop the prices that a kept state matches, if that asks no more of the future.

    States with a price left join `kept`, whose new length is returned. Each has the first word of its burdens
    beside it, to be scanned quickly.
    """
    width = prices.shape[1]
    for state in turn:
        least, last, left = ABSENT, 0, 0
        for count in range(width):
            if prices[state, count] < least:
                least, last, left = prices[state, count], count, left + 1
            else:
                prices[state, count] = ABSENT
        free = ~burdens[state, 0]
        for index in range(n_kept - 1, -1, -1):
            if kept[0, index] & free:
                continue
            other = int(kept[1, index])
            if _within(burdens, other, state) and _connects_as_well(sets, parts, other, state):
                least = ABSENT
                for count in range(last + 1):
                    least = min(least, prices[other, count])
                    if least <= prices[state, count] < ABSENT:
                        prices[state, count], left = ABSENT, left - 1
                if not left:
                    break
        if left:
            kept[0, n_kept], kept[1, n_kept] = burdens[state, 0], state
            n_kept += 1
    return n_kept
