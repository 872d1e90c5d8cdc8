"""How far apart two places are for a radio or a sensor: through space and walls, or by a table."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from pareto_wsn.problem.geometry import count_pairs, pairs_within, within
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.surroundings import Wall

if TYPE_CHECKING:
    from pareto_wsn.problem.walls import Walls

PATH_LOSS_EXPONENT = 2.0
FLOOR_LOSS = 18.3
UNLISTED = -1


class Pairs(NamedTuple):
    """Pairs by index. `distance` is the one to hold against a range: walls lengthen it."""

    first: NDArray[np.int32]
    second: NDArray[np.int32]
    distance: NDArray[np.float64]

    def where(self, keep: NDArray) -> "Pairs":
        return Pairs(*(column[keep] for column in self))


class Points:
    """Places as arrays. `rows` are their numbers in a table of links or cover."""

    def __init__(self, positions: NDArray[np.float64], floors: NDArray[np.int64], rows: NDArray) -> None:
        self.positions, self.floors, self.rows = positions, floors, rows

    @classmethod
    def of(cls, places: Sequence[Any], rows: Iterable[int]) -> Self:
        positions = np.array([(p.x, p.y, p.z or 0) for p in places], dtype=np.float64).reshape(-1, 3)
        floors = np.array([place.floor or 0 for place in places], dtype=np.int64)
        return cls(positions, floors, np.fromiter(rows, dtype=np.int64))

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, some: NDArray | slice) -> "Points":
        return Points(self.positions[some], self.floors[some], self.rows[some])

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.positions)


class Medium(Protocol):
    def pairs(self, here: Points, there: Points, reach: float) -> Pairs:
        """All that are within reach of each other."""

    def counts(self, here: Points, there: Points, reaches: NDArray[np.float64]) -> Iterator[int]:
        """Numbers that add up to at least the pairs within each reach, found without listing them."""


class _Space:
    BLOCK = 4096

    def __init__(self, walls: Sequence[Wall], thickness: float) -> None:
        self.walls: Walls | None = None
        if walls:
            from pareto_wsn.problem import walls as geometry  # most instances need not import Shapely

            self.walls = geometry.Walls(walls, thickness)

    def counts(self, here: Points, there: Points, reaches: NDArray[np.float64]) -> Iterator[int]:
        for first in range(0, len(here), self.BLOCK):
            block = here[here.tree.indices[first : first + self.BLOCK]]  # near each other
            yield int(count_pairs(block.tree, there.tree, reaches).sum())

    @staticmethod
    def fans(pairs: Pairs, here: Points, there: Points) -> Iterator[tuple[NDArray, tuple[Any, ...]]]:
        """The pairs that share a first point, with the arguments that describe their paths to `Walls`."""
        order = np.argsort(pairs.first, kind="stable")
        for fan in np.split(order, np.flatnonzero(np.diff(pairs.first[order])) + 1) if len(order) else ():
            start, ends = pairs.first[fan[0]], there[pairs.second[fan]]
            yield fan, (here.positions[start, :2], here.floors[start], ends.positions[:, :2], ends.floors)


class Radio(_Space):
    """With a loss of L dB from walls and floors, a distance d counts as d * 10^(L / 10n)."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance.walls or (), instance.wall_thickness or 0.0)
        self._exponent = instance.path_loss_exponent or PATH_LOSS_EXPONENT
        self._floor_loss = FLOOR_LOSS if instance.floor_loss is None else instance.floor_loss

    def pairs(self, here: Points, there: Points, reach: float) -> Pairs:
        pairs = Pairs(*pairs_within(here.positions, there.tree, reach))
        if self.walls is None and not (here.floors.any() or there.floors.any()):
            return pairs
        loss = np.abs(here.floors[pairs.first] - there.floors[pairs.second]) * self._floor_loss
        possible = within(self._lengthened(pairs, loss).distance, reach)
        pairs, loss = pairs.where(possible), loss[possible]
        if self.walls is not None:
            for fan, paths in self.fans(pairs, here, there):
                loss[fan] += self.walls.losses(*paths)
        pairs = self._lengthened(pairs, loss)
        return pairs.where(within(pairs.distance, reach))

    def _lengthened(self, pairs: Pairs, loss: NDArray[np.float64]) -> Pairs:
        return pairs._replace(distance=pairs.distance * 10 ** (loss / 10 / self._exponent).clip(max=250))


class Sight(_Space):
    """On one floor, and through no opaque wall."""

    def __init__(self, instance: Instance) -> None:
        super().__init__([wall for wall in instance.walls or () if wall.opaque], 0.0)

    def pairs(self, here: Points, there: Points, reach: float) -> Pairs:
        pairs = Pairs(*pairs_within(here.positions, there.tree, reach))
        if here.floors.any() or there.floors.any():
            pairs = pairs.where(here.floors[pairs.first] == there.floors[pairs.second])
        if self.walls is None:
            return pairs
        clear = np.ones(len(pairs.first), dtype=np.bool_)
        for fan, paths in self.fans(pairs, here, there):
            clear[fan[self.walls.meetings(*paths)[0]]] = False
        return pairs.where(clear)


class Table:
    """Only the pairs listed. One that is listed twice has the greater distance, and one with none has 0."""

    def __init__(self, listed: Iterable[tuple[int, int, float | None]], shape: tuple[int, int]) -> None:
        distances: dict[tuple[int, int], float] = {}
        for first, second, distance in listed:
            distances[first, second] = max(distance or 0.0, distances.get((first, second), 0.0))
        self._distances = np.array(list(distances.values()))
        ends = np.array(list(distances), dtype=np.int64).reshape(-1, 2).T
        # Entries count from 1, as a sparse matrix would lose a 0. The last row and column are UNLISTED.
        self._entries = csr_array((np.arange(len(distances)) + 1, ends), shape=(shape[0] + 1, shape[1] + 1))

    def pairs(self, here: Points, there: Points, reach: float) -> Pairs:
        found = self._entries[here.rows][:, there.rows].tocoo()
        pairs = Pairs(found.row.astype(np.int32), found.col.astype(np.int32), self._distances[found.data - 1])
        return pairs.where(within(pairs.distance, reach))

    def counts(self, here: Points, there: Points, reaches: NDArray[np.float64]) -> Iterator[int]:
        distances = self.pairs(here, there, reaches.max()).distance
        return (int(np.count_nonzero(within(distances, reach))) for reach in reaches)
