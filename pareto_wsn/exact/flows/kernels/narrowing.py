"""Cuts a subproblem down to the arcs that a tree may still use, and the terminals that no other implies."""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.kernels.state import Floats, Numbers
from pareto_wsn.runtime.compiled import kernel

Arcs = tuple[Numbers, Numbers]  # where each node's arcs in start, and their tails
Flags = NDArray[np.bool_]

NO_NODE = np.uint32(2**32 - 1)
OUT = 1e30  # a gain that no arc has


@kernel
def keep_arcs(
    arcs: Arcs, gains: Floats, least: NDArray, rivals: NDArray, number: Numbers, kept: Arcs
) -> None:
    """Keep the arcs that gain their head's `least`, unless their ends have the same entry in `rivals`.

    The nodes that the sink then reaches get a new `number`, and the others NO_NODE.
    """
    (starts, tails), sink, grown = arcs, len(least), True
    for node in range(sink):
        number[node] = NO_NODE
    number[sink] = 0
    while grown:
        grown = False
        for node in range(sink):
            if number[node] == NO_NODE and least[node] < OUT:
                for arc in range(starts[node], starts[node + 1]):
                    tail = tails[arc]
                    if gains[arc] >= least[node] and number[tail] != NO_NODE and rivals[tail] != rivals[node]:
                        number[node], grown = 0, True
                        break
    n_nodes = n_arcs = 0
    for node in range(sink + 1):
        if number[node] != NO_NODE:
            number[node] = n_nodes
            n_nodes += 1
    for node in range(sink):
        if number[node] != NO_NODE:
            kept[0][number[node]] = n_arcs
            for arc in range(starts[node], starts[node + 1]):
                tail = tails[arc]
                kept[1][n_arcs] = number[tail]
                n_arcs += (
                    (gains[arc] >= least[node]) & (number[tail] != NO_NODE) & (rivals[tail] != rivals[node])
                )
    kept[0][n_nodes - 1] = n_arcs


@kernel
def find_implied(members: Flags, implies: Flags) -> None:
    """`implies[a, b]`, which starts true, stays so if every member of terminal a is one of b."""
    for node in range(len(members)):
        own = members[node]
        for terminal in range(len(own)):
            if own[terminal]:
                row = implies[terminal]
                for other in range(len(own)):
                    row[other] &= own[other]


@kernel
def add_columns(table: Floats, rows: NDArray, into: Numbers, sums: Floats) -> None:
    """Each column of these rows is added `into` a column of the sums."""
    for index in range(len(rows)):
        row, total = table[rows[index]], sums[index]
        for column in range(len(into)):
            total[into[column]] += row[column]
