"""Who covers and links whom, at what price: all that engines and heuristics know of an instance."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pareto_wsn.problem import limits
from pareto_wsn.problem.contraction import contract, masked
from pareto_wsn.problem.costs import common_unit
from pareto_wsn.problem.geometry import within
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.layout import layout_of
from pareto_wsn.problem.record import plain
from pareto_wsn.problem.relation import Relation
from pareto_wsn.problem.requirements import Requirements
from pareto_wsn.problem.site_model import SiteModel

Deployment = tuple[int, ...]
"""The numbers of the placements bought, in rising order."""

Mix = tuple[int, ...]
"""How many sensors of each type."""

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Placements:
    """Placement `site * n_types + type` is that type on that site. The matrices are boolean and sparse.

    Prices are whole multiples of `unit`, so that costs add and compare exactly.
    """

    covers: csr_array  # placement -> targets
    links: csr_array  # placement -> placements on other sites; symmetric
    at_sink: Mask  # placements that link to a sink
    gateway: Mask  # placements that need no route
    relays: Mask  # placements that forward for others
    usable: Mask  # placements that may be bought: allowed, in stock, and on a site with nothing installed
    installed: Deployment
    demand: NDArray[np.int64]  # for each target
    requirements: Requirements
    stock: tuple[int, ...]  # for each type, at most the number of sites
    placement_prices: NDArray[np.int64]
    unit: Fraction
    positions: NDArray[np.float64]  # of the sites, from the first sink; they steer heuristics, and no proof
    sink_positions: NDArray[np.float64]  # likewise
    radios: NDArray[np.float64]  # for each type, likewise

    @classmethod
    def of(cls, instance: Instance, check: Callable[[], None] = lambda: None) -> Self:
        """`check` is called every so often, and may raise to abandon the work."""
        model, sites, types = SiteModel(instance), instance.sites, instance.types
        covers = Relation(model.sight, model.sites, model.sensing, model.targets, np.array([math.inf]))
        links = Relation(model.radio, model.sites, model.radios, model.sites, model.radios)
        n_covers = covers.count(limits.COVER_PAIRS, "cover", check)
        n_links = links.count(limits.LINK_PAIRS, "link", check)
        site, sink, distance = model.radio.pairs(model.sites, model.sinks, model.radios.max())
        at_sink = np.zeros(model.allowed.shape, dtype=np.bool_)
        reach = np.minimum.outer(model.sink_radios[sink], model.radios)
        np.logical_or.at(at_sink, site, within(distance[:, None], reach))
        stock = tuple(len(sites) if kind.stock is None else min(kind.stock, len(sites)) for kind in types)
        unit, prices = _prices(instance)
        layout = layout_of(model)
        origin = layout.sinks[0] if len(layout.sinks) else layout.sites.mean(axis=0)
        return cls(
            covers=covers.matrix(n_covers, check),
            links=links.matrix(n_links, check),
            at_sink=at_sink.ravel(),
            gateway=np.tile(model.gateways, len(sites)),
            relays=np.tile(model.relays, len(sites)),
            usable=(model.allowed & (np.array(stock) > 0)).ravel(),
            installed=tuple(
                i * len(types) + model.kinds[s.installed] for i, s in enumerate(sites) if s.installed
            ),
            demand=instance.demands(),
            requirements=Requirements.of(instance),
            stock=stock,
            placement_prices=prices,
            unit=unit,
            positions=layout.sites - origin,
            sink_positions=layout.sinks - origin,
            radios=model.radios if layout.link_length is None else np.full(len(types), layout.link_length),
        )

    def __len__(self) -> int:
        return len(self.at_sink)

    @property
    def n_types(self) -> int:
        return len(self.stock)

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
    def rooted(self) -> Mask:
        """The placements that need no other sensor for a route."""
        return self.at_sink | self.gateway

    @cached_property
    def parents(self) -> csr_array:
        """Placement -> those that could forward for it."""
        return masked(self.links, np.ones_like(self.relays), self.relays)

    @cached_property
    def children(self) -> csr_array:
        """Placement -> those that it could forward for."""
        return masked(self.links, self.relays, np.ones_like(self.relays))

    @cached_property
    def prices(self) -> tuple[int, ...]:
        """Each type's least price, on any site that may have it."""
        table, usable = (array.reshape(-1, self.n_types) for array in (self.placement_prices, self.usable))
        return tuple(np.where(usable, table, table.max(axis=0)).min(axis=0).tolist())

    @cached_property
    def uniform_prices(self) -> bool:
        """Whether a mix fixes the price. If not, it only bounds it from below."""
        return bool((self.placement_prices == np.tile(self.prices, self.n_sites))[self.usable].all())

    @cached_property
    def dearest(self) -> int:
        return int(self.placement_prices.max(initial=0, where=self.usable))

    @cached_property
    def core(self) -> "Placements":
        """The same placements with nothing installed, gateways at the sink, and no requirements.

        Every deployment is one of the core. With no requirements, the reverse holds too.
        """
        in_stock = np.tile(np.array(self.stock) > 0, self.n_sites)
        plain = self.relays.all() and not self.gateway.any() and np.array_equal(self.usable, in_stock)
        if plain and not self.installed and not self.requirements:
            return self
        graph = contract(self) if not plain or self.installed else {}
        demand = graph.pop("demand", self.demand).copy()
        demand[np.flatnonzero(self.requirements.optional)] = 0
        changes = {"gateway": np.zeros_like(self.gateway), "installed": (), "requirements": Requirements()}
        core = replace(self, demand=demand, **graph, **changes)  # type: ignore[arg-type]
        vars(core)["core"] = core
        return core

    @cached_property
    def no_worse(self) -> Mask:
        """[a, b]: on every site that may have type b, type a may stand in, and covers and links no less."""
        n_types = self.n_types
        found = np.ones((n_types, n_types), dtype=np.bool_)
        allowed = self.usable | np.tile(np.array(self.stock) == 0, self.n_sites)  # stock is a mix's business
        for relation in (self.covers, self.links, np.column_stack([self.rooted, self.relays, allowed])):
            rows = [relation[kind::n_types] for kind in range(n_types)]
            for a, b in np.argwhere(found & ~np.eye(n_types, dtype=np.bool_)):
                found[a, b] = not (rows[b] > rows[a]).sum()
        return found

    def mix(self, deployment: Iterable[int]) -> Mix:
        kinds = np.fromiter(deployment, dtype=np.int64) % self.n_types
        return tuple(np.bincount(kinds, minlength=self.n_types).tolist())

    def price(self, deployment: Iterable[int]) -> int:
        return int(self.placement_prices[np.fromiter(deployment, dtype=np.int64)].sum())

    def money(self, price: int) -> Decimal:
        """A price in the user's own unit, exactly."""
        amount, places = price * self.unit, 0
        while amount.denominator > 1:
            amount, places = amount * 10, places + 1
        return plain(Decimal(f"{amount.numerator}e-{places}"))


def _prices(instance: Instance) -> tuple[Fraction, NDArray[np.int64]]:
    """The unit, and each placement's price in it."""
    surcharges = [site.cost or Decimal(0) for site in instance.sites]
    distinct = set(surcharges)
    unit = common_unit([*(kind.cost for kind in instance.types), *distinct])
    whole = {
        cost: int(Fraction(cost) / unit) for cost in (*distinct, *(kind.cost for kind in instance.types))
    }
    prices = np.add.outer([whole[cost] for cost in surcharges], [whole[kind.cost] for kind in instance.types])
    return unit, prices.ravel().astype(np.int64)
