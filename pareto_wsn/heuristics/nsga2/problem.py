"""An instance as a pymoo problem."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pymoo.config import Config
from pymoo.core.problem import Problem

from pareto_wsn.errors import InputError
from pareto_wsn.heuristics.nsga2 import encoding
from pareto_wsn.heuristics.nsga2.operators import VARIANTS, SameGenome
from pareto_wsn.heuristics.nsga2.repair import RequirementsRepair, SiteRepair
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.deployment import sensors_of
from pareto_wsn.problem.feasibility import NO_ROUTE, Routes, hops, short_targets
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.problem.sensor import Sensor

Config.warnings["not_compiled"] = False  # pymoo would print it


@checked
def pymoo_problem(instance: Instance) -> "DeploymentProblem":
    """The instance for any pymoo algorithm that takes constraints.

    A genome has a whole number for each site: 0 buys nothing there, and k + 1 buys type k. The objectives are
    count and cost. The constraints all hold exactly when the deployment is feasible.
    """
    return DeploymentProblem(instance)


class DeploymentProblem(Problem):
    """The first constraint counts the faults of cover, routes and stock. Each requirement adds one more."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.placements = instance, Placements.of(instance)
        self.arrays = encoding.arrays_of(self.placements)
        repair = RequirementsRepair if self.placements.requirements else SiteRepair
        self.repair = repair(self.placements, self.arrays)
        self.halted: Callable[[], bool] = bool  # slow operators give up once it is true
        constraints = 1 + len(self.placements.requirements.names)
        n_sites, n_types = self.placements.n_sites, self.placements.n_types
        super().__init__(n_var=n_sites, n_obj=2, n_ieq_constr=constraints, xl=0, xu=n_types, vtype=int)

    def sensors(self, x: ArrayLike) -> tuple[Sensor, ...]:
        """The sensors that one genome buys, as `verify` and `compare` take them."""
        if np.shape(x) != (self.n_var,):
            shape = "None" if x is None else f"of shape {np.shape(x)}"
            raise InputError(f"x: one genome has {self.n_var} genes, one for each site, but this is {shape}")
        return sensors_of(self.instance, self.deployment(self.genes(x)))

    def operators(self, variant: str = "tuned") -> dict[str, Any]:
        """Sampling, crossover, mutation and the rest, as keywords for a genetic algorithm of pymoo."""
        if variant not in VARIANTS:
            raise InputError(f"variant: {variant!r} is not one of {', '.join(VARIANTS)}")
        return VARIANTS[variant]() | {"eliminate_duplicates": SameGenome()}

    def genes(self, genomes: ArrayLike) -> NDArray:
        """Genomes as the kernels hold them. Fractions, as pymoo's own operators make, are rounded."""
        whole = np.rint(np.asarray(genomes, dtype=float))
        if not ((whole >= 0) & (whole <= self.placements.n_types)).all():
            raise InputError(f"x: every gene must be from 0 to {self.placements.n_types}")
        return np.ascontiguousarray(whole + encoding.EMPTY, dtype=encoding.GENE)

    def deployment(self, genes: NDArray) -> Deployment:
        return tuple(encoding.placed_in(genes, self.placements.n_types).tolist())

    def _evaluate(self, genomes: NDArray, out: dict[str, Any], *_: Any, **__: Any) -> None:
        rows = []
        for genes in self.genes(genomes):
            count, price, violation = encoding.evaluate(self.arrays, genes)
            unmet = _unmet_requirements(self.placements, self.deployment(genes))
            rows.append((count, float(price * self.placements.unit), violation, *unmet))
        values = np.array(rows, dtype=float)
        out["F"], out["G"] = values[:, :2], values[:, 2:]


def _unmet_requirements(placements: Placements, deployment: Deployment) -> list[float]:
    """The weight missing from the share, in mean targets; the hops beyond the limit; the cut sensors."""
    wanted, unmet = placements.requirements, []
    if wanted.has_share:
        missing = wanted.needed_weight - int(wanted.weights[~short_targets(placements, deployment)].sum())
        unmet.append(missing / wanted.weights.mean() if missing > 0 else 0.0)
    if wanted.max_hops is not None:
        routed = (far for far in hops(placements, deployment) if far != NO_ROUTE)
        unmet.append(sum(max(far - wanted.max_hops, 0) for far in routed))
    if wanted.routes > 1:
        unmet.append(len(Routes(placements, deployment).cut_sensors()))
    return unmet
