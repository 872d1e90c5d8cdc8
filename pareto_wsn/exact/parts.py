"""A site that falls into parts which share no link, site or target. Their fronts add."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pareto_wsn.exact.driver import StepQueue
from pareto_wsn.ledger.engine import Engine
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import NEVER, Staircases, Step
from pareto_wsn.problem.contraction import masked
from pareto_wsn.problem.feasibility import feasible
from pareto_wsn.problem.placements import Deployment, Placements
from pareto_wsn.problem.reach import possible_placements
from pareto_wsn.runtime.clock import Clock

MOST_LINKS = 20_000_000
MOST_PARTS = 500


def independent_parts(whole: Placements) -> list[tuple[NDArray[np.int64], Placements]]:
    """Each part that needs a sensor: its placements' numbers in the whole, and the part by itself.

    Each has all of the stock. There are none if the site is in one piece, or a cover share ties it together.
    """
    graph = whole if whole.requirements else whole.core
    if whole.requirements.has_share or graph.links.nnz > MOST_LINKS:
        return []
    possible, n_sites = possible_placements(graph), graph.n_sites
    # A sensor at which routes may end has no use for a parent: no route through one is shorter or safer.
    links = masked(graph.parents, possible & ~graph.rooted, possible)
    covers = masked(graph.covers, possible, graph.demand > 0)
    n_types, n_nodes = graph.n_types, n_sites + graph.n_targets
    # A site's rows follow one another, so each matrix is read by site as it stands.
    arcs = [(links, links.indices // n_types), (covers, covers.indices + n_sites)]
    by_site = sum(
        csr_array((m.data, heads, np.pad(m.indptr[::n_types], (0, graph.n_targets), "edge")), (n_nodes,) * 2)
        for m, heads in arcs
    )
    labels = connected_components(by_site, directed=False)[1]
    installed = np.array(graph.installed, dtype=np.int64)
    needed = np.unique(np.append(labels[n_sites:][graph.demand > 0], labels[installed // graph.n_types]))
    if not 1 < len(needed) <= MOST_PARTS or not np.isin(needed, labels[:n_sites]).all():
        return []
    return [
        _part(graph, *(np.flatnonzero(some == label) for some in np.split(labels, [n_sites])))
        for label in needed
    ]


def _part(graph: Placements, sites: NDArray, targets: NDArray) -> tuple[NDArray[np.int64], Placements]:
    own = (sites[:, None] * graph.n_types + np.arange(graph.n_types)).ravel()
    arrays = ("at_sink", "gateway", "relays", "usable", "placement_prices")
    # A part with no target of its own gets one that needs nothing, as engines expect some.
    demand = graph.demand[targets] if len(targets) else np.zeros(1, dtype=np.int64)
    return own, replace(
        graph,
        covers=graph.covers[own][:, targets if len(targets) else [0]],
        links=graph.links[own][:, own],
        installed=tuple(np.flatnonzero(np.isin(own, graph.installed)).tolist()),
        demand=demand,
        stock=tuple(min(stock, len(sites)) for stock in graph.stock),
        positions=graph.positions[sites],
        **{name: getattr(graph, name)[own] for name in arrays},
    )


@dataclass
class _Part:
    numbers: NDArray[np.int64]
    ledger: Ledger
    queue: StepQueue
    engine: Engine | None = None
    spent: float = 0.0


class Parts:
    """Solves each part with its own engine. Where stock binds across parts, the sums are only floors."""

    def __init__(self, ledger: Ledger, engine_for: Callable[[Ledger], Engine]) -> None:
        self._ledger, self._engine_for, self._lock = ledger, engine_for, threading.Lock()
        self._parts = []
        for numbers, part in () if ledger.constrained else independent_parts(ledger.placements):
            own = Ledger(part, lambda found, part=part: [] if feasible(part, found) else ["it breaks a rule"])  # type: ignore[misc]
            own.open()
            self._parts.append(_Part(numbers, own, StepQueue(own)))
        self._added: list[Staircases] = []
        self._next_sum, self._adding = 0.0, threading.Lock()

    def __len__(self) -> int:
        return len(self._parts)

    def is_open(self) -> bool:
        return any(part.ledger.staircases.steps() for part in self._parts) or not self._is_added()

    def advance(self, step: Step, clock: Clock) -> None:
        with self._lock:
            waiting = [part for part in self._parts if part.ledger.staircases.steps()]
            if part := min(waiting, key=lambda part: part.spent / len(part.numbers), default=None):
                engine = part.engine = part.engine or self._engine_for(part.ledger)
                part.spent += 1e-3
        started = time.monotonic()
        if part:
            part.queue.give_a_turn(engine, clock)
            part.spent += time.monotonic() - started
        if not part or time.monotonic() > self._next_sum:
            with self._adding:
                started = time.monotonic()
                self._add_up(clock)
                self._next_sum = time.monotonic() + 8 * (time.monotonic() - started)

    def _is_added(self) -> bool:
        return len(self._added) == len(self._parts) and all(
            part.ledger.staircases is added for part, added in zip(self._parts, self._added, strict=True)
        )

    def _add_up(self, clock: Clock) -> None:
        if self._is_added():
            return
        latest, ledger = [part.ledger.staircases for part in self._parts], self._ledger
        floors: list[tuple[int, int, Deployment]] = [(0, 0, ())]
        found = floors
        for part, staircases in zip(self._parts, latest, strict=True):
            falls = np.flatnonzero(np.diff(staircases.floors, prepend=NEVER)).tolist()
            floors = _sums(floors, [(count, int(staircases.floors[count]), ()) for count in falls])
            found = _sums(
                found,
                [
                    (n, price, tuple(part.numbers[list(own)].tolist()))
                    for n, price, own in staircases.incumbents
                ],
            )
        least = np.full(ledger.most + 1, NEVER)
        for count, price, _ in floors:
            least[count:] = price
        ledger.raise_floors(least)
        for *_, deployment in found:
            clock.check()
            if (np.array(ledger.placements.mix(deployment)) <= ledger.placements.stock).all():
                ledger.offer(tuple(sorted(deployment)))
        self._added = latest


def _sums(these: list[tuple[int, int, Deployment]], those: list[tuple[int, int, Deployment]]) -> list:
    """The sums of one (count, price, deployment) from each that no other sum dominates."""
    sums = sorted((a[0] + b[0], a[1] + b[1], i, j) for i, a in enumerate(these) for j, b in enumerate(those))
    kept: list[tuple[int, int, Deployment]] = []
    for count, price, i, j in sums:
        if not kept or price < kept[-1][1]:
            kept.append((count, price, these[i][2] + those[j][2]))
    return kept
