"""Where a link is missing between the sensors that can have a route and those that cannot."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from pareto_wsn.problem.diagnosis.best_case import BestCase
from pareto_wsn.problem.places import Place
from pareto_wsn.problem.reach import row


class Gap(NamedTuple):
    """From a site to another, or to a sink, which is numbered after the sites. `width` ignores walls."""

    site: int
    other: int
    width: float
    reach: float


class Gaps:
    """For each placement, the link to a routed relay or a sink that misses by least. It needs positions."""

    def __init__(self, case: BestCase) -> None:
        self._case, model, placements = case, case.model, case.placements
        radios, n_sites = model.radios[case.kind], placements.n_sites
        relaying = np.where(case.routed & placements.relays, radios, -1).reshape(n_sites, -1).max(axis=1)
        ends = np.append(relaying, model.sink_radios)
        positions = np.vstack([model.sites.positions, model.sinks.positions])
        self._other, self._width = np.full(len(radios), -1), np.full(len(radios), np.inf)
        self._reach = np.zeros(len(radios))
        for radio in np.unique(ends[ends >= 0]):
            alike = np.flatnonzero(ends == radio)
            widths, nearest = KDTree(positions[alike]).query(model.sites.positions, k=2)
            nearest = np.append(alike, -1)[nearest]
            pick = case.site, (nearest[:, 0] == np.arange(n_sites)).astype(int)[case.site]  # not its own site
            reach = np.minimum(radios, radio)
            better = widths[pick] - reach < self._width - self._reach
            self._other[better], self._width[better] = nearest[pick][better], widths[pick][better]
            self._reach[better] = reach[better]
        self._miss = self._width - self._reach
        self._best_exit = self._exits()

    def _exits(self) -> np.ndarray:
        """For each stranded relay, the one of its linked group that misses by least."""
        case, best = self._case, np.arange(len(self._miss))
        stranded = np.flatnonzero(case.available & ~case.routed & case.placements.relays)
        if len(stranded):
            links = case.placements.links[stranded][:, stranded]
            # SciPy wants weights as doubles, and would otherwise copy the matrix to get them.
            links = csr_array(
                (np.broadcast_to(1.0, links.nnz), links.indices, links.indptr), shape=links.shape
            )
            group = connected_components(links, connection="strong")[1]  # symmetric: needs no transpose
            order = np.argsort(-self._miss[stranded])[::-1]
            best[stranded] = stranded[order[np.unique(group[order], return_index=True)[1]]][group]
        return best

    def narrowest(self, stranded: np.ndarray) -> Gap | None:
        """Of the gaps whose closing would give one of these a route."""
        case, placements = self._case, self._case.placements
        near = [row(placements.links, device) for device in stranded[~placements.relays[stranded]]]
        parents = [links[case.available[links] & placements.relays[links]] for links in near]
        exits = self._best_exit[np.concatenate([stranded, *parents])]
        best = exits[self._miss[exits].argmin()]
        if self._other[best] < 0:
            return None
        return Gap(int(case.site[best]), int(self._other[best]), self._width[best], self._reach[best])

    def ends(self, gap: Gap) -> tuple[Place, Place]:
        sites = self._case.instance.sites
        far = (
            sites[gap.other]
            if gap.other < len(sites)
            else self._case.instance.all_sinks[gap.other - len(sites)]
        )
        return sites[gap.site], far

    def words(self, gap: Gap) -> tuple[str, list[int]]:
        """What the gap is, and the walls that make it one."""
        case, names, (here, there) = self._case, self._case.names, self.ends(gap)
        width, reach = names.length(gap.width), names.length(gap.reach)
        if gap.width > gap.reach:
            over = names.length(gap.width - gap.reach)
            where = f"the narrowest gap is {width}, at site {names.place(here)}"
            return f"{where}, which is {over} more than the radio range of {reach}", []
        walls = case.model.walls_between(here, there)
        floors = ["the floors between them"] * ((here.floor or 0) != (there.floor or 0))
        obstacles = " and ".join([names.walls(walls), *floors] if walls else floors)
        other = f"{'site' if gap.other < len(case.instance.sites) else 'the sink'} {names.place(there)}"
        counted = names.length(case.model.radio_distances([here], [there])[0, 0])
        return (
            f"site {names.place(here)} is {width} from {other}, but through {obstacles} that counts as "
            f"{counted}, and the radio range is {reach}"
        ), walls
