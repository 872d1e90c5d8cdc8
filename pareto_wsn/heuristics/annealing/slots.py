"""Compiled steps that every walk shares: random draws, filling a slot, and the weight that it covers."""

import numpy as np

from pareto_wsn.heuristics.annealing.state import EMPTY, FlatGraph, Walk
from pareto_wsn.runtime.compiled import NONE, ONE, Bits, bit_mask, inlined, inner, lowest, popcount, weight_of


@inlined
def draw(walk: Walk, below: int) -> int:
    """A whole number under `below`, by xorshift."""
    state = walk.random[0]
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    state ^= state << np.uint64(17)
    walk.random[0] = state
    return np.int64((state >> np.uint64(32)) * np.uint64(below) >> np.uint64(32))  # type: ignore[return-value]


@inner
def nth(word: np.uint64, n: int) -> int:
    for _ in range(n):
        word &= word - ONE
    return lowest(word)


@inner
def toggle(graph: FlatGraph, walk: Walk, slot: int, placement: int, change: int) -> None:
    """Put a placement into a slot (change 1), or take it out (change -1)."""
    own, n_types = bit_mask(slot), len(walk.stock)
    walk.placed[slot] = placement if change > 0 else EMPTY
    walk.taken[placement // n_types] = change > 0
    walk.stock[placement % n_types] -= change
    if not graph.relays[placement]:
        walk.end_devices[0] ^= own
    for axis in range(3):
        walk.spots[slot, axis] = graph.spots[placement, axis]
    for entry in range(graph.link_start[placement], graph.link_start[placement + 1]):
        walk.near[graph.links[entry]] ^= own
    others = walk.near[placement]
    walk.adjacent[slot] = others if change > 0 else NONE
    while others:
        walk.adjacent[lowest(others)] ^= own
        others &= others - ONE
    for block in range(graph.block_start[placement], graph.block_start[placement + 1]):
        word, targets = graph.block_word[block], graph.block_bits[block]
        short, tight = walk.short[word] & ~targets, walk.tight[word] & ~targets
        while targets:
            bit = lowest(targets)
            targets &= targets - ONE
            spare = walk.spare[word * 64 + bit] + change
            walk.spare[word * 64 + bit] = spare
            short |= np.uint64(spare < 0) << np.uint64(bit)
            tight |= np.uint64(spare == 0) << np.uint64(bit)
        walk.short[word], walk.tight[word] = short, tight


@inlined
def any_wanted(walk: Walk) -> int:
    total = 0
    for word in range(len(walk.wanted)):
        total += popcount(walk.wanted[word])
    left = draw(walk, total)
    for word in range(len(walk.wanted)):
        if left < popcount(walk.wanted[word]):
            return word * 64 + nth(walk.wanted[word], left)
        left -= popcount(walk.wanted[word])
    return EMPTY


@inlined
def weight_among(graph: FlatGraph, walk: Walk, placement: int, targets: Bits) -> float:
    first, last = graph.block_start[placement], graph.block_start[placement + 1]
    return weight_of(walk.weight, targets, graph.block_word, graph.block_bits, first, last)


@inlined
def gain(graph: FlatGraph, walk: Walk, placement: int) -> float:
    return weight_among(graph, walk, placement, walk.wanted)
