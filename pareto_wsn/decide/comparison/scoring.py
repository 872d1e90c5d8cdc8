"""Turning one NSGA-II run, or deployments from elsewhere, into a verified and scored Trial."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from pareto_wsn.decide.comparison.indicators import Yardstick
from pareto_wsn.decide.comparison.merging import uphold
from pareto_wsn.decide.comparison.result import Found, Pair, Snapshot, Trial, non_dominated
from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError, ProofError
from pareto_wsn.heuristics.nsga2.evolution import Generation, evolve
from pareto_wsn.heuristics.nsga2.problem import DeploymentProblem
from pareto_wsn.problem.arguments import listed, require
from pareto_wsn.problem.deployment import cost_of, deployment_of, sensors_of
from pareto_wsn.problem.faults import capped
from pareto_wsn.problem.placements import Deployment
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.problem.verifier import Verifier

GRACE = 0.2  # seconds that a run may spend on verifying after it was stopped, or after its deadline


@dataclass(frozen=True)
class Budget:
    """What one run may spend. `seconds` covers its search alone."""

    population: int
    evaluations: int | None
    seconds: float | None


@dataclass
class Referee:
    """Holds the front, so that the runs need not. NSGA-II is handed the instance and nothing else."""

    front: Front

    @cached_property
    def pairs(self) -> tuple[Pair, ...]:
        return tuple((point.count, point.cost) for point in self.front.points)

    @cached_property
    def yardstick(self) -> Yardstick:
        return Yardstick(self.pairs)

    @cached_property
    def verifier(self) -> Verifier:
        return Verifier(self.front.instance)

    def score(self, name: str, deployments: Iterable[Sequence[Sensor]]) -> Trial:
        """Score someone else's deployments. Any that is not feasible is refused."""
        instance, given = self.front.instance, listed(f"compare: `deployments[{name!r}]`", deployments)
        for number, sensors in enumerate(given):
            require(f"compare: `deployments[{name!r}][{number}]`", sensors, Sequence[Sensor])
        if faults := [
            f"{name}, deployment {number}: {fault}"
            for number, sensors in enumerate(given, 1)
            for fault in self.verifier.faults(sensors)
        ]:
            raise InputError(*capped(faults))
        found = [self.admit(sensors_of(instance, deployment_of(instance, s)), name) for s in given]
        points = non_dominated(found)
        scores = self.yardstick.scores([(point.count, point.cost) for point in points])
        return Trial.model_validate({"variant": name, "points": points, **scores})

    def admit(self, sensors: tuple[Sensor, ...], finder: str) -> Found:
        """Verified sensors as a point, unless they contradict the front."""
        found = Found(count=len(sensors), cost=cost_of(self.front.instance, sensors), sensors=sensors)
        uphold(self.front, found, finder)
        return found


class Runner:
    """Runs NSGA-II on one instance. Several threads may call `run` at once."""

    def __init__(self, referee: Referee, budget: Budget, stopped: Callable[[], bool]) -> None:
        self._referee, self._budget, self._stopped = referee, budget, stopped
        self._problem = DeploymentProblem(referee.front.instance)

    def run(self, variant: str, seed: int, deadline: float) -> Trial:
        """One run, verified and scored by `deadline` on the monotonic clock."""
        budget, finder = self._budget, f"NSGA-II ({variant}, seed {seed})"
        start, pace = time.monotonic(), None
        # On a city, verifying the result takes as long as many generations, so time is kept back for it.
        reserve = most_reserve = (deadline - start) / 2 if deadline < math.inf else 0.0
        search_ends = math.inf if budget.seconds is None else start + budget.seconds
        cut_short = False

        def halted() -> bool:
            nonlocal cut_short
            now = time.monotonic()
            cut_short = cut_short or self._stopped() or now + reserve >= deadline
            return cut_short or now >= search_ends

        last = Generation(0, ())
        history: list[Snapshot] = []
        for generation in evolve(
            self._problem,
            variant=variant,
            seed=seed,
            population=budget.population,
            evaluations=budget.evaluations,
            halted=halted,
        ):
            if generation.best != last.best:
                snapshot = self._snapshot(generation, start)
                if not history or snapshot.hypervolume_ratio != history[-1].hypervolume_ratio:
                    history.append(snapshot)
            last = generation
            if most_reserve and last.best and pace is None:
                pace = self._seconds_a_sensor(last.best[0], finder)
            reserve = min(most_reserve, (pace or 0) * sum(map(len, last.best)))
        history.append(self._snapshot(last, start))
        points = self._verified(last.best, finder, deadline)
        scores = self._referee.yardstick.scores([(point.count, point.cost) for point in points])
        if len(points) < len(last.best):  # the history must not show more than was verified
            ratio = scores.get("hypervolume_ratio")
            history = [step for step in history[:-1] if (step.hypervolume_ratio or 0) < (ratio or 0)] + [
                history[-1].model_copy(update={"hypervolume_ratio": ratio})
            ]
        facts = {
            "variant": variant,
            "seed": seed,
            "seconds": history[-1].seconds,
            "evaluations": last.evaluations,
            "population": budget.population,
            "cut_short": cut_short or len(points) < len(last.best),
        }
        return Trial.model_validate(facts | scores | {"points": points, "history": history})

    def _snapshot(self, generation: Generation, start: float) -> Snapshot:
        placements = self._problem.placements
        pairs = [(len(found), placements.money(placements.price(found))) for found in generation.best]
        return Snapshot(
            seconds=round(time.monotonic() - start, 4),
            evaluations=generation.evaluations,
            hypervolume_ratio=self._referee.yardstick.hypervolume_ratio(pairs),
        )

    def _seconds_a_sensor(self, deployment: Deployment, finder: str) -> float:
        start = time.monotonic()
        self._found(deployment, finder)
        return (time.monotonic() - start) / max(len(deployment), 1)

    def _verified(self, best: Sequence[Deployment], finder: str, deadline: float) -> tuple[Found, ...]:
        """As many as time allows: the ends first, then ever finer steps between them."""
        points, give_up = [], max(deadline, time.monotonic()) + GRACE
        for index in sorted(range(len(best)), key=lambda i: (0 < i < len(best) - 1, -(i & -i))):
            points.append(self._found(best[index], finder))
            if self._stopped():
                give_up = min(give_up, time.monotonic() + GRACE)
            if time.monotonic() >= give_up:
                break
        return non_dominated(points)

    def _found(self, deployment: Deployment, finder: str) -> Found:
        instance = self._referee.front.instance
        sensors = sensors_of(instance, deployment)
        if faults := self._referee.verifier.faults(sensors):
            raise ProofError(f"{finder} took a deployment for feasible, but {faults[0]}; please report this")
        return self._referee.admit(sensors, finder)
