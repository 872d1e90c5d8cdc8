"""A sparse matrix of which placements reach what, built in little more memory than it takes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pareto_wsn.errors import InputError
from pareto_wsn.problem.geometry import within
from pareto_wsn.problem.propagation import Medium, Points

_BATCH = 250_000  # matrix entries made at a time, which bounds the scratch memory


@dataclass(frozen=True)
class Relation:
    """(site, range) meets (other point, other range) within both ranges. No site meets itself."""

    medium: Medium
    sites: Points
    ranges: NDArray[np.float64]
    others: Points
    other_ranges: NDArray[np.float64]

    def count(self, limit: int, name: str, check: Callable[[], None]) -> int:
        """At least the number of entries. It gives up once past the limit."""
        reaches, size = np.minimum.outer(self.ranges, self.other_ranges).ravel(), 0
        reaches = reaches[reaches >= 0]
        own = len(self.sites) * len(reaches) * (self.others is self.sites)
        for more in self.medium.counts(self.sites, self.others, reaches) if len(reaches) else ():
            check()
            if (size := size + more) - own > limit:
                raise InputError(
                    f"the instance has more {name} pairs than the limit of {limit:,}; "
                    "use fewer sites, targets or types, or shorter ranges"
                )
        return size

    def matrix(self, size: int, check: Callable[[], None]) -> csr_array:
        """Written in place, a batch of sites at a time, so the peak memory is little more than the result."""
        n_sites, n_types = len(self.sites), len(self.ranges)
        indices = np.empty(size, dtype=np.int32)
        starts = np.zeros(n_sites * n_types + 1, dtype=np.int32)
        batch = max(1, n_sites * _BATCH // max(size, 1))
        for first in range(0, n_sites, batch):
            check()
            last = min(first + batch, n_sites)
            self._fill(first, last, starts[first * n_types : last * n_types + 1], indices)
        shape = (n_sites * n_types, len(self.others) * len(self.other_ranges))
        return csr_array((np.ones(starts[-1], dtype=np.bool_), indices[: starts[-1]], starts), shape=shape)

    def _fill(self, first: int, last: int, starts: NDArray[np.int32], indices: NDArray[np.int32]) -> None:
        site, other, distance = self.medium.pairs(
            self.sites[first:last], self.others, self.ranges.max(initial=0)
        )
        order = np.argsort(site.astype(np.int64) * len(self.others) + other)
        if self.others is self.sites:
            order = order[(site + first != other)[order]]
        pair, other_kind = np.nonzero(within(distance[order, None], self.other_ranges))
        pair = order[pair]
        site, distance, column = site[pair], distance[pair], other[pair] * len(self.other_ranges) + other_kind
        met = [within(distance, reach) for reach in self.ranges]
        lengths = np.column_stack([np.bincount(site[keep], minlength=last - first) for keep in met])
        starts[1:] = starts[0] + lengths.cumsum()
        for kind, keep in enumerate(met):
            # One type's entries come row after row; each row moves to where the matrix has it.
            length = lengths[:, kind]
            shift = starts[kind : -1 : len(met)] - (length.cumsum() - length)
            indices[np.repeat(shift, length) + np.arange(length.sum())] = column[keep]
