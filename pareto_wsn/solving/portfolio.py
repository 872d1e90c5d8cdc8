"""Shares the time among engines, by what each claims and by what each has lately gained."""

import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pareto_wsn.ledger.engine import Member
from pareto_wsn.ledger.ledger import Ledger, Step
from pareto_wsn.runtime.clock import Clock

OPENING_TURNS = 4
PATIENCE = 1.0  # seconds after which an engine that gains nothing has a quarter of its share
MEMORY = 0.3  # a gain fades over this share of the engine's time so far


@dataclass
class _Record:
    seconds: float = 0.0
    gain: float = 0.0
    recent_seconds: float = 0.0
    recent_gain: float = 0.0
    due: float = 0.0  # seconds, each divided by the weight at the time

    @property
    def rate(self) -> float:
        return self.recent_gain / (self.recent_seconds + 0.05)

    def note(self, seconds: float, gain: float, weight: float) -> None:
        fading = 0.5 ** (seconds / (0.2 + MEMORY * self.seconds))
        self.recent_seconds, self.recent_gain = (
            fading * self.recent_seconds + seconds,
            fading * self.recent_gain + gain,
        )
        self.seconds, self.gain, self.due = (
            self.seconds + seconds,
            self.gain + gain,
            self.due + seconds / weight,
        )


class Portfolio:
    """The first member opens. Then each turn goes to the one that is furthest behind its weight."""

    def __init__(self, ledger: Ledger, members: Sequence[Member]) -> None:
        self._ledger, self._turns, self._now, self._lock = ledger, 0, 0.0, threading.Lock()
        self.records = {member: _Record() for member in members}

    def advance(self, step: Step, clock: Clock) -> None:
        with self._lock:
            self._turns += 1
            weights = self._weights()
            if member := min(weights, key=lambda member: self.records[member].due, default=None):
                record = self.records[member]
                # One that has sat out does not get that time back.
                self._now = record.due = max(record.due, self._now)
        if member is None:
            time.sleep(0.005)
            return
        started, gained = time.monotonic(), self._ledger.gained()
        member.advance(step, clock)
        with self._lock:
            record.note(time.monotonic() - started, self._ledger.gained() - gained, weights[member])

    def shares(self) -> dict[str, float]:
        """The seconds of each member that has gained anything."""
        return {member.name: record.seconds for member, record in self.records.items() if record.gain}

    def _weights(self) -> dict[Member, float]:
        claims = dict(self._claims())
        best = max((self.records[member].rate for member in claims if member.exact), default=0.0)
        weights = {}
        for member, claim in claims.items():
            record = self.records[member]
            trial = (PATIENCE / (PATIENCE + record.seconds)) ** 2
            merit = min(record.rate / best, 1.0) if best else 1.0
            weights[member] = claim * (max(trial, merit, 0.02) if member.exact else 1.0)
        top = max((weight for member, weight in weights.items() if member.exact), default=1.0)
        return {member: weight / top if member.exact else weight for member, weight in weights.items()}

    def _claims(self) -> Iterator[tuple[Member, float]]:
        proving = False
        for member in list(self.records)[: 1 if self._turns <= OPENING_TURNS else None]:
            if claim := member.share(proving):
                proving |= member.exact
                yield member, claim
