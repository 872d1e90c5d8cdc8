"""What an earlier front may hand on to a new solve."""

import math
from decimal import Decimal
from fractions import Fraction

from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError, ProofError
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import NEVER
from pareto_wsn.problem.deployment import deployment_of
from pareto_wsn.problem.front import Point
from pareto_wsn.problem.identity import differences
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.seal import seal_of


def trusted_part(front: Front, instance: Instance) -> Front:
    """The front, or its deployments alone if its bounds may not hold."""
    if different := ", ".join(differences(instance, front.instance)):
        raise InputError(f"cannot resume: the front is of a different instance ({different} not the same)")
    if front.constrained:
        doubt = "was traced under a user's own rows"
    elif front.digest not in (None, seal_of(front)):
        doubt = "does not match its digest, so it was edited"
    else:
        return front
    note(f"the front to resume {doubt}: its deployments are kept, and its bounds are dropped")
    return unproven(instance, front.points)


def rests_on_unchecked_bounds(front: Front) -> bool:
    has_claims = front.status != "partial" or bool(front.count_bound or front.cost_bound or front.bounds)
    has_claims |= bool(front.refuted_mixes) or any(point.lower_bound for point in front.points)
    return has_claims and (front.digest is None or bool(front.run and front.run.unchecked_bounds))


def unproven(instance: Instance, points: tuple[Point, ...] = ()) -> Front:
    """A front that claims nothing."""
    points = tuple(point.model_copy(update={"lower_bound": Decimal(0), "proven": False}) for point in points)
    return Front(status="partial", count_bound=0, cost_bound=Decimal(0), points=points, instance=instance)


def restore(ledger: Ledger, instance: Instance, front: Front) -> None:
    """Enter the front's deployments, each verified again, its bounds and its refuted mixes."""
    claims = [(point.count, point.lower_bound) for point in front.points]
    ends = [bound.count - 1 for bound in front.bounds[1:]] + [ledger.most]
    claims += [(end, bound.lower_bound) for end, bound in zip(ends, front.bounds, strict=False)]
    try:
        for point in front.points:
            ledger.offer(deployment_of(instance, point.sensors))
        ledger.raise_floor(ledger.most if front.count_bound is None else front.count_bound - 1, NEVER)
        for limit, cost in [(ledger.most, front.cost_bound or Decimal(0)), *claims]:
            ledger.raise_floor(limit, min(math.ceil(Fraction(cost) / ledger.placements.unit), NEVER))
        if front.refuted_mixes:
            ledger.refute([tuple(min(n, ledger.most) for n in mix) for mix in front.refuted_mixes])
    except ProofError as error:
        raise InputError(f"cannot resume: {error}") from None
