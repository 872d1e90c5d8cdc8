"""Why an instance has no deployment, in the user's terms."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from pareto_wsn.problem.faults import listed
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.site_model import SiteModel

Kind = Literal["uncoverable", "too_few_sites", "sink", "cut_off", "stock", "conflict"]
Mask = NDArray[np.bool_]
_MOST_GROUPS = 10


@dataclass(frozen=True)
class Reason:
    """One cause of infeasibility. `targets` indexes the instance's targets that it concerns, if any."""

    kind: Kind
    message: str
    targets: tuple[int, ...] = ()


def diagnose(instance: Instance, placements: Placements | None = None) -> tuple[Reason, ...]:
    """Why an instance that is known to be infeasible is so.

    Range and connection are judged as if a site could hold every type at once, with no limit on stock, so
    each such reason is a proof. If none applies, the cause lies in what was relaxed.
    """
    study = _Diagnosis(instance, Placements.of(instance) if placements is None else placements)
    if not study.in_stock.any():
        return (Reason("stock", "the stock is too small: every type has a stock of 0"),)
    return (*study.range_reasons(), *study.route_reasons()) or tuple(study.remaining_reasons())


class _Diagnosis:
    def __init__(self, instance: Instance, placements: Placements) -> None:
        self.instance, self.placements, self.model = instance, placements, SiteModel(instance)
        self.kind = np.arange(len(placements)) % placements.n_types
        self.in_stock = np.array(placements.stock)[self.kind] > 0
        self.stocked = np.array(placements.stock) > 0
        self.sites = instance.site_positions()
        self.unit = "" if instance.sink.lon is None else " m"
        self.sites_in_range = self.sites_covering(self.in_stock)

    def sites_covering(self, allowed: Mask) -> NDArray[np.int64]:
        """For each target, how many sites cover it with an allowed placement."""
        chosen, shape = np.flatnonzero(allowed), (self.placements.n_sites, len(allowed))
        on_site = csr_array((allowed[chosen], (chosen // self.placements.n_types, chosen)), shape=shape)
        return np.bincount((on_site @ self.placements.covers).indices, minlength=self.placements.n_targets)

    def islands(self, allowed: Mask) -> tuple[NDArray[np.int64], Mask]:
        """Each allowed placement's linked group, and the placements with a route to the sink."""
        island, links = np.full(len(allowed), -1), self.placements.links
        kept = links if allowed.all() else links[allowed][:, allowed]
        # SciPy wants weights as doubles, and would otherwise copy the matrix to get them.
        kept = csr_array((np.broadcast_to(1.0, kept.nnz), kept.indices, kept.indptr), shape=kept.shape)
        island[allowed] = connected_components(kept, connection="strong")[1]  # symmetric: needs no transpose
        return island, np.isin(island, island[allowed & self.placements.at_sink])

    def range_reasons(self) -> Iterator[Reason]:
        demand = self.placements.demand
        short = self.sites_in_range < demand
        unstocked = short & (self.sites_covering(np.ones_like(self.in_stock)) >= demand)
        sensing = self.length(self.model.sensing[self.stocked].max())
        if len(targets := np.flatnonzero(short & ~unstocked & (self.sites_in_range == 0))):
            nearest = KDTree(self.sites).query(self.instance.target_positions()[targets])[0]
            named = self.named(targets, (f"nearest site {self.length(far)} away" for far in nearest))
            yield _reason(
                "uncoverable", f"no site can cover {named}: sensors sense at most {sensing}", targets
            )
        if len(targets := np.flatnonzero(short & ~unstocked & (self.sites_in_range > 0))):
            named = self.named(targets, (f"needs {demand[t]}, has {self.sites_in_range[t]}" for t in targets))
            message = f"too few sites lie within the sensing range of {sensing} for the coverage of {named}"
            yield _reason("too_few_sites", message, targets)
        if len(targets := np.flatnonzero(unstocked)):
            message = f"the stock is too small: only types with a stock of 0 can cover {self.named(targets)}"
            yield _reason("stock", message, targets)

    def route_reasons(self) -> Iterator[Reason]:
        island, reached = self.islands(self.in_stock)
        if not reached.any():
            yield self.sink_reason()
            return
        demand = self.placements.demand
        cut_off = np.flatnonzero((self.sites_in_range >= demand) & (self.sites_covering(reached) < demand))
        if not len(cut_off):
            return
        gap, reach = self.gaps(reached)
        stranded = np.flatnonzero(self.in_stock & ~reached)
        narrowest = {island[p]: p for p in stranded[np.argsort((reach - gap)[stranded])]}  # the last stays
        groups = defaultdict(list)
        covered_by = self.placements.covered_by
        for target in cut_off.tolist():
            near = covered_by.indices[covered_by.indptr[target] : covered_by.indptr[target + 1]]
            ends = [narrowest[group] for group in np.unique(island[near]) if group in narrowest]
            end = min(ends, key=lambda p: gap[p] - reach[p])
            groups[end // self.placements.n_types, gap[end], reach[end]].append(target)
        largest = sorted(groups.items(), key=lambda group: -len(group[1]))
        for (site, width, radio), targets in largest[:_MOST_GROUPS]:
            message = (
                f"cut off from the sink: {self.named(targets)}; the narrowest gap is {self.length(width)}, "
                f"at site {self.label('sites', site)}, which is {self.length(width - radio)} more than the "
                f"radio range of {self.length(radio)}"
            )
            yield _reason("cut_off", message, targets)
        if rest := sorted(target for _, targets in largest[_MOST_GROUPS:] for target in targets):
            yield _reason("cut_off", f"also cut off from the sink: {self.named(rest)}", rest)

    def gaps(self, reached: Mask) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """For each placement, the length and range of the link to the connected part that misses by least."""
        site = np.arange(len(reached)) // self.placements.n_types
        connected = np.unique(site[reached])
        two_nearest = KDTree(self.sites[connected]).query(self.sites, k=2)[0]
        to_relay = np.where(np.isin(site, connected), two_nearest[site, 1], two_nearest[site, 0])
        radio, to_sink = self.model.radios[self.kind], np.hypot(*self.placements.positions.T)[site]
        sink_radio = np.minimum(radio, self.model.sink_radios)
        direct = to_sink - sink_radio < to_relay - radio
        return np.where(direct, to_sink, to_relay), np.where(direct, sink_radio, radio)

    def sink_reason(self) -> Reason:
        (sink,), radio = self.model.sink_positions, self.model.radios[self.stocked].max()
        whose = "the longest radio range" + ("" if self.stocked.all() else " in stock")
        if self.model.sink_radios[0] < radio:
            whose, radio = "the sink's own radio range", self.model.sink_radios[0]
        (far, swapped), (site, _) = KDTree(self.sites).query([sink, sink[::-1]])
        message = (
            f"nothing reaches the sink: the nearest site, {self.label('sites', site)}, is {self.length(far)} "
            f"away, and {whose} is {self.length(radio)}"
        )
        hint = "; are its x and y swapped?" if swapped <= radio < far / 10 else ""
        return Reason("sink", message + hint)

    def remaining_reasons(self) -> Iterator[Reason]:
        stock, n_sites = self.placements.stock, self.placements.n_sites
        scarce = [k for k, amount in enumerate(stock) if 0 < amount < n_sites]
        stocks = listed(f"{stock[k]} of {self.instance.types[k].name!r}" for k in scarce)
        sufficient = {k for k in range(len(stock)) if not self.unserved(self.kind == k).any()}
        if any(stock[k] == n_sites for k in sufficient):
            return  # that type on every site that it connects is a deployment
        if scarce and sufficient:
            more = " or ".join(repr(self.instance.types[k].name) for k in sorted(sufficient))
            plentiful = self.in_stock & ~np.isin(self.kind, scarce)
            targets = np.flatnonzero(self.unserved(plentiful)) if plentiful.any() else np.empty(0)
            needy = f"; these are needed for {self.named(targets)}" if len(targets) else ""
            message = f"the stock is too small ({stocks}){needy}; more of {more} would give a deployment"
            yield _reason("stock", message, targets)
            return
        conflict = "some site would need two types at once, one to sense and one to relay"
        if scarce:
            yield Reason("stock", f"the stock is too small ({stocks}), or else {conflict}")
        else:
            yield Reason("conflict", f"a site holds one sensor, but {conflict}")

    def unserved(self, allowed: Mask) -> Mask:
        return self.sites_covering(self.islands(allowed)[1]) < self.placements.demand

    def length(self, value: float) -> str:
        return f"{value:,.0f}{self.unit}" if value >= 1e4 else f"{value:.5g}{self.unit}"

    def label(self, key: str, index: int) -> str:
        place = getattr(self.instance, key)[index]
        if place.id:
            return repr(place.id)
        a, b = (place.x, place.y) if place.lon is None or place.lat is None else (place.lon, place.lat)
        return f"({a:.10g}, {b:.10g})"

    def named(self, targets: Iterable[int], remarks: Iterable[str] | None = None) -> str:
        labels = [self.label("targets", target) for target in targets]
        if remarks is not None:
            labels = [f"{label} ({remark})" for label, remark in zip(labels, remarks, strict=True)]
        return f"target {labels[0]}" if len(labels) == 1 else f"targets {listed(labels, most=20)}"


def _reason(kind: Kind, message: str, targets: Iterable[int]) -> Reason:
    return Reason(kind, message, tuple(int(target) for target in targets))
