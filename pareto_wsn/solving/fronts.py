"""From the ledger, in placements and prices, to a front, in sensors and costs."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pareto_wsn.decide.front import Front
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import NEVER, Staircases
from pareto_wsn.problem.front import Bound, Point, Run, Status
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Deployment
from pareto_wsn.problem.sensor import Sensor

Described = Mapping[Deployment, tuple[tuple[Sensor, ...], dict[str, Any]]]
"""Each deployment's sensors and metrics."""


def front_of(
    instance: Instance, ledger: Ledger, staircases: Staircases, described: Described, run: Run
) -> Front:
    money, floors = ledger.placements.money, staircases.floors.tolist()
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
    falls = (np.flatnonzero(np.diff(staircases.floors, prepend=NEVER))).tolist()
    return Front(
        status=status,
        count_bound=None if status == "infeasible" else staircases.count_bound,
        cost_bound=None if status == "infeasible" else money(floors[-1]),
        points=tuple(points),
        bounds=tuple(Bound(count=count, lower_bound=money(floors[count])) for count in falls),
        refuted_mixes=staircases.refuted if status == "partial" else (),
        constrained=ledger.constrained,
        run=run,
        instance=instance,
    )
