"""A digest of a front's instance and claims, which shows whether its file was edited. It is no signature."""

import hashlib
from typing import TypeVar

from pareto_wsn.problem.front import FrontData
from pareto_wsn.problem.identity import digest

F = TypeVar("F", bound=FrontData)


def seal_of(front: FrontData, instance_digest: str | None = None) -> str:
    claims = [
        instance_digest or digest(front.instance),
        (front.status, front.constrained, bool(front.run and front.run.unchecked_bounds)),
        (front.count_bound, str(front.cost_bound), front.refuted_mixes),
        [(bound.count, str(bound.lower_bound)) for bound in front.bounds],
        [(point.count, str(point.cost), str(point.lower_bound), point.proven) for point in front.points],
    ]
    return hashlib.sha256(repr(claims).encode()).hexdigest()[:32]


def sealed(front: F, instance_digest: str | None = None) -> F:
    return front.model_copy(update={"digest": seal_of(front, instance_digest)})
