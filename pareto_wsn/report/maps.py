"""The map of a deployment, at equal aspect and true scale."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle
from typing import Any, NamedTuple, Self

import altair as alt
import numpy as np

from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.site_model import SiteModel
from pareto_wsn.report import theme
from pareto_wsn.report.map_rows import type_label
from pareto_wsn.report.theme import Options
from pareto_wsn.report.wording import length_unit

TABLES = ("discs", "links", "routes", "sites", "targets", "faults", "cuts", "sensors", "sink")
MOST_NAMED = 12  # more names of faulty targets would overlap
FLATTEST = 2.5  # the long side over the short one
WHEEL_WITH_KEY = "wheel![event.ctrlKey || event.metaKey]"  # so that the page still scrolls over the map
MOUSE_DRAG = "[pointerdown[event.pointerType == 'mouse'], window:pointerup] > window:pointermove!"


class Symbol(NamedTuple):
    """An SVG path about two units across, which serves both the chart and a page's key."""

    label: str
    path: str
    fill: str
    stroke: str = "white"


def _polygon(corners: int, *radii: float, turn: float = 0) -> str:
    angles = (math.tau * (corner + turn) / corners for corner in range(corners))
    vertices = (f"{r * math.sin(a):.2f},{-r * math.cos(a):.2f}" for a, r in zip(angles, cycle(radii)))
    return f"M{'L'.join(vertices)}Z"


_CIRCLE = "M1,0A1,1 0 1 1 -1,0A1,1 0 1 1 1,0Z"
_SHAPES = (
    _CIRCLE,
    _polygon(4, 1.3, turn=0.5),
    _polygon(3, 1.45),
    _polygon(4, 1.3),
    _polygon(3, 1.45, turn=0.5),
    _polygon(5, 1.2),
)
SITE = Symbol("Candidate site", _CIRCLE, "transparent", "#a9b3bd")
TARGET = Symbol("Target", "M-1,0H1M0,-1V1", "transparent", "#6f7b87")
SINK = Symbol("Sink", _polygon(10, 1.4, 0.62), theme.INK)
CUT = Symbol("Cuts others off if it fails", _CIRCLE, "transparent", theme.RED)
FAULT = Symbol("Target that cannot be served", _polygon(8, 1.5, 0.5, turn=1), theme.RED)


def type_symbols(instance: Instance) -> dict[str, Symbol]:
    """Types differ in both shape and colour."""
    looks = zip(instance.types, cycle(_SHAPES), cycle(theme.PALETTE))
    return {kind.name: Symbol(type_label(kind), path, colour) for kind, path, colour in looks}


@dataclass(frozen=True)
class Extent:
    """The ground that a map shows. It depends on the instance alone, so plans can be compared by eye."""

    x: list[float]
    y: list[float]

    @classmethod
    def of(cls, instance: Instance) -> Self:
        sink = [(instance.sink.x, instance.sink.y)]
        places = np.vstack([instance.site_positions(), instance.target_positions(), sink])
        low, high = places.min(axis=0), places.max(axis=0)
        longest = (high - low).max() or SiteModel(instance).sensing.max() * 2 or 1
        sides = np.maximum(high - low, longest / FLATTEST) + 0.18 * longest
        return cls(*((low + high)[:, None] / 2 + np.outer(sides, (-0.5, 0.5))).tolist())

    @property
    def aspect(self) -> float:
        return (self.y[1] - self.y[0]) / (self.x[1] - self.x[0])


def map_chart(instance: Instance, sources: Mapping[str, Any], *, size: int, in_page: bool) -> alt.LayerChart:
    """`sources` has Vega-Lite data for each of TABLES; `size` is the longer side in pixels.

    In a page the map zooms and is resized, so discs follow the live scale; its key is the page's own.
    """
    extent = Extent.of(instance)
    width = size / max(extent.aspect, 1)
    pixels = "width / span(domain('x'))" if in_page else repr(width / (extent.x[1] - extent.x[0]))
    layers = _Layers(instance, sources, extent, with_legend=not in_page)
    sink = layers.symbols("sink", 260, SINK)
    if in_page:
        zoom = alt.selection_interval("zoom", bind="scales", zoom=WHEEL_WITH_KEY, translate=MOUSE_DRAG)
        sink = sink.add_params(zoom)  # the layers share their axes, so one of them zooms all
    return alt.LayerChart(
        layer=[*layers.discs(pixels), *layers.lines(), *layers.ground(), *layers.sensors(), sink],
        width=width,
        height=width * extent.aspect,
        view=alt.ViewBackground(stroke=theme.LINE),
        resolve=theme.OWN_SCALES,
    )


def _fading(opacity: float, *, beyond: int) -> alt.ExprRef:
    """Marks grow paler in a crowd, which would otherwise turn to one dark patch."""
    return alt.ExprRef(f"{opacity} * min(1, sqrt({beyond} / datum.crowd))")


