"""A cause of infeasibility, and how its message names places and lengths."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from pareto_wsn.problem.faults import listed
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.places import Place

Kind = Literal[
    "uncoverable",
    "too_few_sites",
    "allow",
    "wall",
    "sink",
    "gateway",
    "cut_off",
    "end_device",
    "installed",
    "hops",
    "routes",
    "share",
    "stock",
    "conflict",
]
MOST_GROUPS = 10  # reasons of one sort; the rest are told together


@dataclass(frozen=True)
class Reason:
    """One cause of infeasibility, with the indices of the targets, sites and walls that it concerns."""

    kind: Kind
    message: str
    targets: tuple[int, ...] = ()
    sites: tuple[int, ...] = ()
    walls: tuple[int, ...] = ()


def reason(
    kind: Kind,
    message: str,
    targets: Iterable[int] = (),
    sites: Iterable[int] = (),
    walls: Iterable[int] = (),
) -> Reason:
    return Reason(kind, message, *(tuple(sorted({int(i) for i in some})) for some in (targets, sites, walls)))


class Names:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._has_floors = any(place.floor for place in (*instance.sites, *instance.targets))
        self._most = 8 if self._has_floors else 20  # a label with a floor is twice as long
        self._unit = " m" * any(place.lon is not None for place in instance.all_sinks or instance.sites[:1])

    def length(self, value: float) -> str:
        return f"{value:,.0f}{self._unit}" if 1e4 <= value < 1e15 else f"{value:.5g}{self._unit}"

    def place(self, place: Place) -> str:
        if place.id:
            return repr(place.id)
        a, b = (place.x, place.y) if place.lon is None or place.lat is None else (place.lon, place.lat)
        return f"({a:.10g}, {b:.10g})" + f" on floor {place.floor or 0}" * self._has_floors

    def site(self, index: int) -> str:
        return self.place(self._instance.sites[index])

    def sites(self, sites: Iterable[int]) -> str:
        return _several("site", [self.site(site) for site in sites], self._most)

    def targets(self, targets: Iterable[int], remarks: Iterable[str] | None = None) -> str:
        labels = [self.place(self._instance.targets[target]) for target in targets]
        if remarks is not None:
            labels = [f"{label} ({remark})" for label, remark in zip(labels, remarks, strict=True)]
        return _several("target", labels, self._most)

    def walls(self, walls: Iterable[int]) -> str:
        """Each by where it stands, as walls have no ids."""
        lines = [(self._instance.walls or ())[wall].line for wall in sorted(set(walls))]
        spans = [_span(line) for line in lines]
        return f"the wall{'s' * (len(spans) > 1)} {listed(spans, most=3)}"


def _span(line: Sequence[tuple[float, float]]) -> str:
    if line[0] != line[-1]:
        return "from ({:.6g}, {:.6g}) to ({:.6g}, {:.6g})".format(*line[0], *line[-1])
    xs, ys = zip(*line, strict=True)
    return f"around ({(min(xs) + max(xs)) / 2:.6g}, {(min(ys) + max(ys)) / 2:.6g})"


def _several(noun: str, labels: list[str], most: int) -> str:
    return f"{noun} {labels[0]}" if len(labels) == 1 else f"{noun}s {listed(labels, most)}"
