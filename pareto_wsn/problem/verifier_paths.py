"""The verifier's own geometry. It is slow and plain on purpose, and shares no code with the site model."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from pareto_wsn.problem.geometry import within
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.places import Place
from pareto_wsn.problem.sensor import Sensor

BLOCK = 256
Spot = tuple[float, float, float, float]  # x, y, z, floor


class Paths:
    """Each path by itself, held against every wall."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._targets = instance, np.array([_spot(target) for target in instance.targets])
        self._walls = np.array(
            [
                (*a, *b, wall.loss, wall.opaque, math.nan if wall.floor is None else wall.floor)
                for wall in instance.walls or ()
                for a, b in zip(wall.line, wall.line[1:], strict=False)
            ]
        ).reshape(-1, 7)
        self._links: dict[str | None, list[tuple[str, float]]] = {}
        for link in instance.links or ():
            self._links.setdefault(link.from_, []).append((link.to, link.distance or 0))
            self._links.setdefault(link.to, []).append((link.from_, link.distance or 0))
        self._covers: dict[str | None, list[tuple[int, float]]] = {}
        numbers = {target.id: index for index, target in enumerate(instance.targets)}
        for cover in instance.covers or ():
            self._covers.setdefault(cover.site, []).append((numbers[cover.target], cover.distance or 0))
        self._sensed: dict[tuple[Spot, float], NDArray[np.int64]] = {}
        self._losses: dict[tuple[Spot, Spot], float] = {}

    def sensed(self, place: Sensor | Place, reach: float) -> NDArray[np.int64]:
        if self._instance.covers is not None:
            farthest = dict(sorted(self._covers.get(place.id, [])))
            return np.array(
                [t for t, distance in farthest.items() if within(distance, reach)], dtype=np.int64
            )
        if (key := (spot := _spot(place), reach)) not in self._sensed:
            apart = np.linalg.norm(self._targets[:, :3] - spot[:3], axis=1)
            near = np.flatnonzero(within(apart, reach) & (self._targets[:, 3] == spot[3]))
            if len(self._walls):
                near = near[[not self._met(spot, tuple(self._targets[t]))[1][:, 5].any() for t in near]]
            self._sensed[key] = near
        return self._sensed[key]

    def linked(self, places: list[Sensor | Place], radios: NDArray, n_sensors: int) -> list[list[int]]:
        """For each place, the sensors that it links. These are the first places."""
        spots, found = [_spot(place) for place in places], []
        for first in range(0, len(places), BLOCK):
            reach = np.minimum.outer(radios[first : first + BLOCK], radios[:n_sensors])
            if self._instance.links is None:
                apart = self._through_space(spots[first : first + BLOCK], spots[:n_sensors], reach)
            else:
                apart = self._as_listed(places[first : first + BLOCK], places[:n_sensors])
            found += [np.flatnonzero(row).tolist() for row in within(apart, reach)]
        return found

    def _as_listed(self, here: list[Sensor | Place], there: list[Sensor | Place]) -> NDArray[np.float64]:
        apart, numbers = np.full((len(here), len(there)), math.inf), {p.id: i for i, p in enumerate(there)}
        for row, place in zip(apart, here, strict=True):
            for other, distance in sorted(self._links.get(place.id, [])):
                if other in numbers:
                    row[numbers[other]] = distance
        return apart

    def _through_space(self, here: list[Spot], there: list[Spot], reach: NDArray) -> NDArray[np.float64]:
        exponent, floor_loss = self._instance.path_loss_exponent or 2, self._instance.floor_loss
        ones, others = np.array(here), np.array(there).reshape(-1, 4)
        apart = cdist(ones[:, :3], others[:, :3])
        loss = np.abs(ones[:, 3:] - others[:, 3]) * (18.3 if floor_loss is None else floor_loss)
        for one, other in np.argwhere(within(apart, reach)).tolist() if len(self._walls) else ():
            loss[one, other] += self._wall_loss(*sorted((here[one], there[other])))
        return apart * 10 ** np.minimum(loss / 10 / exponent, 250) if loss.any() else apart

    def _wall_loss(self, a: Spot, b: Spot) -> float:
        if (a, b) not in self._losses:
            along, walls = self._met(a, b)
            losses, last = [0.0], -math.inf
            for at, loss in sorted(zip(along.tolist(), walls[:, 4].tolist(), strict=True)):
                same = at - last <= (self._instance.wall_thickness or 0) + 1e-6
                losses.append(max(losses.pop(), loss) if same else loss)
                last = at
            self._losses[a, b] = sum(losses)
        return self._losses[a, b]

    def _met(self, a: Spot, b: Spot) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The wall segments that the path meets, and how far along it."""
        floor = self._walls[:, 6]
        walls = self._walls[np.isnan(floor) | (floor == a[3]) | (floor == b[3])]
        path = complex(b[0] - a[0], b[1] - a[1])
        if not (length := abs(path)):
            return np.empty(0), walls[:0]
        # Turned so that the path runs along the real axis from 0.
        one, other = ((walls[:, i] - a[0] + 1j * (walls[:, i + 1] - a[1])) * (length / path) for i in (0, 2))
        step = other - one
        with np.errstate(all="ignore"):
            part, span = -one.imag / step.imag, np.abs(step)
            along = one.real + part * step.real
            met = (np.abs(step.imag) > 1e-12 * span) & (np.abs(part - 0.5) * span <= span / 2 + 1e-6)
        met &= (along > 1e-6) & (along < length - 1e-6)
        return along[met], walls[met]


def _spot(place: Sensor | Place) -> Spot:
    return place.x, place.y, place.z or 0.0, place.floor or 0
