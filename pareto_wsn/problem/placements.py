"""Who covers and links whom: all that engines and heuristics know of an instance."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from pareto_wsn.errors import InputError
from pareto_wsn.problem import limits
from pareto_wsn.problem.costs import common_unit
from pareto_wsn.problem.geometry import count_pairs, pairs_within, within
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.record import plain
from pareto_wsn.problem.site_model import SiteModel

Deployment = tuple[int, ...]
"""Placement numbers, in rising order."""

Mix = tuple[int, ...]
"""How many sensors of each type."""

_BLOCK = 4096  # sites counted at a time
_BATCH = 250_000  # matrix entries made at a time, which bounds the scratch memory


@dataclass(frozen=True, eq=False)
class Placements:
    """Placement `site * n_types + type` is that type on that site. The matrices are boolean and sparse.

    Prices are whole multiples of `unit`, so that costs add and compare exactly.
    """

    covers: csr_array  # placement -> targets
    links: csr_array  # placement -> placements on other sites; symmetric
    at_sink: NDArray[np.bool_]  # placements that link to the sink
    demand: NDArray[np.int64]  # for each target
    stock: tuple[int, ...]  # for each type, at most the number of sites
    prices: tuple[int, ...]
    unit: Fraction
    positions: NDArray[np.float64]  # of the sites, from the sink; they steer heuristics, and no proof
    radios: NDArray[np.float64]  # for each type, likewise

    @classmethod
    def of(cls, instance: Instance) -> Self:
        sites, types, model = instance.site_positions(), instance.types, SiteModel(instance)
        positions = sites - model.sink_positions[0]
        radios, sensing = model.radios, model.sensing
        unit = common_unit(kind.cost for kind in types)
        site_tree, target_tree = KDTree(sites), KDTree(instance.target_positions())
        covers = _Relation(site_tree, sensing, target_tree, np.array([math.inf]))
        links = _Relation(site_tree, radios, site_tree, radios)
        n_covers, n_links = covers.count(limits.COVER_PAIRS, "cover"), links.count(limits.LINK_PAIRS, "link")
        return cls(
            covers=covers.matrix(n_covers),
            links=links.matrix(n_links),
            at_sink=within(np.hypot(*positions.T)[:, None], np.minimum(radios, model.sink_radios)).ravel(),
            demand=instance.demands(),
            stock=tuple(len(sites) if kind.stock is None else min(kind.stock, len(sites)) for kind in types),
            prices=tuple(int(Fraction(kind.cost) / unit) for kind in types),
            unit=unit,
            positions=positions,
            radios=radios,
        )

    def __len__(self) -> int:
        return len(self.at_sink)

    @property
    def n_types(self) -> int:
        return len(self.prices)

    @property
    def n_sites(self) -> int:
        return len(self) // self.n_types

    @property
    def n_targets(self) -> int:
        return len(self.demand)

    @cached_property
    def covered_by(self) -> csr_array:
        """Target -> placements."""
        return self.covers.T.tocsr()

    @cached_property
    def no_worse(self) -> NDArray[np.bool_]:
        """[a, b]: on every site, type a covers and links all that type b does."""
        n_types = self.n_types
        found = np.ones((n_types, n_types), dtype=np.bool_)
        for relation in (self.covers, self.links, self.at_sink[:, None]):
            rows = [relation[kind::n_types] for kind in range(n_types)]
            for a, b in np.argwhere(found & ~np.eye(n_types, dtype=np.bool_)):
                found[a, b] = not (rows[b] > rows[a]).sum()
        return found

    def mix(self, deployment: Iterable[int]) -> Mix:
        kinds = np.fromiter(deployment, dtype=np.int64) % self.n_types
        return tuple(np.bincount(kinds, minlength=self.n_types).tolist())

    def price(self, deployment: Iterable[int]) -> int:
        return sum(self.prices[placement % self.n_types] for placement in deployment)

    def money(self, price: int) -> Decimal:
        """A price in the user's own unit, exactly."""
        amount, places = price * self.unit, 0
        while amount.denominator > 1:
            amount, places = amount * 10, places + 1
        return plain(Decimal(f"{amount.numerator}e-{places}"))


@dataclass(frozen=True)
class _Relation:
    """(site, range) meets (other point, other range) within both ranges. No site meets itself."""

    sites: KDTree
    ranges: NDArray[np.float64]
    others: KDTree
    other_ranges: NDArray[np.float64]

    def count(self, limit: int, name: str) -> int:
        """At least the number of entries, found without listing them. It gives up once past the limit."""
        reaches, size = np.minimum.outer(self.ranges, self.other_ranges).ravel(), 0
        for first in range(0, self.sites.n, _BLOCK):
            block = KDTree(self.sites.data[self.sites.indices[first : first + _BLOCK]])  # near each other
            size += int(count_pairs(block, self.others, reaches).sum())
            size -= block.n * len(reaches) if self.others is self.sites else 0
            if size > limit:
                raise InputError(
                    f"the instance has more {name} pairs than the limit of {limit:,}; "
                    "use fewer sites, targets or types, or shorter ranges"
                )
        return size

    def matrix(self, size: int) -> csr_array:
        """Written in place, a batch of sites at a time, so the peak memory is little more than the result."""
        n_sites, n_types = self.sites.n, len(self.ranges)
        indices = np.empty(size, dtype=np.int32)
        starts = np.zeros(n_sites * n_types + 1, dtype=np.int32)
        batch = max(1, n_sites * _BATCH // max(size, 1))
        for first in range(0, n_sites, batch):
            last = min(first + batch, n_sites)
            self._fill(first, last, starts[first * n_types : last * n_types + 1], indices)
        shape = (n_sites * n_types, self.others.n * len(self.other_ranges))
        return csr_array((np.ones(starts[-1], dtype=np.bool_), indices[: starts[-1]], starts), shape=shape)

    def _fill(self, first: int, last: int, starts: NDArray[np.int32], indices: NDArray[np.int32]) -> None:
        site, other, distance = pairs_within(self.sites.data[first:last], self.others, self.ranges.max())
        order = np.argsort(site.astype(np.int64) * self.others.n + other)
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
