"""The graph of a deployment: its links, hop counts and cut sensors."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import depth_first_order, dijkstra

from pareto_wsn.errors import InputError
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.problem.site_model import SiteModel

Indices = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Network:
    """Node `i` is `sensors[i]`, and the last node, `sink`, is the sink.

    Each link is two arcs, one either way, sorted by tail and then head. Lengths are in map units. They live
    in an array of their own, because a sparse matrix would lose a link of length 0.
    """

    instance: Instance
    sensors: tuple[Sensor, ...]
    positions: NDArray[np.float64]  # of every node
    tails: Indices
    heads: Indices
    lengths: NDArray[np.float64]

    @classmethod
    def of(cls, instance: Instance, sensors: Sequence[Sensor]) -> Self:
        model = SiteModel(instance)
        unknown = sorted({sensor.type for sensor in sensors} - set(model.kinds))
        if unknown or not sensors:
            faults = [f"the instance has no sensor type {name!r}" for name in unknown]
            raise InputError(*faults or ["the plan has no sensors"])
        positions = np.vstack([[(sensor.x, sensor.y) for sensor in sensors], model.sink_positions])
        near, _, length = model.sink_links(sensors)
        sink = np.full_like(near, len(sensors))
        parts: tuple[Any, ...] = (model.links(sensors), (near, sink, length), (sink, near, length))
        tails, heads, lengths = (np.concatenate([part[k] for part in parts]) for k in range(3))
        arcs = np.lexsort((heads, tails))
        return cls(instance, tuple(sensors), positions, tails[arcs], heads[arcs], lengths[arcs])

    @property
    def sink(self) -> int:
        """The sink's node, which is also the number of sensors."""
        return len(self.sensors)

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
    def hops(self) -> NDArray[np.float64]:
        """Links on each node's shortest route to the sink; infinite if it has none."""
        return dijkstra(self.adjacency, indices=self.sink, unweighted=True)

    @property
    def connected(self) -> bool:
        return bool(np.isfinite(self.hops).all())

    def require_routes(self) -> None:
        stranded = [self.sensors[node] for node in np.flatnonzero(np.isinf(self.hops))]
        if stranded:
            raise InputError(*(f"sensor {label(sensor)} has no route to the sink" for sensor in stranded))

    @cached_property
    def cut_off(self) -> dict[int, tuple[int, ...]]:
        """For each cut sensor, the sensors that lose every route to the sink when it fails.

        In a depth-first tree from the sink, a sensor cuts off a child's subtree exactly when no link leads
        from that subtree to a node visited before the sensor.
        """
        visited, parent_of = depth_first_order(self.adjacency, self.sink)
        rank = np.zeros(self.sink + 1, dtype=np.int32)
        rank[visited] = np.arange(len(visited))
        earliest = rank.copy()
        np.minimum.at(earliest, self.tails, rank[self.heads])
        order, parents, ranks, low = visited.tolist(), parent_of.tolist(), rank.tolist(), earliest.tolist()
        size = [1] * (self.sink + 1)
        behind: dict[int, list[int]] = {}
        for node in reversed(order[1:]):
            parent = parents[node]
            if parent != self.sink and low[node] >= ranks[parent]:
                behind.setdefault(parent, []).extend(order[ranks[node] : ranks[node] + size[node]])
            size[parent] += size[node]
            low[parent] = min(low[parent], low[node])
        return {node: tuple(sorted(behind[node])) for node in sorted(behind)}

    @property
    def cut_sensors(self) -> tuple[int, ...]:
        return tuple(self.cut_off)

    @cached_property
    def demands(self) -> NDArray[np.int64]:
        return self.instance.demands()

    @cached_property
    def covers(self) -> csr_array:
        """Sensor -> the targets that it senses, of those that need any coverage."""
        pairs = SiteModel(self.instance).covers(self.sensors)
        sensor, target, _ = pairs.where(self.demands[pairs.second] > 0)
        return csr_array((np.ones_like(sensor), (sensor, target)), shape=(self.sink, len(self.demands)))

    @cached_property
    def coverage(self) -> NDArray[np.int64]:
        """How many sensors sense each target."""
        return np.bincount(self.covers.indices, minlength=len(self.demands))

    def weighted(
        self, weights: NDArray[np.float64], keep: NDArray[np.bool_] | slice = slice(None)
    ) -> csr_array:
        """The arcs, or those to `keep`, as a matrix for SciPy's graph routines."""
        nodes = self.sink + 1
        starts = np.searchsorted(self.tails[keep], np.arange(nodes + 1)).astype(np.int32)
        return csr_array((weights[keep], self.heads[keep], starts), shape=(nodes, nodes))


def label(sensor: Sensor) -> str:
    position = f"at ({sensor.x:.10g}, {sensor.y:.10g})"
    return f"{sensor.id!r} {position}" if sensor.id else position
