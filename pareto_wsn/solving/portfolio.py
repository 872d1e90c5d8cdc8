"""Engines that take turns, by what each claims and by what each has lately gained."""

import itertools
import time
from collections.abc import Iterator, Sequence

from pareto_wsn.ledger.engine import Member
from pareto_wsn.ledger.ledger import Ledger
from pareto_wsn.ledger.staircases import Step
from pareto_wsn.ledger.time_shares import TimeShares
from pareto_wsn.runtime.clock import Clock

OPENING_TURNS = 4
LEAST_FOR_PROOFS = 0.25


class Portfolio:
    """The first member opens. Each then gets the time that it claims, and an exact one less if it lags."""

    def __init__(self, ledger: Ledger, members: Sequence[Member]) -> None:
        self._members, self._turns, self._shares = members, itertools.count(), TimeShares(ledger)
        self._started = time.monotonic()

    def advance(self, step: Step, clock: Clock) -> None:
        weights = dict(self._claims(self._members[: 1 if next(self._turns) < OPENING_TURNS else None]))
        if not weights:
            time.sleep(0.005)
            return
        merits = self._shares.merits(member for member in weights if member.exact)
        for_proofs = self._share_of_proofs(weights)
        for member, merit in merits.items():
            weights[member] *= for_proofs * merit / sum(merits.values())
        with self._shares.turn_of(member := self._shares.furthest_behind(weights)):
            member.advance(step, clock)

    def seconds(self) -> dict[str, float]:
        """Of each member that has gained anything."""
        records = {member.name: self._shares.records.get(member) for member in self._members}
        return {name: record.seconds for name, record in records.items() if record and record.gain}

    def _share_of_proofs(self, claims: dict[Member, float]) -> float:
        """All of one share, unless the others both claim much and gain faster: then no proof is near."""
        merits = [merit for member, merit in self._shares.merits(claims).items() if member.exact]
        others = sum(claim for member, claim in claims.items() if not member.exact)
        return max(max(merits, default=0) ** 0.5, 1 / (1 + others**2), LEAST_FOR_PROOFS)

    def _claims(self, members: Sequence[Member]) -> Iterator[tuple[Member, float]]:
        proving, seconds = False, time.monotonic() - self._started
        for member in members:
            if not (proving and seconds < member.delay) and (claim := member.share()):
                proving |= member.exact
                yield member, claim
