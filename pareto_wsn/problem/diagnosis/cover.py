"""Why targets cannot be covered, routes aside."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from pareto_wsn.problem.deployment import sensors_of
from pareto_wsn.problem.diagnosis.best_case import BestCase, Indices
from pareto_wsn.problem.diagnosis.reason import Reason, reason
from pareto_wsn.problem.placements import Mask
from pareto_wsn.problem.site_model import SiteModel


def cover_reasons(case: BestCase, wanted: Mask) -> Iterator[Reason]:
    names, demand, found = case.names, case.placements.demand, case.sites_covering(case.available)
    short = wanted & (found < demand)
    if not short.any():
        return
    unstocked = short & case.served(case.model.allowed.ravel() | case.installed)
    barred = short & ~unstocked & case.served(np.ones_like(case.available))
    walled = _behind_walls(case, short & ~unstocked & ~barred)
    rest = short & ~unstocked & ~barred
    rest[list(walled.targets) if walled else []] = False
    sensing = case.model.sensing[case.kind[case.available]].max(initial=-1)
    if len(targets := np.flatnonzero(rest & (found == 0))):
        yield from _uncoverable(case, targets, sensing)
    if len(targets := np.flatnonzero(rest & (found > 0))):
        named = names.targets(targets, (f"needs {demand[t]}, has {found[t]}" for t in targets))
        message = f"too few sites lie within the sensing range of {names.length(sensing)} for the coverage of"
        if case.instance.format > 1:
            message = "too few sites can cover"
        yield reason("too_few_sites", f"{message} {named}", targets)
    if walled:
        yield walled
    if len(targets := np.flatnonzero(barred)):
        sites = np.unique([s for t in targets for s in case.site[case.covering(t, ~case.available)]])
        message = (
            f"too few sites may hold a type that covers {names.targets(targets)}: see what is allowed, "
            f"installed or in stock for {names.sites(sites)}"
        )
        yield reason("allow", message, targets, sites)
    if len(targets := np.flatnonzero(unstocked)):
        alone = "can cover" if not found[targets].any() else "can complete the coverage of"
        message = f"the stock is too small: only types with a stock of 0 {alone} {names.targets(targets)}"
        yield reason("stock", message, targets)


def _uncoverable(case: BestCase, targets: Indices, sensing: float) -> Iterator[Reason]:
    names = case.names
    if sensing < 0 or case.instance.covers is not None:
        cause = "no type that senses can be placed"
        if sensing >= 0:
            cause = "`covers` lists none that may hold a type with enough sensing range"
        yield reason("uncoverable", f"no site can cover {names.targets(targets)}: {cause}", targets)
        return
    nearest = _nearest_on_floor(case, targets)
    far, lone = np.isfinite(nearest) & (nearest > sensing), np.isinf(nearest)
    if far.any():
        where = " on its floor" * bool(case.model.sites.floors.any() or case.model.targets.floors.any())
        named = names.targets(
            targets[far], (f"nearest site{where} {names.length(d)} away" for d in nearest[far])
        )
        message = f"no site can cover {named}: sensors sense at most {names.length(sensing)}"
        yield reason("uncoverable", message, targets[far])
    if lone.any():
        message = f"no site can cover {names.targets(targets[lone])}: no site is on the same floor"
        yield reason("uncoverable", message, targets[lone])
    if len(others := targets[~far & ~lone]):
        message = f"no site can cover {names.targets(others)} with any type that it may hold"
        yield reason("uncoverable", message, others)


def _nearest_on_floor(case: BestCase, targets: Indices) -> NDArray[np.float64]:
    sites, points, nearest = case.model.sites, case.model.targets[targets], np.full(len(targets), np.inf)
    for floor in np.intersect1d(points.floors, sites.floors):
        here = points.floors == floor
        nearest[here] = KDTree(sites.positions[sites.floors == floor]).query(points.positions[here])[0]
    return nearest


def _behind_walls(case: BestCase, short: Mask) -> Reason | None:
    """The targets that would have their coverage if there were no walls."""
    instance, model = case.instance, case.model
    if not instance.walls or instance.covers is not None or not short.any():
        return None
    ranges = np.where(case.available, model.sensing[case.kind], -np.inf).reshape(-1, len(instance.types))
    sites = np.flatnonzero(ranges.max(axis=1) >= 0)
    sensors = sensors_of(instance, sites * len(instance.types) + ranges[sites].argmax(axis=1))
    pairs = SiteModel(instance.model_copy(update={"walls": None})).covers(sensors)
    enough = np.bincount(pairs.second, minlength=len(short)) >= case.placements.demand
    if not len(targets := np.flatnonzero(short & enough)):
        return None
    pairs = pairs.where(np.lexsort((pairs.distance, pairs.second)))
    hidden, walls = [], []
    for target, first in zip(targets, np.searchsorted(pairs.second, targets), strict=True):
        seeing = set(case.site[case.covering(target, case.available)])
        hidden.append(site := next(site for site in sites[pairs.first[first:]] if site not in seeing))
        met = model.walls_between(instance.sites[site], instance.targets[target])
        walls.append([wall for wall in met if instance.walls[wall].opaque])
    names = case.names
    message = (
        f"walls hide {names.targets(targets)} from the sites in range: between site {names.site(hidden[0])} "
        f"and {names.targets(targets[:1])}, {names.walls(walls[0])}"
    )
    return reason("wall", message, targets, hidden, (wall for met in walls for wall in met))
