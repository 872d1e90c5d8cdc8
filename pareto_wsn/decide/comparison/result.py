"""The stored result of setting heuristic runs against a front."""

import statistics
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, Literal, Self

from pydantic import ConfigDict

from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError
from pareto_wsn.problem.deployment import cost_of
from pareto_wsn.problem.display import Displayed, Rows, named
from pareto_wsn.problem.front import Count, Status
from pareto_wsn.problem.identity import digest
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.record import Money, Record
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.problem.verifier import verify
from pareto_wsn.problem.wording import counted

Pair = tuple[int, Decimal]
"""A count and a cost."""

MEASURES = ("hypervolume_ratio", "igd_plus", "epsilon", "share_found", "seconds")


class _Stored(Record):
    model_config = ConfigDict(extra="ignore")


class Found(_Stored):
    """A verified deployment, with no claim about how good it is."""

    count: Count
    cost: Money
    sensors: tuple[Sensor, ...]


class Snapshot(_Stored):
    """Where a run stood when it improved, or when it ended."""

    seconds: float
    evaluations: int
    hypervolume_ratio: float | None = None


class Trial(Displayed, _Stored):
    """One run of one variant, or one set of deployments from elsewhere, which has no seed or time.

    An indicator is None where it has no meaning: all of them against a front without points, and the two
    distances for a run that found nothing. `igd_plus` and `epsilon` are in the scaled units of `indicators`.
    """

    variant: str
    seed: int | None = None
    hypervolume_ratio: float | None = None
    igd_plus: float | None = None
    epsilon: float | None = None
    share_found: float | None = None
    seconds: float | None = None
    evaluations: int | None = None
    population: int | None = None
    cut_short: bool = False
    points: tuple[Found, ...] = ()
    history: tuple[Snapshot, ...] = ()

    def _headline(self) -> str:
        scores = [f"{name} {value:.4g}" for name in MEASURES if (value := getattr(self, name)) is not None]
        return named(self.variant, [counted(len(self.points), "point"), *scores])

    def _rows(self) -> Rows:
        return [{"sensors": point.count, "cost": point.cost} for point in self.points]


class Spread(_Stored):
    """A measure over the runs that have it."""

    median: float
    low: float
    high: float

    @classmethod
    def of(cls, values: Iterable[float | None]) -> Self | None:
        known = [value for value in values if value is not None]
        return cls(median=statistics.median(known), low=min(known), high=max(known)) if known else None


class Summary(_Stored):
    """One variant over its seeds."""

    variant: str
    runs: int
    hypervolume_ratio: Spread | None
    igd_plus: Spread | None
    epsilon: Spread | None
    share_found: Spread | None
    seconds: Spread | None


class Attainment(_Stored):
    """Staircases in rising count: what the best run, at least half of the runs, and every run reached."""

    best: tuple[Pair, ...]
    median: tuple[Pair, ...]
    worst: tuple[Pair, ...]


class Comparison(Displayed, _Stored):
    """Runs scored against the front whose status and (count, cost) pairs are noted here."""

    format: Literal[1, 2] = 1
    instance_name: str | None = None
    instance_digest: str | None = None
    front_status: Status | None = None
    front_pairs: tuple[tuple[Count, Money], ...] | None = None
    runs: tuple[Trial, ...]

    @property
    def variants(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(run.variant for run in self.runs))

    @property
    def summary(self) -> tuple[Summary, ...]:
        return tuple(self._summary_of(variant) for variant in self.variants)

    def runs_of(self, variant: str) -> tuple[Trial, ...]:
        return tuple(run for run in self.runs if run.variant == variant)

    def attainment(self, variant: str) -> Attainment:
        runs = self.runs_of(variant)
        half = (len(runs) + 1) // 2
        return Attainment(
            best=attained(runs, 1), median=attained(runs, half), worst=attained(runs, len(runs))
        )

    def improvements(self, front: Front) -> tuple[Found, ...]:
        """The best deployments found that no point of `front` matches or beats, in rising count.

        None improves on a constrained front, as nothing shows that it obeys the front's rows.
        """
        if front.constrained:
            return ()
        best = non_dominated(point for run in self.runs for point in run.points)
        return tuple(
            f for f in best if not any(p.count <= f.count and p.cost <= f.cost for p in front.points)
        )

    def is_stale(self, front: Front) -> bool:
        """Whether the scores were taken against other points than `front` has now, as after a resume."""
        return self.front_pairs not in (None, tuple((point.count, point.cost) for point in front.points))

    def check_instance(self, instance: Instance) -> None:
        """Raise InputError unless the runs belong to `instance`, and each deployment is what it says."""
        if self.instance_digest not in (None, digest(instance)):
            name = f" ({self.instance_name!r})" if self.instance_name else ""
            raise InputError(f"the comparison is of another instance{name} than the front")
        for index, run in enumerate(self.runs):
            for point in run.points:
                if fault := _fault(instance, point):
                    raise InputError(
                        f"the comparison is not of the front's instance: in run {index + 1}, "
                        f"the point of {point.count} sensors at {point.cost:f} is wrong: {fault}"
                    )

    def to_dict(self) -> dict[str, Any]:
        """The stored form. The summary is for other readers: it is always derived from the runs."""
        data = super().to_dict()
        always = dict.fromkeys(("variant", "seed", *MEASURES))
        runs = [always | run for run in data.pop("runs")]
        return data | {"summary": [entry.to_dict() for entry in self.summary], "runs": runs}

    def _headline(self) -> str:
        against = [f"front {self.front_status}"] if self.front_status else []
        runs = f"{counted(len(self.runs), 'run')} of {counted(len(self.variants), 'variant')}"
        return named(self.instance_name, [runs, *against])

    def _rows(self) -> Rows:
        return [
            {"variant": entry.variant, "runs": entry.runs}
            | {
                f"median {name}": (spread := getattr(entry, name)) and round(spread.median, 4)
                for name in MEASURES
            }
            for entry in self.summary
        ]

    def _summary_of(self, variant: str) -> Summary:
        runs = self.runs_of(variant)
        spreads = {measure: Spread.of(getattr(run, measure) for run in runs) for measure in MEASURES}
        return Summary(variant=variant, runs=len(runs), **spreads)


def non_dominated(points: Iterable[Found]) -> tuple[Found, ...]:
    """In rising count and falling cost, both strictly."""
    kept: list[Found] = []
    for point in sorted(points, key=lambda point: (point.count, point.cost)):
        if not kept or point.cost < kept[-1].cost:
            kept.append(point)
    return tuple(kept)


def attained(runs: Iterable[Trial], level: int) -> tuple[Pair, ...]:
    """The corners of the region that at least `level` of the runs reached."""
    cheapest: dict[int, Decimal] = {}
    corners: dict[int, Decimal] = {}
    last = None
    for count, cost, run in sorted((p.count, p.cost, i) for i, r in enumerate(runs) for p in r.points):
        cheapest[run] = min(cost, cheapest.get(run, cost))
        if len(cheapest) >= level:
            reached = sorted(cheapest.values())[level - 1]
            if last is None or reached < last:
                corners[count] = last = reached
    return tuple(corners.items())


def _fault(instance: Instance, point: Found) -> str | None:
    if faults := verify(instance, point.sensors):
        return faults[0]
    count, cost = len(point.sensors), cost_of(instance, point.sensors)
    return None if (count, cost) == (point.count, point.cost) else f"it has {count} sensors at {cost:f}"
