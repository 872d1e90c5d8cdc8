"""The bookkeeping of mixes that are searched together, by any number of workers."""

import threading

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.search.layout import Layout, Task
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import NEVER

TASK_WORK = 10_000_000


class Job:
    """A mix is refuted when the last task that holds it comes back without it.

    Where prices differ by site, it is searched only for what beats the ceiling at its count, and is closed.

    A task that is lost, that found a deployment or that was set aside keeps its hold for ever.
    """

    def __init__(self, ledger: Ledger, layout: Layout, mixes: NDArray[np.int64]) -> None:
        self._ledger, self._layout, self._mixes = ledger, layout, mixes
        self._tasks = [layout.root(len(mixes))]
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
        """Unlike mixes weaken each other's bound, so the root is bounded for all, and then parts them."""
        unlike = not len(task.placed) and self._parting_type(task) is not None
        placements, budgets = self._ledger.placements, None
        if not placements.uniform_prices:
            budgets = self._ceilings(self._mixes) - 1 - self._mixes @ placements.prices
        found, left = self._layout.run(self._mixes, task, 0 if unlike else TASK_WORK, budgets)
        if found:
            with self._lock:
                self._holds[left.pop().mixes] += 1
            self._ledger.offer(found)
        elif unlike and left and (kind := self._parting_type(left[0])) is not None:
            numbers = self._mixes[left[0].mixes, kind]
            few = numbers <= (numbers.min() + numbers.max()) // 2
            return [left[0]._replace(mixes=left[0].mixes[part]) for part in (few, ~few)]
        return left

    def _ceilings(self, mixes: NDArray[np.int64]) -> NDArray[np.int64]:
        return self._ledger.ceilings()[mixes.sum(axis=1).clip(max=self._ledger.most)]

    def _parting_type(self, task: Task) -> int | None:
        """The dearest type in whose number the mixes differ, unless they differ in the two cheapest only."""
        table = self._mixes[task.mixes]
        kinds = np.argsort(self._ledger.placements.prices, kind="stable")[2:]
        differing = kinds[np.ptp(table[:, kinds], axis=0) > 0]
        return int(differing[-1]) if len(differing) else None
