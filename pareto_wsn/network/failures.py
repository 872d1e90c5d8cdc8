"""What is lost when sensors fail: each one in turn, or all of them at random."""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.network.graph import Network
from pareto_wsn.network.settings import NetworkSettings

Z_95 = 1.959964
BATCH_CELLS = 4_000_000  # samples are drawn in batches whose tables have at most this many cells


@dataclass(frozen=True)
class Failure:
    """What one sensor's failure takes with it. Targets are indices into the instance's."""

    sensor: int
    cut_off: tuple[int, ...]  # other sensors left without a route
    dark: tuple[int, ...]  # targets that no sensor with a route senses any more
    short: tuple[int, ...]  # targets left below the coverage that they need, the dark ones among them


@dataclass(frozen=True)
class Estimate:
    """A sampled mean, with its 95% interval."""

    mean: float
    low: float
    high: float


def single_failures(network: Network) -> tuple[Failure, ...]:
    """The failure of each sensor in turn."""
    network.require_routes()
    starts = network.covers.indptr.tolist()
    sensed = [network.covers.indices[starts[node] : starts[node + 1]] for node in range(network.sink)]
    failures = []
    for sensor, own in enumerate(sensed):
        cut_off = network.cut_off.get(sensor, ())
        targets, left = own, network.coverage[own] - 1
        if cut_off:
            lost = np.bincount(np.concatenate([own, *(sensed[other] for other in cut_off)]))
            targets = np.flatnonzero(lost).astype(own.dtype)
            left = network.coverage[targets] - lost[targets]
        dark, short = targets[left == 0], targets[left < network.demands[targets]]
        failures.append(Failure(sensor, cut_off, tuple(dark.tolist()), tuple(short.tolist())))
    return tuple(failures)


def worst_failure(failures: tuple[Failure, ...]) -> Failure | None:
    return max(failures, key=lambda one: (len(one.dark), len(one.short), len(one.cut_off)), default=None)


def expected_coverage(network: Network, settings: NetworkSettings) -> tuple[Estimate, Estimate]:
    """The share of targets still sensed, and the share that keep all the coverage that they need.

    Each sensor fails independently with the settings' probability, and only those with a route count.
    """
    needed = network.demands > 0
    # Whole numbers of 16 bits make the product below several times quicker.
    whole = np.int16 if max(network.sink, network.demands.max()) < 2**15 else np.int64
    watchers = network.covers.T.tocsr()[needed].astype(whole)
    demands = network.demands[needed, None].astype(whole)
    draw = np.random.default_rng(settings.seed)
    # Draws go to sensors by position, so that the order of a plan's rows does not change the figures.
    sites = [site or 0 for site in network.model.finder.sites_of(network.sensors)]
    turn = np.argsort(np.lexsort((sites, *network.positions[:-1].T)))
    batch = max(BATCH_CELLS // max(watchers.shape), 1)
    sensed, satisfied = [], []
    for done in range(0, settings.failure_samples, batch):
        samples = min(batch, settings.failure_samples - done)
        alive = draw.random((samples, network.sink)).T[turn] >= settings.failure_probability
        coverage = watchers @ _with_a_route(network, alive).astype(whole)
        sensed.append((coverage > 0).sum(axis=0, dtype=np.int32) / len(demands))
        satisfied.append((coverage >= demands).sum(axis=0, dtype=np.int32) / len(demands))
    certain = settings.failure_probability in (0, 1)
    return _estimate(np.concatenate(sensed), certain), _estimate(np.concatenate(satisfied), certain)


def _with_a_route(network: Network, alive: NDArray[np.bool_]) -> NDArray[np.uint8]:
    """Sensor x sample: who reaches the sink. Each sample is one bit, so one search serves them all."""
    packed = np.packbits(alive, axis=1)
    waiting = [int.from_bytes(row.tobytes()) for row in packed] + [0]
    news = [0] * network.sink + [-1]  # samples in which a node was reached since it last told its children
    arcs = network.matrix(network.outward, network.outward.distance)
    children, starts = arcs.indices.tolist(), arcs.indptr.tolist()
    queue = deque([network.sink])
    while queue:
        node = queue.popleft()
        told, news[node] = news[node], 0
        for other in children[starts[node] : starts[node + 1]]:
            if reached := waiting[other] & told:
                waiting[other] ^= reached
                if not news[other]:
                    queue.append(other)
                news[other] |= reached
    stranded = np.frombuffer(b"".join(bits.to_bytes(packed.shape[1]) for bits in waiting[:-1]), np.uint8)
    return np.unpackbits(packed ^ stranded.reshape(packed.shape), axis=1, count=alive.shape[1])


def _estimate(shares: NDArray[np.float64], certain: bool) -> Estimate:
    mean = float(shares.mean())
    if certain:
        return Estimate(mean, mean, mean)
    # Two made-up samples at either end keep the interval honest when a rare, large loss was never drawn.
    padded = np.concatenate([shares, [0, 0, 1, 1]])
    centre, half = float(padded.mean()), Z_95 * float(padded.std()) / math.sqrt(len(padded))
    return Estimate(mean, max(min(centre - half, mean), 0.0), min(max(centre + half, mean), 1.0))
