"""How each thing on a map looks, and what its key calls it."""

import math
from itertools import cycle
from typing import NamedTuple

from pareto_wsn.problem.instance import Instance, SensorType
from pareto_wsn.report import theme

WALL_COLOUR = "#8c7a5e"


class Symbol(NamedTuple):
    """An SVG path about two units across, which serves both a chart and a page's key."""

    label: str
    path: str
    fill: str = "transparent"
    stroke: str = "white"


def _polygon(corners: int, *radii: float, turn: float = 0) -> str:
    angles = (math.tau * (corner + turn) / corners for corner in range(corners))
    vertices = (f"{r * math.sin(a):.2f},{-r * math.cos(a):.2f}" for a, r in zip(angles, cycle(radii)))
    return f"M{'L'.join(vertices)}Z"


def _circle(r: float) -> str:
    return f"M{r},0A{r},{r} 0 1 1 -{r},0A{r},{r} 0 1 1 {r},0Z"


_LINE, _DASHES, _BAR = "M-1.5,0H1.5", "M-1.5,0H-.4M.4,0H1.5", "M-1.5,-.3H1.5V.3H-1.5Z"
_SHAPES = (
    _circle(1),
    _polygon(4, 1.3, turn=0.5),
    _polygon(3, 1.45),
    _polygon(4, 1.3),
    _polygon(3, 1.45, turn=0.5),
    _polygon(5, 1.2),
)

OF_TABLE = {
    "gateways": Symbol("Gateway: routes may end here", _polygon(4, 1.7, turn=0.5), stroke=theme.INK),
    "installed": Symbol("Stands already", _circle(0.7), "white", theme.INK),
    "sinks": Symbol("Sink", _polygon(10, 1.4, 0.62), theme.INK),
    "sites": Symbol("Candidate site", _circle(0.8), stroke="#a9b3bd"),
    "targets": Symbol("Target", "M-1,0H1M0,-1V1", stroke="#6f7b87"),
    "uncovered": Symbol("Target left uncovered", _polygon(8, 1.5, 0.5, turn=1), theme.RED),
    "faults": Symbol("Target that cannot be served", _polygon(8, 1.5, 0.5, turn=1), theme.RED),
    "faulty_sites": Symbol("Site concerned", _circle(1), theme.SAND, theme.RED),
    "faulty_walls": Symbol("Wall in the way", _BAR, theme.RED),
    "sensing_reach": Symbol("Longest sensing range", _circle(1.3), stroke=theme.RED),
    "radio_reach": Symbol("Longest radio range", _circle(1.3), stroke=theme.BLUE),
    "cuts": Symbol("Cuts others off if it fails", _circle(1.2), stroke=theme.RED),
    "walls": Symbol("Wall", _BAR, WALL_COLOUR),
    "clear_walls": Symbol("Wall that sensors see through", _BAR, theme.SKY),
    "covers": Symbol("Covers this target", "M-1.5,0h.4m.5,0h.4m.5,0h.4m.5,0h.4", stroke=theme.BLUE),
    "links": Symbol("Radio link", _LINE, stroke=theme.MUTED),
    "routes": Symbol("Route, thicker with more traffic", _BAR, theme.MUTED),
    "risers": Symbol("To another floor", _DASHES, stroke=theme.MUTED),
}
"""For each of a map's tables that the key explains, in the key's order."""


def type_role(kind: SensorType) -> str:
    """Empty for a type that both senses and forwards."""
    if kind.gateway:
        return "gateway" if kind.relays else "own backhaul"
    return "end device" if not kind.relays else "relay" if kind.sensing is None else ""


def type_label(kind: SensorType) -> str:
    role = type_role(kind)
    return f"{kind.name} sensor" if not role else kind.name if role == kind.name else f"{kind.name} ({role})"


def type_symbols(instance: Instance) -> dict[str, Symbol]:
    """Types differ in both shape and colour."""
    looks = zip(instance.types, cycle(_SHAPES), cycle(theme.PALETTE))
    return {kind.name: Symbol(type_label(kind), path, colour) for kind, path, colour in looks}
