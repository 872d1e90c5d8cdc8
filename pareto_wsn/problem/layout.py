"""Positions to draw and to steer by. Where the instance has none, they are laid out from its graph."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from pareto_wsn.problem.site_model import SiteModel

PIVOTS = 30
SENSING_STEP = 0.5  # a target lies this share of a link from a site that covers it


class Layout(NamedTuple):
    sites: NDArray[np.float64]
    sinks: NDArray[np.float64]
    targets: NDArray[np.float64]
    link_length: float | None  # a usual one, where ranges say nothing of these positions


def layout_of(model: SiteModel) -> Layout:
    instance = model.instance
    if instance.has_positions and instance.links is None:
        return Layout(
            model.sites.positions[:, :2], model.sink_positions, model.targets.positions[:, :2], None
        )
    n_sites, n_sinks = len(model.sites), len(model.sinks)
    links = model.radio.pairs(model.sites, model.sites, model.radios.max())
    if instance.has_positions:
        positions = np.vstack(
            [points.positions[:, :2] for points in (model.sites, model.sinks, model.targets)]
        )
    else:
        sinks = model.radio.pairs(model.sites, model.sinks, model.radios.max())
        covers = model.sight.pairs(model.sites, model.targets, model.sensing.max(initial=0))
        tails = np.concatenate([links.first, sinks.first, covers.first])
        heads = np.concatenate([links.second, sinks.second + n_sites, covers.second + n_sites + n_sinks])
        lengths = np.where(heads < n_sites + n_sinks, 1, SENSING_STEP)
        positions = _scaled(
            coo_array((lengths, (tails, heads)), shape=(n_sites + n_sinks + len(model.targets),) * 2)
        )
    lengths = np.hypot(*(positions[links.first] - positions[links.second]).T)
    usual = float(np.quantile(lengths, 0.9)) if len(lengths) else 0.0
    sites, sink_positions, targets = np.split(positions, [n_sites, n_sites + n_sinks])
    return Layout(sites, sink_positions, targets, usual or 1.0)


def _scaled(graph: coo_array) -> NDArray[np.float64]:
    """Pivot MDS (Brandes and Pich, 2006), with a little noise to part nodes that have the same neighbours."""
    size, rows = graph.shape[0], graph.tocsr()
    columns, nearest = [], np.full(size, np.inf)
    for _ in range(min(PIVOTS, size)):
        columns.append(dijkstra(rows, directed=False, indices=int(nearest.argmax())))
        nearest = np.minimum(nearest, columns[-1])
    distances = np.column_stack(columns)
    longest = distances[np.isfinite(distances)].max()
    squares = distances.clip(max=longest + 1) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    axes, spreads, _ = np.linalg.svd(centred, full_matrices=False)
    positions = axes[:, :2] * np.sqrt(spreads[:2])
    positions *= (longest + 1) / max(np.ptp(positions), 1e-12)
    return positions + np.random.default_rng(0).normal(scale=0.08, size=positions.shape)
