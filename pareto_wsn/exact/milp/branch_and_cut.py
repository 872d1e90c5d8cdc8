"""Answers a step by branch and cut on the cover model. Its trees last, so a turn may be short."""

import math
import threading
import time

import numpy as np

from pareto_wsn.exact.milp.branching import Brancher
from pareto_wsn.exact.milp.cover_model import WHOLE, CoverModel
from pareto_wsn.exact.milp.questions import cutoff_of, limit_of, record_bound
from pareto_wsn.exact.milp.relaxation_lp import Branch, RelaxationLp, Solution
from pareto_wsn.exact.milp.tree import Node, Tree
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Step
from pareto_wsn.runtime.clock import Clock

TURN_SECONDS = 0.2
ROOT_ROUNDS = 200
NODE_ROUNDS = 1
ROOT_FLOW_ROUNDS, NODE_FLOW_ROUNDS = 30, 2
MOST_CUTS = 30  # in a round
MARGIN = 0.1  # by which a cut must be missed
TRIAL_ITERATIONS = 40
MOST_DETOURS = 20


class BranchAndCut:
    """Workers share the trees, and each has its own LP."""

    def __init__(self, ledger: Ledger, model: CoverModel) -> None:
        self._ledger, self._model = ledger, model
        self._branchers = {counting: Brancher(model) for counting in (False, True)}
        self._trees: dict[int | None, Tree] = {}
        self._own = threading.local()

    @property
    def lp(self) -> RelaxationLp:
        if not hasattr(self._own, "lp"):
            self._own.lp = RelaxationLp(self._model)
        return self._own.lp

    def advance(self, step: Step, clock: Clock) -> None:
        limit, turn = limit_of(step), clock.within(TURN_SECONDS)
        tree = self._trees.setdefault(limit, Tree(limit, len(self._model.program.upper)))
        self.lp.aim(limit)
        cutoff = cutoff_of(self._ledger, limit)
        if (node := tree.exchange([], cutoff, True)) is None:
            time.sleep(0.002)  # another worker holds the only node
        while node is not None:
            incumbents = self._ledger.staircases.incumbents
            children = [
                child for child in self._children(tree, node, cutoff, clock, turn) if child.bound <= cutoff
            ]
            if self._ledger.staircases.incumbents is not incumbents:
                cutoff = cutoff_of(self._ledger, limit)
            node = tree.exchange(children, cutoff, not turn.over())
        record_bound(self._ledger, limit, tree.bound(), cutoff)

    def _children(self, tree: Tree, node: Node, cutoff: float, clock: Clock, turn: Clock) -> list[Node]:
        """There are none if the node is settled. It is its own child if the turn ran out."""
        if node.bound > cutoff:
            return []
        lp, model = self.lp, self._model
        brancher = self._branchers[tree.limit is None]
        banned = np.unpackbits(node.banned, count=len(model.program.upper)).view(np.bool_)
        lp.restrict(banned, node.branches)
        bounds = list(node.rounds)
        while True:
            solution = lp.solve(clock, cutoff)
            if node.origin:
                brancher.learn(*node.origin[:2], min(solution.bound, cutoff + 1) - node.origin[2])
            node = node._replace(bound=max(node.bound, solution.bound), origin=None)
            bounds.append(solution.bound)
            if not node.branches and not banned.any() and tree.limit is not None:
                self._draw_line(tree.limit, solution)
            if node.bound > cutoff or not solution.finished or clock.over():
                return [node]
            whole = model.is_whole(solution.values)
            with_flows = not whole and len(bounds) <= (
                NODE_FLOW_ROUNDS if node.branches else ROOT_FLOW_ROUNDS
            )
            if (whole or not _stalled(bounds, cutoff, bool(node.branches))) and self._cut(
                solution, with_flows
            ):
                if turn.over():
                    return [node._replace(rounds=tuple(bounds))]
                lp.restrict(banned, node.branches)
                continue
            if not whole or self._leans_on_fractions(node, solution):
                break
            if (children := self._settle(tree, node, solution)) is not None:
                return children

        n_bought = len(model.bought)
        banned[:n_bought] |= solution.bound + solution.reduced[:n_bought] * (1 - 1e-9) > cutoff

        def rise(branch: Branch) -> float:
            lp.restrict(banned, (*node.branches, branch))
            return lp.solve(clock, cutoff, TRIAL_ITERATIONS).bound - solution.bound

        split, sides = brancher.choose(solution.values, rise, cutoff - solution.bound)
        packed = np.packbits(banned)
        return [
            Node(
                max(node.bound, solution.bound + more),
                (*node.branches, branch),
                packed,
                (split, side, solution.bound),
            )
            for side, (branch, more) in enumerate(sides)
        ]

    def _cut(self, solution: Solution, with_flows: bool) -> bool:
        values = solution.values
        rows = self._model.violated(values, MARGIN)
        rows.sort(
            key=lambda row: (row.factors @ values[row.columns] - row.least) / math.sqrt(len(row.columns) + 1)
        )
        flow_row = self._model.flow_row(values, *self.lp.bounds) if with_flows else None
        return self.lp.add([*rows[:MOST_CUTS], *filter(None, [flow_row])])

    def _leans_on_fractions(self, node: Node, solution: Solution) -> bool:
        """Whether a whole deployment is not admitted, and another variable that should be whole is not."""
        model, values = self._model, solution.values[self._model.program.whole > 0]
        # A user's integers may have no bounds, and branching on them no end.
        shallow = len(node.branches) < len(values) + MOST_DETOURS
        fractional = (np.abs(values - values.round()) >= WHOLE).any()
        return bool(shallow and fractional) and not self._ledger.admits(model.deployment(solution.values))

    def _draw_line(self, limit: int, root: Solution) -> None:
        """The root's duals bound every count, as the count enters only through its own row."""
        if math.isfinite(root.bound):
            beyond = np.arange(self._ledger.most + 1) - limit
            line = root.bound - root.fee * (beyond + 1e-9 * np.abs(beyond))
            floors = np.ceil(line.clip(0, 2.0**62)).astype(np.int64)
            # The LP may have a row that excludes a known deployment.
            self._ledger.raise_floors(np.minimum(floors, self._ledger.ceilings()))

    def _settle(self, tree: Tree, node: Node, solution: Solution) -> list[Node] | None:
        """The children of a node whose solution is whole and has its routes. None if a row excludes it."""
        model, ledger = self._model, self._ledger
        deployment = model.deployment(solution.values)
        if not ledger.admits(deployment):
            self._exclude(deployment, with_supersets=False)
            return None
        ledger.offer(deployment)
        if node.bound > cutoff_of(self._ledger, tree.limit):
            return []
        # The bound cannot tell these prices apart. Once the mix is fixed, it need not.
        for kind, number in enumerate(ledger.placements.mix(deployment)):
            columns = self._branchers[False].of_type(kind)
            if not any(b.least == b.most and np.array_equal(b.columns, columns) for b in node.branches):
                ranges = [(-math.inf, number - 1), (number, number), (number + 1, math.inf)][not number :]
                return [
                    node._replace(branches=(*node.branches, Branch(columns, *ends)), rounds=())
                    for ends in ranges
                ]
        if ledger.placements.uniform_prices:
            return []
        self._exclude(deployment, with_supersets=True)
        return None

    def _exclude(self, deployment: tuple[int, ...], *, with_supersets: bool) -> None:
        if not self.lp.add([self._model.excluding(deployment, with_supersets=with_supersets)]):
            raise RuntimeError("HiGHS gave a solution that breaks a row of its own model")


def _stalled(bounds: list[float], cutoff: float, below_root: bool) -> bool:
    """Whether further rounds of cuts are unlikely to pay."""
    room = min(cutoff, 1.2 * bounds[-1]) - bounds[-1]
    if len(bounds) > ROOT_ROUNDS:
        return True
    if below_root:
        return len(bounds) > NODE_ROUNDS and bounds[-1] - bounds[-2] < 0.1 * room
    return len(bounds) > 4 and bounds[-1] - bounds[-5] < 0.02 * room
