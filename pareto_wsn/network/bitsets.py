"""Sets of small numbers as the bits of an integer, for searches that must be quick without compiling."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pareto_wsn.problem.placements import Placements

KEPT_BITS = 10**9  # a cache of sets starts again at this size


def as_bits(numbers: Iterable[int]) -> int:
    bits = 0
    for number in numbers:
        bits |= 1 << number
    return bits


def mask_bits(mask: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def members(bits: int) -> Iterator[int]:
    """In falling order."""
    while bits:
        number = bits.bit_length() - 1
        bits ^= 1 << number
        yield number


class Rows(dict[int, int]):
    """A sparse matrix's rows as sets, each made when first read."""

    def __init__(self, matrix: csr_array) -> None:
        self._matrix = matrix

    def __missing__(self, row: int) -> int:
        if len(self) * self._matrix.shape[1] > KEPT_BITS:
            self.clear()
        self[row] = bits = self._read(row)
        return bits

    def _read(self, row: int) -> int:
        matrix = self._matrix
        mask = np.zeros(matrix.shape[1], dtype=np.bool_)
        mask[matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]] = True
        return mask_bits(mask)


class Links(Rows):
    """Each node's neighbours. The nodes are the placements and, after them, the sink.

    The sink stands for all sinks, and is the neighbour of every gateway too.
    """

    def __init__(self, placements: Placements) -> None:
        super().__init__(placements.links)
        self.sink = len(placements)
        self.end_devices = mask_bits(~placements.relays)
        self._at_sink = placements.rooted

    def _read(self, row: int) -> int:
        if row == self.sink:
            return mask_bits(self._at_sink)
        return super()._read(row) | int(self._at_sink[row]) << self.sink

    def spread(self, start: int, nodes: int) -> tuple[int, int]:
        """The set `start` with all that it reaches through `nodes`, and every neighbour of those."""
        reached, around, newest = start, 0, start
        while newest:
            for node in members(newest):
                around |= self[node]
            newest = around & nodes & ~reached
            reached |= newest
        return reached, around

    def cuts(self, nodes: int) -> list[tuple[int, int]]:
        """(cut sensor, a connected part that it cuts off), naming every cut sensor of a deployment.

        A part is of relays, or is an end device whose only parent is that sensor.
        """
        devices, relays = nodes & self.end_devices, nodes & ~self.end_devices | 1 << self.sink
        found = self._relay_cuts(relays)
        for device in members(devices):
            parents = self[device] & relays
            if parents.bit_count() == 1 and not parents >> self.sink:
                found.append((parents.bit_length() - 1, 1 << device))
        return found

    def _relay_cuts(self, nodes: int) -> list[tuple[int, int]]:
        found = []
        waiting = nodes & ~(1 << self.sink)
        earlier = 0
        path: list[tuple[int, int, int, int]] = []
        node, subtree, around = self.sink, 1 << self.sink, self[self.sink]
        # A depth-first search. `earlier` holds the node's ancestors, and `around` its subtree's neighbours.
        while True:
            if onward := self[node] & waiting:
                path.append((node, subtree, around, earlier))
                earlier |= 1 << node
                node = onward.bit_length() - 1
                subtree, around = 1 << node, self[node]
                waiting ^= subtree
            elif path:
                node, so_far, around_so_far, earlier = path.pop()
                if path and not around & earlier:
                    found.append((node, subtree))
                subtree, around = subtree | so_far, around | around_so_far
            else:
                return found
