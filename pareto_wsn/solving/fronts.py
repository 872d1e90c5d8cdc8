"""Translation between the ledger, in placements and prices, and a front, in sensors and costs."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from pareto_wsn.errors import InputError, ProofError
from pareto_wsn.ledger.ledger import NEVER, Ledger, Staircases
from pareto_wsn.problem.deployment import Sensor, deployment_of, sensors_of
from pareto_wsn.problem.front import Bound, Front, Point, Run, Status
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.problem.reach import hops_from_sink, in_stock
from pareto_wsn.problem.verifier import verify

Described = Mapping[Deployment, tuple[tuple[Sensor, ...], dict[str, Any]]]
"""Each deployment's sensors and metrics."""


def open_ledger(instance: Instance, placements: Placements) -> Ledger:
    """A ledger that verifies each deployment. It starts closed if some target lacks the sites to cover it."""
    ledger = Ledger(placements, lambda deployment: verify(instance, sensors_of(instance, deployment)))
    usable = np.flatnonzero(hops_from_sink(placements, in_stock(placements)))
    shape = (placements.n_sites, len(placements))
    on_site = csr_array((np.ones(len(usable), dtype=np.bool_), (usable // placements.n_types, usable)), shape)
    sites = np.bincount((on_site @ placements.covers).indices, minlength=placements.n_targets)
    if (sites < placements.demand).any():
        ledger.raise_floor(ledger.most, NEVER)
    return ledger


def restore(ledger: Ledger, instance: Instance, front: Front) -> None:
    """Enter an earlier front's deployments, bounds and refuted mixes."""
    if differences := _differences(instance, front.instance):
        raise InputError(f"cannot resume: the front is of a different instance ({differences} not the same)")
    unit = ledger.placements.unit
    claims = [(point.count, point.lower_bound) for point in front.points]
    ends = [bound.count - 1 for bound in front.bounds[1:]] + [ledger.most]
    claims += [(end, bound.lower_bound) for end, bound in zip(ends, front.bounds, strict=False)]
    try:
        for point in front.points:
            ledger.offer(deployment_of(instance, point.sensors))
        ledger.raise_floor(ledger.most if front.count_bound is None else front.count_bound - 1, NEVER)
        ledger.raise_floor(ledger.most, math.ceil(Fraction(front.cost_bound or 0) / unit))
        for limit, cost in claims:
            ledger.raise_floor(limit, min(math.ceil(Fraction(cost) / unit), NEVER))
        if front.refuted_mixes:
            ledger.refute(front.refuted_mixes)
    except ProofError as error:
        raise InputError(f"cannot resume: {error}") from None


def front_of(
    instance: Instance, placements: Placements, staircases: Staircases, described: Described, run: Run
) -> Front:
    money, floors = placements.money, staircases.floors.tolist()
    points = []
    for incumbent in staircases.incumbents:
        sensors, metrics = described[incumbent.deployment]
        claims = {"lower_bound": money(floors[incumbent.size]), "proven": staircases.proven(incumbent)}
        points.append(
            Point(
                count=incumbent.size, cost=money(incumbent.price), sensors=sensors, metrics=metrics, **claims
            )
        )
    status: Status = "partial" if staircases.steps() else "optimal" if points else "infeasible"
    falls = (np.flatnonzero(np.diff(staircases.floors)) + 1).tolist()
    return Front(
        status=status,
        count_bound=None if status == "infeasible" else staircases.count_bound,
        cost_bound=None if status == "infeasible" else money(floors[-1]),
        points=tuple(points),
        bounds=tuple(Bound(count=count, lower_bound=money(floors[count])) for count in falls),
        refuted_mixes=staircases.refuted if status == "partial" else (),
        run=run,
        instance=instance,
    )


def _differences(instance: Instance, other: Instance) -> str:
    """What differs among the things that a front depends on. Names and ids of places are not among them."""
    same = {
        "sites": np.array_equal(instance.site_positions(), other.site_positions()),
        "targets": np.array_equal(instance.target_positions(), other.target_positions()),
        "coverage": np.array_equal(instance.demands(), other.demands()),
        "sink": all(getattr(instance.sink, key) == getattr(other.sink, key) for key in ("x", "y", "radio")),
        "types": instance.types == other.types,
    }
    return ", ".join(key for key, equal in same.items() if not equal)
