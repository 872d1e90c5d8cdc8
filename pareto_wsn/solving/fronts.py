"""Translation between the ledger, in placements and prices, and a front, in sensors and costs."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError, ProofError
from pareto_wsn.ledger.ledger import NEVER, Ledger, Staircases
from pareto_wsn.problem.deployment import deployment_of
from pareto_wsn.problem.front import Bound, Point, Run, Status
from pareto_wsn.problem.identity import differences
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.problem.sensor import Sensor

Described = Mapping[Deployment, tuple[tuple[Sensor, ...], dict[str, Any]]]
"""Each deployment's sensors and metrics."""


def restore(ledger: Ledger, instance: Instance, front: Front) -> None:
    """Enter an earlier front's deployments, bounds and refuted mixes."""
    if different := ", ".join(differences(instance, front.instance)):
        raise InputError(f"cannot resume: the front is of a different instance ({different} not the same)")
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
