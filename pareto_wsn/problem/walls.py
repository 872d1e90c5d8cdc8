"""Which walls a straight path meets, and what they take from it."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from pareto_wsn.problem.surroundings import Wall

TOUCH = 1e-6
PARALLEL = 1e-12
TURN = 2 * np.pi


class Walls:
    def __init__(self, walls: Sequence[Wall], thickness: float) -> None:
        owners = [wall for wall in walls for _ in wall.line[1:]]
        ends = np.array([pair for wall in walls for pair in zip(wall.line, wall.line[1:], strict=False)])
        real = (ends[:, 0] != ends[:, 1]).any(axis=1)
        self._starts, self._steps = ends[real, 0], (ends[:, 1] - ends[:, 0])[real]
        self.owners = np.repeat(np.arange(len(walls)), [len(wall.line) - 1 for wall in walls])[real]
        self._spans = np.hypot(*self._steps.T)
        self._losses = np.array([wall.loss for wall in owners])[real]
        self._floors = np.array([np.nan if wall.floor is None else wall.floor for wall in owners])[real]
        self._tree, self._thickness = shapely.STRtree(shapely.linestrings(ends[real])), thickness

    def losses(self, start: NDArray, floor: int, ends: NDArray, floors: NDArray) -> NDArray:
        """In dB, for each path. Meetings within one thickness are one wall, of their greatest loss."""
        path, along, segment = self.meetings(start, floor, ends, floors)
        if not len(path):
            return np.zeros(len(ends))
        order = np.lexsort((along, path))
        path, along = path[order], along[order]
        apart = (np.diff(path) > 0) | (np.diff(along) > self._thickness + TOUCH)
        firsts = np.flatnonzero(np.append(True, apart))
        greatest = np.maximum.reduceat(self._losses[segment[order]], firsts)
        return np.bincount(path[firsts], greatest, len(ends))

    def meetings(self, start: NDArray, floor: int, ends: NDArray, floors: NDArray) -> tuple[NDArray, ...]:
        """Each meeting's path, how far along that path it lies, and its segment."""
        paths = ends - start
        low, high = np.minimum(ends.min(axis=0), start), np.maximum(ends.max(axis=0), start)
        near = self._tree.query(shapely.box(*(low - 2 * TOUCH), *(high + 2 * TOUCH)))
        levels = self._floors[near]
        near = near[~((levels < min(floor, floors.min())) | (levels > max(floor, floors.max())))]
        path, segment = self._in_the_way(start, paths, near)
        (dx, dy), (ex, ey), (px, py) = (
            paths[path].T,
            self._steps[segment].T,
            (self._starts[segment] - start).T,
        )
        length, span, level = np.hypot(*paths.T)[path], self._spans[segment], self._floors[segment]
        turn = dx * ey - dy * ex
        with np.errstate(all="ignore"):
            along, across = (px * ey - py * ex) / turn * length, (px * dy - py * dx) / turn * span
        met = (np.abs(turn) > PARALLEL * length * span) & (along > TOUCH) & (along < length - TOUCH)
        met &= (across >= -TOUCH) & (across <= span + TOUCH)
        met &= np.isnan(level) | (level == floor) | (level == floors[path])
        return path[met], along[met], segment[met]

    def _in_the_way(self, start: NDArray, paths: NDArray, near: NDArray) -> tuple[NDArray, NDArray]:
        """Each segment with the paths that leave within the angle that it fills, and a few more."""
        bearings = np.arctan2(paths[:, 1], paths[:, 0])
        order = np.argsort(bearings)
        bearings = np.concatenate([bearings[order] + turns * TURN for turns in (-1, 0, 1)])
        first = self._starts[near] - start
        last = first + self._steps[near]
        one, other = np.arctan2(first[:, 1], first[:, 0]), np.arctan2(last[:, 1], last[:, 0])
        sweep = (other - one + np.pi) % TURN - np.pi
        margin = 1e-9 + 4 * TOUCH / np.maximum(np.minimum(np.hypot(*first.T), np.hypot(*last.T)), TOUCH)
        begin = np.searchsorted(bearings, one + np.minimum(sweep, 0) - margin)
        sizes = np.searchsorted(bearings, one + np.maximum(sweep, 0) + margin) - begin
        # On the segment, or all but, rounding decides which side it fills.
        sizes = np.where(np.abs(sweep) + 2 * margin > 3.1, len(order), sizes.clip(max=len(order)))
        places = np.repeat(begin - (sizes.cumsum() - sizes), sizes) + np.arange(sizes.sum())
        return order[places % len(order)], np.repeat(near, sizes)
