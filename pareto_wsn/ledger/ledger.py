"""All that is known about a front so far. Engines and workers share it, and only ever add to it."""

import functools
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import compress

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pareto_wsn.errors import ProofError
from pareto_wsn.ledger.mixes import Mixes
from pareto_wsn.ledger.staircases import NEVER, Incumbent, Staircases, Step
from pareto_wsn.problem.deployment import sensors_of
from pareto_wsn.problem.feasibility import feasible
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Deployment, Mix, Placements
from pareto_wsn.problem.reach import hops_from_sink
from pareto_wsn.problem.verifier import Verifier

LARGEST_GAIN = 0.03  # the first bounds narrow the gaps most, whichever engine finds them


class Ledger:
    """Verified deployments from above, proven floors from below, and the mixes still open between them."""

    def __init__(
        self,
        placements: Placements,
        faults_of: Callable[[Deployment], list[str]],
        obeys_users_rows: Callable[[Deployment], bool] | None = None,
    ) -> None:
        self.placements, self._obeys_users_rows = placements, obeys_users_rows
        self.constrained = obeys_users_rows is not None
        self.restricted = self.constrained or bool(placements.requirements)
        self.most = min(placements.n_sites, sum(placements.stock))
        self._faults_of = faults_of
        self._lock = threading.RLock()
        self._dearest = np.arange(self.most + 1) * placements.dearest
        self._mixes: Mixes | None = None
        self._unlisted: tuple[Incumbent, ...] = ()
        self._gains: defaultdict[int, float] = defaultdict(float)
        self._forget_claims(())

    def open(self) -> None:
        """Settle the plain cases: a target lacks the sites to cover it, or nothing need be bought."""
        core = self.placements.core
        usable = np.flatnonzero(hops_from_sink(core, core.usable))
        shape = (core.n_sites, len(core))
        on_site = csr_array((np.ones(len(usable), dtype=np.bool_), (usable // core.n_types, usable)), shape)
        if (np.bincount((on_site @ core.covers).indices, minlength=core.n_targets) < core.demand).any():
            self.raise_floor(self.most, NEVER)
        elif not core.demand.any() and not self.offer(()):
            self.raise_floor(0, NEVER)

    def ceilings(self, incumbents: Iterable[Incumbent] | None = None) -> NDArray[np.int64]:
        """The best known price with at most n sensors."""
        ceilings = np.full(self.most + 1, NEVER)
        for incumbent in self.staircases.incumbents if incumbents is None else incumbents:
            ceilings[incumbent.size] = incumbent.price
        return np.minimum.accumulate(ceilings)

    def is_closed(self, limit: int | None) -> bool:
        """Whether the least price with at most `limit` sensors is proven, or with None the fewest sensors."""
        incumbents, floors, _ = staircases = self.staircases
        if limit is None:
            return staircases.count_bound >= (incumbents[0].size if incumbents else len(floors))
        return any(known.size <= limit and known.price <= floors[limit] for known in incumbents)

    def verified(self, deployment: Deployment) -> Incumbent:
        if faults := self._faults_of(deployment):
            raise ProofError(f"a deployment failed the verifier: {faults[0]}")
        return Incumbent(len(deployment), self.placements.price(deployment), deployment)

    def admits(self, deployment: Deployment) -> bool:
        """Whether a deployment of the core also meets the requirements and the user's rows."""
        if self.restricted and not feasible(self.placements, deployment):
            return False
        return self._obeys_users_rows is None or self._obeys_users_rows(deployment)

    def offer(self, deployment: Deployment) -> bool:
        """Keep the deployment if it improves the staircase and is admitted."""
        if not self._improves(Incumbent(len(deployment), self.placements.price(deployment), deployment)):
            return False
        if not self.admits(deployment):
            return False
        new = self.verified(deployment)
        with self._lock:
            if not self._improves(new):
                return False
            others = [
                old for old in self.staircases.incumbents if old.size < new.size or old.price < new.price
            ]
            incumbents = tuple(sorted([new, *others]))
            if new.price < self.staircases.floors[new.size]:
                self._forget_claims(incumbents)
                raise ProofError(
                    f"a deployment of {new.size} sensors refutes a bound; all bounds are dropped"
                )
            self._settle(self.staircases._replace(incumbents=incumbents))
        return True

    def raise_floor(self, limit: int, price: int) -> None:
        """Record that no deployment of at most `limit` sensors costs less than `price`."""
        self.raise_floors(np.where(np.arange(self.most + 1) <= limit, price, 0))

    def raise_open_floor(self, limit: int, price: int) -> None:
        """The same, of the deployments that would beat the staircase."""
        with self._lock:
            self.raise_floor(limit, min(price, int(self.ceilings()[limit])))

    def raise_floors(self, floors: NDArray[np.int64]) -> None:
        with self._lock:
            floors = np.maximum.accumulate(np.maximum(floors, self.staircases.floors)[::-1])[::-1]
            floors = np.where(floors > self._dearest, NEVER, floors)
            if (floors > self.ceilings()).any():
                raise ProofError("a bound was claimed that a known deployment refutes")
            if (floors > self.staircases.floors).any():
                self._settle(self.staircases._replace(floors=floors))

    def refute(self, mixes: Sequence[Mix]) -> None:
        """Record that no deployment fits within any of the mixes, whatever its price."""
        with self._lock:
            for incumbent in self.staircases.incumbents:
                if (np.array(mixes) >= self.placements.mix(incumbent.deployment)).all(axis=1).any():
                    raise ProofError("a mix was refuted that a known deployment fits")
            if self._mixes is not None:
                self._mixes = self._mixes.stronger_than(mixes)
            self._settle(self.staircases._replace(refuted=(*self._worth_keeping(), *mixes)))
            if (np.array(mixes) >= self.placements.stock).all(axis=1).any():
                self.raise_floor(self.most, NEVER)

    def close(self, mixes: Sequence[Mix]) -> None:
        """Record that no deployment of exactly one of these mixes beats the staircase, which only falls."""
        with self._lock:
            if self._mixes is not None:
                self._mixes = self._mixes.without(mixes)
                self._settle(self.staircases)

    def still_open(self, table: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Which of these mixes lie under the staircase of incumbents."""
        return table @ self.placements.prices < self.ceilings()[table.sum(axis=1).clip(max=self.most)]

    def _worth_keeping(self) -> Iterable[Mix]:
        """The refuted mixes that the floors do not imply."""
        table = np.array(self.staircases.refuted, dtype=np.int64).reshape(-1, self.placements.n_types)
        floors = self.staircases.floors[table.sum(axis=1).clip(max=self.most)]
        return compress(self.staircases.refuted, self._may_reach(table @ self.placements.prices, floors))

    def _may_reach(self, prices: NDArray[np.int64], floors: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Whether mixes of these least prices can have a deployment that costs as much as the floor."""
        return prices >= floors if self.placements.uniform_prices else floors < NEVER

    def open_mixes(self, step: Step | None = None) -> Mixes | None:
        """The mixes that could improve the front, or that step; None until they are few enough to list."""
        with self._lock:
            if self._mixes is None and self.staircases.incumbents != self._unlisted:
                self._unlisted = self.staircases.incumbents
                self._list_mixes()
            mixes = self._mixes
        if mixes is None or step is None:
            return mixes
        return mixes.where((mixes.counts <= step.limit) & (mixes.prices < step.ceiling))

    def _list_mixes(self) -> None:
        if (mixes := Mixes.under(self.placements.core, self.ceilings())) is not None:
            self._mixes = mixes.stronger_than(self.staircases.refuted)
            self._settle(self.staircases)

    def _improves(self, new: Incumbent) -> bool:
        return not any(old.size <= new.size and old.price <= new.price for old in self.staircases.incumbents)

    def _forget_claims(self, incumbents: tuple[Incumbent, ...]) -> None:
        floors = np.zeros(self.most + 1, dtype=np.int64)
        floors[: self.placements.core.demand.max()] = NEVER
        self._mixes, self._unlisted = None, ()
        self.staircases = Staircases(incumbents, floors, ())

    def _settle(self, staircases: Staircases) -> None:
        """Close the mixes that the staircases rule out, then lift each floor to the cheapest mix left."""
        if (mixes := self._mixes) is not None:
            ceilings = self.ceilings(staircases.incumbents)
            floors = staircases.floors[mixes.counts]
            least = np.maximum(mixes.prices, floors)
            between = self._may_reach(mixes.prices, floors) & (least < ceilings[mixes.counts])
            self._mixes = mixes if between.all() else mixes.where(between)
            np.minimum.at(ceilings, mixes.counts[between], least[between])
            staircases = staircases._replace(floors=np.minimum.accumulate(ceilings))
        narrowed = 1 - (self._openness(staircases) + 1e-9) / (self._openness(self.staircases) + 1e-9)
        self._gains[threading.get_ident()] += min(max(narrowed, 0), LARGEST_GAIN)
        self.staircases = staircases

    def gained(self) -> float:
        """The shares by which this thread has narrowed the gaps, added up."""
        return self._gains[threading.get_ident()]

    def _openness(self, staircases: Staircases) -> float:
        """The sum of the gaps over the counts. A wide one weighs more, and so does one at a low count."""
        ceilings = self.ceilings(staircases.incumbents).astype(float)
        ceilings = np.minimum(ceilings, 1.5 * ceilings[ceilings < NEVER].max(initial=0) + 1)
        gaps = np.where(staircases.floors < NEVER, 1 - staircases.floors / (ceilings + 1e-9), 0).clip(0) * (
            ceilings > 0
        )
        return float((gaps + 5 * gaps**2 + 0.02 * (gaps > 1e-6)) @ (1 / np.arange(1, len(gaps) + 1)))


def open_ledger(
    instance: Instance, placements: Placements, obeys_users_rows: Callable[[Deployment], bool] | None = None
) -> Ledger:
    """A ledger that verifies each deployment against the instance."""
    verifier, sensor_of = (
        Verifier(instance),
        functools.cache(lambda placed: sensors_of(instance, [placed])[0]),
    )
    ledger = Ledger(placements, lambda bought: verifier.faults([*map(sensor_of, bought)]), obeys_users_rows)
    ledger.open()
    return ledger
