"""Proves the whole front in one sweep, where the site is narrow enough."""

import contextlib
from collections.abc import Iterator

import numpy as np

from pareto_wsn.exact.reductions.dominance import essential_targets
from pareto_wsn.exact.stepwise import Stepwise, overdrawn_types
from pareto_wsn.exact.sweep.choices import Choices
from pareto_wsn.exact.sweep.kernels import add_staircases, drop_dominated
from pareto_wsn.exact.sweep.order import MOST_WIDTH, narrowest_order
from pareto_wsn.exact.sweep.regions import Sweep, TooWideError
from pareto_wsn.ledger.staircases import NEVER
from pareto_wsn.problem.reach import hops_from_sink

MOST_PLACEMENTS = 20_000  # the bitsets grow with their square


class SweepEngine(Stepwise):
    name = "a sweep along the site"

    def _work(self) -> Iterator[float]:
        """Stock is ignored at first, which gives floors. Then each type that ran out is watched."""
        ledger, core = self._ledger, self._ledger.placements.core
        linked = np.diff(core.links.indptr)[core.relays & ~core.at_sink]
        if len(core) > MOST_PLACEMENTS or linked.sum() > MOST_WIDTH * core.n_types * len(linked):
            return
        usable = hops_from_sink(core, core.usable) > 0
        choices = Choices(core, usable, essential_targets(core))
        order = yield from narrowest_order(choices.neighbours, int(core.at_sink.argmax()) // core.n_types)
        watched: dict[int, int] = {}
        with contextlib.suppress(TooWideError):
            while order:
                front = yield from Sweep(choices, watched).front(order.sites)
                floors = np.full(core.n_sites + 1, NEVER)
                overdrawn = set()
                for deployment in front:
                    floors[len(deployment)] = core.price(deployment)
                    overdrawn.update(kinds := overdrawn_types(core, deployment))
                    if not kinds:
                        ledger.offer(deployment)
                    yield 4.0
                ledger.raise_floors(np.minimum.accumulate(floors)[: ledger.most + 1])
                if not overdrawn:
                    return
                watched |= {kind: core.stock[kind] for kind in overdrawn}


def compile_kernels() -> None:
    table, bits = np.zeros((0, 1), dtype=np.int64), np.zeros((0, 1), dtype=np.uint64)
    add_staircases(table, table, table, table, np.zeros((0, 1, 2), dtype=np.int32))
    drop_dominated(bits, bits, table, table, bits, 0, table.ravel())
