"""Shares time among methods by what each has lately gained."""

import threading
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from pareto_wsn.ledger.ledger import Ledger

PATIENCE = 1.0  # seconds after which a method that gains nothing has a quarter of the best one's share
MEMORY = 0.15  # gains and usage halve over this share of the time so far
LEAST_MERIT = 0.02

Method = TypeVar("Method")


@dataclass
class Record:
    seconds: float = 0.0
    gain: float = 0.0
    first_turn: float = 0.0  # seconds, mostly of set-up
    recent_seconds: float = 0.0
    recent_gain: float = 0.0
    usage: float = 0.0  # seconds, fading as any method works

    @property
    def rate(self) -> float:
        return self.recent_gain / (self.recent_seconds + 0.05)


class TimeShares:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._lock = ledger, threading.Lock()
        self.records: defaultdict[object, Record] = defaultdict(Record)

    def merits(self, methods: Iterable[Method]) -> dict[Method, float]:
        """From 0 to 1: how each one's rate compares with the best. One that is new counts as good."""
        with self._lock:
            records = {method: self.records[method] for method in methods}
        best = max((record.rate for record in records.values()), default=0.0)
        merits = {}
        for method, record in records.items():
            novelty = PATIENCE / (PATIENCE + record.seconds - record.first_turn)
            merits[method] = max(max(novelty, min(record.rate / best, 1) if best else 1) ** 2, LEAST_MERIT)
        return merits

    def furthest_behind(self, weights: Mapping[Method, float]) -> Method:
        with self._lock:
            return min(weights, key=lambda method: self.records[method].usage / weights[method])

    @contextmanager
    def turn_of(self, method: object) -> Iterator[None]:
        started, before = time.monotonic(), self._ledger.gained()
        yield
        seconds, gain = time.monotonic() - started, self._ledger.gained() - before
        with self._lock:
            own, kept = self.records[method], _kept(seconds, sum(r.seconds for r in self.records.values()))
            for record in self.records.values():
                record.usage *= kept
            kept = _kept(seconds, own.seconds)
            own.recent_seconds, own.recent_gain = (
                kept * own.recent_seconds + seconds,
                kept * own.recent_gain + gain,
            )
            own.first_turn = own.first_turn or seconds
            own.seconds, own.gain, own.usage = own.seconds + seconds, own.gain + gain, own.usage + seconds


def _kept(seconds: float, so_far: float) -> float:
    return 0.5 ** (seconds / (0.2 + MEMORY * so_far))
