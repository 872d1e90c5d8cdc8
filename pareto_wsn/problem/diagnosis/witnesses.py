"""Deployments that fill every site, which show what more stock, or a lower cover share, would allow."""

from collections.abc import Iterator

import numpy as np

from pareto_wsn.problem.diagnosis.best_case import BestCase
from pareto_wsn.problem.placements import Deployment, Mask


def witnesses(case: BestCase) -> Iterator[tuple[Deployment, tuple[int, ...]]]:
    """One for each type: that type wherever it is allowed, and elsewhere the one that is best for routes.

    Sensors that break a rule on routes are left out. Each comes with the types whose stock it exceeds.
    """
    model, placements = case.model, case.placements
    for_routes = np.argsort(np.lexsort((model.radios, model.gateways, model.relays)))
    for favourite in range(placements.n_types):
        rank = np.where(np.arange(placements.n_types) == favourite, placements.n_types, for_routes)
        best = np.where(model.allowed, rank, -1).argmax(axis=1)
        present = _routed_by_the_rules(
            case, model.allowed.ravel() & (case.kind == best[case.site]) | case.installed
        )
        if (present >= case.installed).all():
            deployment = tuple(np.flatnonzero(present & ~case.installed).tolist())
            overdrawn = np.flatnonzero(np.array(placements.mix(deployment)) > placements.stock)
            yield deployment, tuple(overdrawn.tolist())


def _routed_by_the_rules(case: BestCase, present: Mask) -> Mask:
    while True:
        kept = case.within_limit(case.hops_through(present))
        if case.instance.routes:
            kept &= case.bridges_within(kept) < 0
        if np.array_equal(kept, present):
            return kept
        present = kept
