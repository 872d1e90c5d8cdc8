"""Refutes mixes by branch and bound on the flow relaxation."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.flows.blocks import targets_in_blocks
from pareto_wsn.exact.flows.branching import Outlook, split
from pareto_wsn.exact.flows.graph import Graph
from pareto_wsn.exact.flows.kernels.narrowing import OUT
from pareto_wsn.exact.flows.kernels.state import Descent, Supply
from pareto_wsn.exact.flows.propagation import Branch, is_deployment, mix_of, narrowed
from pareto_wsn.exact.flows.subproblem import Subproblem
from pareto_wsn.exact.flows.tuning import Cooling, Gains
from pareto_wsn.exact.flows.verdict import Verdict
from pareto_wsn.exact.refuting.engine import Refuter
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.problem.placements import Deployment, Placements

MOST_PAIRS = 1_500_000  # placements times targets
MOST_LINKS = 5_000_000
MOST_FLOWS = 300_000_000  # links times targets
AT_THE_ROOT, AFTER_A_SPLIT, AGAIN = Cooling(0, 0.8, 160), Cooling(0.4, 0.9, 50), Cooling(0.6, 1, 50)
NEARLY = 0.006  # the slack at which a first pass is followed by another
PATIENCE = 3.0  # further passes go on while so many like the last would use up the slack
FIRST_TOLL = 0.1  # the weight of the greatest surcharge, against what a sensor gains


def fits(core: Placements, targets: list[int]) -> bool:
    """Whether a pass is short enough not to need a pause."""
    return len(core) * len(targets) <= MOST_PAIRS and core.links.nnz * len(targets) <= MOST_FLOWS


class Task(NamedTuple):
    mixes: NDArray[np.int64]  # by row
    branch: Branch
    cooling: Cooling
    slack: float = np.inf  # after the last pass


class FlowSearcher:
    """Of the core's placements, where no target needs more than one sensor. Threads may share it."""

    def __init__(self, core: Placements, targets: list[int]) -> None:
        graph = Graph.of(core, targets, every_mix=True)
        self._whole = Branch(
            Subproblem.of(graph), np.zeros(len(graph.tails), np.float32), np.zeros(len(graph.placement))
        )
        self._surcharges = (core.placement_prices - np.tile(core.prices, core.n_sites)) * core.usable
        self._places = (core.positions[:, :2] @ [1, 1j]).astype(np.complex128)

    def root(self, n_mixes: int) -> Task:
        return Task(np.arange(n_mixes), self._whole, AT_THE_ROOT)

    def advance(
        self, mixes: NDArray[np.int64], task: Task, budgets: NDArray[np.int64] | None
    ) -> tuple[Deployment | None, list[Task]]:
        """One pass: narrow the subproblem, tune its weights, and judge it."""
        if (found := narrowed(task.branch, mixes[task.mixes])) is None:
            return None, []
        (subproblem, placed), n_types = found, mixes.shape[1]
        kinds, surcharges = subproblem.placement % n_types, self._surcharges[subproblem.placement]
        left = mixes[task.mixes] - mix_of(kinds[placed], n_types)
        spare = left.sum(axis=1) * surcharges.max()
        if budgets is not None:
            spare = np.minimum(spare, budgets[task.mixes] - surcharges[placed].sum())
        fitting = (left.min(axis=1) >= 0) & (spare >= 0)
        task, left, spare = task._replace(mixes=task.mixes[fitting]), left[fitting], spare[fitting]
        if not len(left):
            return None, []
        if is_deployment(subproblem, placed):
            return tuple(subproblem.placement[placed].tolist()), [task]
        if placed.all():
            return None, []
        if budgets is not None and not subproblem.rate:
            subproblem = subproblem._replace(
                rate=FIRST_TOLL / left[0].sum().clip(1) / surcharges.max().clip(1)
            )
        supply = Supply(
            kind=np.where(placed, n_types, kinds).astype(np.uint32),
            size=np.ones(len(kinds)),
            surcharge=(surcharges * ~placed).astype(np.float64),
            mixes=left.astype(np.float64),
            budgets=spare.astype(np.float64),
        )
        return None, self._judged(task, subproblem, supply, mixes)

    def _judged(
        self, task: Task, subproblem: Subproblem, supply: Supply, mixes: NDArray[np.int64]
    ) -> list[Task]:
        network, descent = subproblem.network(), Descent.of(subproblem.weights(), supply, subproblem.bias)
        ratio = task.cooling.run(network, supply, descent)
        gains = Gains.of(network, descent.mean)
        verdict = Verdict.of(supply, gains, descent.mean.rate[0])
        if not len(rows := task.mixes[verdict.alive]):
            return []
        least = np.where(supply.surcharge > supply.budgets[verdict.alive].max(), OUT, verdict.least)
        whole = Branch(subproblem.with_weights(descent.mean, descent.bias), gains.of_arcs, least)
        free = (least < OUT) & (supply.kind < mixes.shape[1])
        if task.cooling is AFTER_A_SPLIT:
            promising = ratio < 1 + NEARLY
        else:
            promising = (task.slack - verdict.slack) * PATIENCE > verdict.slack + 1e-4
        if promising or not free.any():
            return [Task(rows, whole, AGAIN, verdict.slack)]
        outlook = Outlook(descent.mean_usage, descent.mean_odds[verdict.alive], verdict.worth)
        parts = split(whole, free, mixes[rows], outlook, self._places)
        return [Task(rows[own], branch, AFTER_A_SPLIT) for branch, own in parts]


class FlowSearch(Refuter):
    name = "branch and bound on flows"
    delay = 0.3
    tier = 0.015

    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self._core = ledger.placements.core

    def suits(self) -> bool:
        return (
            self._core.demand.max() == 1
            and self._core.links.nnz <= MOST_LINKS
            and fits(self._core, self._targets)
        )

    @cached_property
    def _targets(self) -> list[int]:
        return targets_in_blocks(self._core)

    @cached_property
    def searcher(self) -> FlowSearcher:
        return FlowSearcher(self._core, self._targets)
