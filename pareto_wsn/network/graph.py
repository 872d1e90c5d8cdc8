"""The graph of a deployment: its links, hop counts and cut sensors."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from pareto_wsn.errors import InputError
from pareto_wsn.problem.cut_sensors import cut_off
from pareto_wsn.problem.deployment import installed_sensors, located
from pareto_wsn.problem.instance import Instance, SensorType
from pareto_wsn.problem.propagation import Pairs
from pareto_wsn.problem.sensor import Sensor, label
from pareto_wsn.problem.site_model import SiteModel
from pareto_wsn.problem.wording import route_end

Indices = NDArray[np.int32]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Network:
    """Node `i` is `sensors[i]`: those bought, then those installed. The last node, `sink`, is every sink.

    Each link is two arcs, one either way, sorted by tail and then head. Lengths are in map units, as the
    radio counts them. They live in an array of their own, because a sparse matrix would lose a length of 0.
    """

    model: SiteModel
    sensors: tuple[Sensor, ...]
    bought: int
    tails: Indices
    heads: Indices
    lengths: NDArray[np.float64]
    sink_of: Indices  # the nearest of the instance's sinks that each sensor links to, or -1
    gateway: Mask  # by node
    relays: Mask  # by node

    @classmethod
    def of(cls, instance: Instance, sensors: Sequence[Sensor]) -> Self:
        """The network that buying these sensors gives."""
        model, bought = SiteModel(instance), len(sensors)
        if unknown := sorted({sensor.type for sensor in sensors} - set(model.kinds)):
            raise InputError(*(f"the instance has no sensor type {name!r}" for name in unknown))
        if not sensors and instance.format == 1:
            raise InputError("the plan has no sensors")
        if not all(s.site is not None and s.has_position for s in sensors) and instance.format > 1:
            sensors = located(instance, sensors)
        sensors = (*sensors, *installed_sensors(instance))
        kinds = [model.kinds[sensor.type] for sensor in sensors]
        gateway, relays = np.append(model.gateways[kinds], False), np.append(model.relays[kinds], True)
        direct = model.sink_links(sensors)
        direct = direct.where(np.lexsort((direct.second, direct.distance)))
        near, sinks, length = direct.where(np.unique(direct.first, return_index=True)[1])
        sink_of, sink = np.full(len(sensors), -1, dtype=np.int32), np.full_like(near, len(sensors))
        sink_of[near] = sinks
        arcs = _joined(model.links(sensors), Pairs(near, sink, length), Pairs(sink, near, length))
        # Two end devices cannot talk, and a gateway that does not relay talks to nobody.
        silent = gateway & ~relays
        arcs = arcs.where(
            (relays[arcs.first] | relays[arcs.second]) & ~silent[arcs.first] & ~silent[arcs.second]
        )
        return cls(model, sensors, bought, *arcs, sink_of, gateway, relays)

    @property
    def instance(self) -> Instance:
        return self.model.instance

    @property
    def sink(self) -> int:
        """The sink's node, which is also the number of sensors."""
        return len(self.sensors)

    @property
    def kinds(self) -> tuple[SensorType, ...]:
        return tuple(self.instance.types[self.model.kinds[sensor.type]] for sensor in self.sensors)

    @cached_property
    def positions(self) -> NDArray[np.float64]:
        """Of every node; the last is the first sink's. NaN where there is none."""
        first_sink = [*self.model.sink_positions.tolist(), (np.nan, np.nan)][0]
        return np.array([*((sensor.x, sensor.y) for sensor in self.sensors), first_sink], dtype=np.float64)

    @property
    def has_lengths(self) -> bool:
        """False where a table of links leaves distances out."""
        return self.model.has_lengths

    @property
    def links(self) -> list[tuple[int, int, float]]:
        """Every link once, as (lower node, higher node, length)."""
        once = self.tails < self.heads
        columns = (self.tails[once].tolist(), self.heads[once].tolist(), self.lengths[once].tolist())
        return list(zip(*columns, strict=True))

    @cached_property
    def adjacency(self) -> csr_array:
        return self.weighted(np.ones(len(self.tails)))

    @cached_property
    def neighbours(self) -> list[list[int]]:
        """For every node, the sink too."""
        heads, starts = self.heads.tolist(), self.adjacency.indptr.tolist()
        return [heads[starts[node] : starts[node + 1]] for node in range(self.sink + 1)]

    @property
    def degrees(self) -> NDArray[np.int64]:
        """Each sensor's neighbours, the sink among them."""
        return np.bincount(self.tails, minlength=self.sink + 1)[:-1]

    @cached_property
    def outward(self) -> Pairs:
        """(parent, child) wherever one may forward for the other. A gateway's only parent is the sink."""
        keep = self.relays[self.tails] & ~self.gateway[self.heads] & (self.heads != self.sink)
        gateways = np.flatnonzero(self.gateway).astype(np.int32)
        backhauls = Pairs(np.full_like(gateways, self.sink), gateways, np.zeros(len(gateways)))
        return _joined(Pairs(self.tails, self.heads, self.lengths).where(keep), backhauls)

    @cached_property
    def hops(self) -> NDArray[np.float64]:
        """Links on each node's shortest route to a sink or a gateway; infinite if it has none."""
        return dijkstra(self.matrix(self.outward, ~self.gateway[self.outward.second]), indices=self.sink)

    @property
    def connected(self) -> bool:
        return bool(np.isfinite(self.hops).all())

    def require_routes(self) -> None:
        if stranded := np.flatnonzero(np.isinf(self.hops)).tolist():
            end = route_end(self.instance)
            raise InputError(*(f"{self.name(node)} has no route to {end}" for node in stranded))

    def name(self, node: int) -> str:
        return f"{'installed ' * (node >= self.bought)}sensor {label(self.sensors[node])}"

    @cached_property
    def cut_off(self) -> dict[int, tuple[int, ...]]:
        """For each cut sensor, the sensors that lose every route when it fails."""
        return cut_off(self.matrix(self.outward, np.ones(len(self.outward.first))), self.relays)

    @property
    def cut_sensors(self) -> tuple[int, ...]:
        return tuple(self.cut_off)

    @cached_property
    def demands(self) -> NDArray[np.int64]:
        return self.instance.demands()

    @cached_property
    def covers(self) -> csr_array:
        """Sensor -> the targets that it senses, of those that need any coverage."""
        pairs = self.model.covers(self.sensors)
        sensor, target, _ = pairs.where(self.demands[pairs.second] > 0)
        return csr_array((np.ones_like(sensor), (sensor, target)), shape=(self.sink, len(self.demands)))

    @cached_property
    def coverage(self) -> NDArray[np.int64]:
        """How many sensors sense each target."""
        return np.bincount(self.covers.indices, minlength=len(self.demands))

    @cached_property
    def uncovered(self) -> tuple[int, ...]:
        """The targets that have less coverage than they need."""
        return tuple(np.flatnonzero(self.coverage < self.demands).tolist())

    @property
    def covered_share(self) -> float:
        """By weight."""
        weights = [1 if target.weight is None else target.weight for target in self.instance.targets]
        lost = sum(weights[target] for target in self.uncovered)
        return float(1 - Fraction(lost) / Fraction(sum(weights))) if lost else 1.0

    def weighted(self, weights: NDArray[np.float64], keep: Mask | slice = slice(None)) -> csr_array:
        """The links' arcs, or those to `keep`, as a matrix for SciPy's graph routines."""
        return self.matrix(Pairs(self.tails[keep], self.heads[keep], self.lengths[keep]), weights[keep])

    def matrix(self, arcs: Pairs, weights: NDArray) -> csr_array:
        """Of any sorted arcs. A weight of 0 stays an entry."""
        nodes = self.sink + 1
        starts = np.searchsorted(arcs.first, np.arange(nodes + 1)).astype(np.int32)
        return csr_array((weights.astype(np.float64), arcs.second, starts), shape=(nodes, nodes))


def _joined(*parts: Pairs) -> Pairs:
    """Sorted by first and then second."""
    pairs = Pairs(*map(np.concatenate, zip(*parts, strict=True)))
    return pairs.where(np.argsort((pairs.first.astype(np.int64) << 32) + pairs.second, kind="stable"))