class _Layers:
    def __init__(
        self, instance: Instance, sources: Mapping[str, Any], extent: Extent, with_legend: bool
    ) -> None:
        self.sources = sources
        unit = f" ({length_unit(instance)})" if length_unit(instance) else ""
        look: Options = {"tickCount": 5, "grid": False, "domain": False, "labelFontSize": 11}
        self.x = alt.X("x:Q", scale=theme.exactly(*extent.x), axis=theme.axis(title=f"x{unit}", **look))
        self.y = alt.Y("y:Q", scale=theme.exactly(*extent.y), axis=theme.axis(title=f"y{unit}", **look))
        extras = [symbol for table, symbol in (("cuts", CUT), ("faults", FAULT)) if self._may_have(table)]
        types = type_symbols(instance).values() if self._may_have("sensors") else ()
        self.key = [*types, SINK, SITE, TARGET, *extras]
        self.legend = theme.legend(title=None, columns=3, symbolStrokeWidth=1.2) if with_legend else None
        # Marks shrink as the ground fills up, so that they do not run together.
        self.shrink = min(max((100 / max(len(instance.sites), len(instance.targets))) ** 0.6, 0.08), 1)

    def discs(self, pixels_per_unit: str) -> list[alt.Chart]:
        size = alt.ExprRef(
            f"pow(2 * datum.sensing * {pixels_per_unit}, 2)"
        )  # Vega's size is diameter squared
        colour = alt.Color("kind:N", scale=self._by_kind("fill"), legend=None)
        discs = self._table("discs").transform_joinaggregate(crowd="count()").encode(color=colour)
        look: Options = {"size": size, "clip": True, "aria": False}
        return [
            discs.mark_point(filled=True, opacity=_fading(0.09, beyond=50), **look),
            discs.mark_point(strokeWidth=1, opacity=_fading(0.5, beyond=50), fill=None, **look),
        ]

    def lines(self) -> list[alt.Chart]:
        length = alt.Tooltip("length:Q", title="Link length", format=",.4~r")
        thickness = alt.ExprRef("0.8 + 6 * datum.load / max(datum.heaviest, 4)")
        links, routes = (
            self._table(name)
            .transform_calculate(length="hypot(datum.x2 - datum.x, datum.y2 - datum.y)")
            .encode(x2="x2:Q", y2="y2:Q")
            for name in ("links", "routes")
        )
        look: Options = {"color": theme.INK, "clip": True, "aria": False, "strokeCap": "round"}
        return [
            links.transform_joinaggregate(crowd="count()")
            .mark_rule(opacity=_fading(0.55, beyond=1200), strokeWidth=0.6 + 0.7 * self.shrink, **look)
            .encode(tooltip=[length]),
            routes.transform_joinaggregate(heaviest="max(load)")
            .mark_rule(opacity=0.75, strokeWidth=thickness, **look)
            .encode(tooltip=[length, *theme.tooltips(load="Packets each round")]),
        ]

    def ground(self) -> list[alt.Chart]:
        line = 0.4 + 0.6 * self.shrink
        return [
            self.symbols("sites", 30 * self.shrink, SITE, line),
            self.symbols("targets", 26 * self.shrink, TARGET, line, needs="Sensors needed"),
            self.symbols("faults", 50 + 90 * self.shrink, FAULT, 0.5, needs="Sensors needed"),
            self._table("faults")
            .transform_joinaggregate(faults="count()")
            .transform_filter(f"datum.faults <= {MOST_NAMED}")
            .mark_text(dy=-14, color=theme.INK, fontSize=12, limit=140, clip=True)
            .encode(text="name:N"),
        ]

    def sensors(self) -> list[alt.Chart]:
        size = 20 + 150 * self.shrink**0.7
        facts = {
            "price": "Cost",
            "sensing": "Sensing range",
            "radio": "Radio range",
            "hops": "Hops to the sink",
        }
        facts |= {"load": "Packets each round", "cuts": "Sensors cut off if it fails"}
        return [
            self.symbols("cuts", 3.4 * size, CUT, 2, **facts),
            self.symbols("sensors", size, None, 1, **facts),
        ]

    def symbols(
        self, table: str, size: float, symbol: Symbol | None, line: float = 1, **facts: str
    ) -> alt.Chart:
        """Without a `symbol`, each row names its own kind."""
        position = "'(' + format(datum.x, '.8~r') + ', ' + format(datum.y, '.8~r') + ')'"
        legend = self.legend if symbol is SINK else None  # every map has a sink
        kind = repr(symbol.label) if symbol else "datum.kind"
        return (
            self._table(table)
            .transform_calculate(kind=kind, where=f"(datum.name ? datum.name + ' at ' : '') + {position}")
            .mark_point(size=size, strokeWidth=line, opacity=1, clip=True, aria=symbol is None)
            .encode(
                shape=alt.Shape("kind:N", scale=self._by_kind("path"), legend=legend),
                fill=alt.Fill("kind:N", scale=self._by_kind("fill"), legend=legend),
                stroke=alt.Stroke("kind:N", scale=self._by_kind("stroke"), legend=legend),
                tooltip=theme.tooltips(kind="What", where="Where", **facts),
            )
        )

    def _table(self, name: str) -> alt.Chart:
        return alt.Chart(self.sources[name]).encode(x=self.x, y=self.y)

    def _may_have(self, table: str) -> bool:
        return self.sources[table].get("values") != []

    def _by_kind(self, look: str) -> alt.Scale:
        return alt.Scale(domain=[s.label for s in self.key], range=[getattr(s, look) for s in self.key])
