"""The bookkeeping of mixes that are searched together, by any number of workers."""

import threading
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import NEVER
from pareto_wsn.problem.placements import Deployment

MOST_TOGETHER = 4096

Task = Any
"""A subtree: a named tuple whose `mixes` are the rows of those that it has not refuted."""


class Searcher(Protocol):
    def root(self, n_mixes: int) -> Task: ...

    def advance(
        self, mixes: NDArray[np.int64], task: Task, budgets: NDArray[np.int64] | None
    ) -> tuple[Deployment | None, list[Task]]:
        """Any deployment found, and the subtrees left. The last is the next to search, or the deployment's.

        `budgets` limit the surcharges of each mix.
        """


class Job:
    """A mix is refuted when the last task that holds it comes back without it.

    Where prices differ by site, it is searched only for what beats the ceiling at its count, and is closed.

    A task that is lost, that found a deployment or that was set aside keeps its hold for ever.
    """

    def __init__(self, ledger: Ledger, searcher: Searcher, mixes: NDArray[np.int64]) -> None:
        self._ledger, self._searcher, self._mixes = ledger, searcher, mixes
        self._tasks = [searcher.root(len(mixes))]
        self._holds = np.ones(len(mixes), dtype=np.int64)
        self._running = 0
        self._lock = threading.Lock()

    def finished(self) -> bool:
        with self._lock:
            return not self._tasks and not self._running

    def work(self) -> bool:
        """Run one task, if one is waiting."""
        with self._lock:
            if not self._tasks:
                return False
            task = self._tasks.pop()
            self._running += 1
        task = task._replace(mixes=task.mixes[self._ledger.still_open(self._mixes[task.mixes])])
        left = self._run(task) if len(task.mixes) else []
        with self._lock:
            self._tasks += left
            for waiting in left:
                self._holds[waiting.mixes] += 1
            self._holds[task.mixes] -= 1
            refuted = self._mixes[task.mixes[self._holds[task.mixes] == 0]]
        if len(refuted):
            # Ceilings only fall: if there is none now, no task had a budget.
            whole = self._ledger.placements.uniform_prices or (self._ceilings(refuted) == NEVER).all()
            (self._ledger.refute if whole else self._ledger.close)(list(map(tuple, refuted.tolist())))
        with self._lock:
            self._running -= 1
        return True

    def _run(self, task: Task) -> list[Task]:
        placements, budgets = self._ledger.placements, None
        if not placements.uniform_prices:
            budgets = self._ceilings(self._mixes) - 1 - self._mixes @ placements.prices
        found, left = self._searcher.advance(self._mixes, task, budgets)
        if found:
            with self._lock:
                self._holds[left.pop().mixes] += 1
            self._ledger.offer(found)
        return left

    def _ceilings(self, mixes: NDArray[np.int64]) -> NDArray[np.int64]:
        return self._ledger.ceilings()[mixes.sum(axis=1).clip(max=self._ledger.most)]
