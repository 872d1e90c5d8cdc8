"""Whether a deployment meets every rule, from the matrices. It is quick; the verifier has the last word."""

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.problem.placements import Deployment, Placements

NO_ROUTE = 1 << 30


def feasible(placements: Placements, deployment: Deployment) -> bool:
    bought, wanted = np.array(deployment, dtype=np.int64), placements.requirements
    if not placements.usable[bought].all() or len(set((bought // placements.n_types).tolist())) < len(bought):
        return False
    if (np.array(placements.mix(deployment)) > placements.stock).any() or not is_covered(
        placements, deployment
    ):
        return False
    routes = Routes(placements, deployment)
    most = NO_ROUTE - 1 if wanted.max_hops is None else wanted.max_hops
    return max(routes.hops(), default=0) <= most and (wanted.routes == 1 or not routes.cut_sensors())


def short_targets(placements: Placements, deployment: Deployment) -> NDArray[np.bool_]:
    """Those that lack their coverage."""
    present = np.array((*deployment, *placements.installed), dtype=np.int64)
    return np.bincount(placements.covers[present].indices, minlength=placements.n_targets) < placements.demand


def is_covered(placements: Placements, deployment: Deployment) -> bool:
    short, wanted = short_targets(placements, deployment), placements.requirements
    if not wanted.has_share:
        return not short.any()
    return not (short & ~wanted.optional).any() and wanted.weights[~short].sum() >= wanted.needed_weight


def hops(placements: Placements, deployment: Deployment) -> list[int]:
    """For each sensor bought, then each installed one: the links on its shortest route, or NO_ROUTE."""
    return Routes(placements, deployment).hops()


class Routes:
    """Sensor i is `present[i]`: first those bought, then the installed ones."""

    def __init__(self, placements: Placements, deployment: Deployment) -> None:
        self.present = np.array((*deployment, *placements.installed), dtype=np.int64)
        links = placements.children[self.present][:, self.present]
        heads, starts = links.indices.tolist(), links.indptr.tolist()
        self._children = [heads[starts[node] : starts[node + 1]] for node in range(len(self.present))]
        gateway, at_sink = placements.gateway[self.present], placements.at_sink[self.present]
        self._first = [(node, 0) for node in np.flatnonzero(gateway).tolist()]
        self._first += [(node, 1) for node in np.flatnonzero(at_sink & ~gateway).tolist()]

    def hops(self, failed: int = -1) -> list[int]:
        return self._search(failed)[0]

    def cut_sensors(self) -> dict[int, list[int]]:
        """Each sensor whose failure takes the route from others, with those others."""
        before, forwarders = self._search(-1)
        after = {node: self.hops(node) for node in sorted(forwarders)}
        lost = {
            node: [i for i, far in enumerate(hops) if far == NO_ROUTE > before[i] and i != node]
            for node, hops in after.items()
        }
        return {node: others for node, others in lost.items() if others}

    def _search(self, failed: int) -> tuple[list[int], set[int]]:
        hops, forwarders = [NO_ROUTE] * len(self.present), set()
        queue = [node for node, _ in self._first if node != failed]
        for node, far in self._first:
            hops[node] = far if node != failed else NO_ROUTE
        for parent in queue:
            for child in self._children[parent]:
                if hops[child] == NO_ROUTE and child != failed:
                    hops[child] = hops[parent] + 1
                    forwarders.add(parent)
                    queue.append(child)
        return hops, forwarders
