"""The map of one floor of a deployment, at equal aspect."""

from collections.abc import Iterator, Mapping
from typing import Any

import altair as alt

from pareto_wsn.report import theme
from pareto_wsn.report.ground import Ground
from pareto_wsn.report.scale_bar import bar_and_arrow
from pareto_wsn.report.symbols import OF_TABLE, Symbol, type_symbols
from pareto_wsn.report.theme import Options

MOST_NAMED = 12  # more names of faulty or uncovered targets would overlap
WHEEL_WITH_KEY = "wheel![event.ctrlKey || event.metaKey]"  # so that the page still scrolls over the map
MOUSE_DRAG = "[pointerdown[event.pointerType == 'mouse'], window:pointerup] > window:pointermove!"
_SILENT: Options = {"clip": True, "aria": False}


def map_key(ground: Ground, tables: Mapping[str, Any]) -> list[tuple[str, Symbol]]:
    """Each symbol that the tables may draw, with its table."""
    types = type_symbols(ground.instance).values() if "sensors" in tables else ()
    shown = {*tables, *(["risers"] if "sensors" in tables and ground.floors[1:] else [])}
    return [*(("sensors", s) for s in types), *((name, s) for name, s in OF_TABLE.items() if name in shown)]


def map_chart(
    ground: Ground, sources: Mapping[str, Any], *, size: int, in_page: bool, legend: bool = False
) -> alt.LayerChart:
    """`sources` has Vega-Lite data for the tables to draw; `size` is the longer side in pixels.

    In a page the map zooms and is resized, so lengths follow the live scale.
    """
    extent = ground.extent
    width = size / max(extent.aspect, 1)
    height = width * extent.aspect
    pixels = "width / span(domain('x'))" if in_page else repr(width / (extent.x[1] - extent.x[0]))
    layers = _Layers(ground, sources, pixels, legend, in_page)
    sites = layers.symbols("sites", 46 * layers.shrink, layers.hairline, legend=layers.legend)
    if in_page:
        zoom = alt.selection_interval("zoom", bind="scales", zoom=WHEEL_WITH_KEY, translate=MOUSE_DRAG)
        sites = sites.add_params(zoom)  # the layers share their axes, so one of them zooms all
    sides = ("width", "height") if in_page else (repr(width), repr(height))
    return alt.LayerChart(
        layer=[
            *layers.surroundings(),
            *layers.ranges(),
            *layers.lines(),
            sites,
            *layers.places(),
            *layers.sensors(),
            *layers.names(),
            *(bar_and_arrow(ground, pixels, *sides) if ground.to_scale else ()),
        ],
        width=width,
        height=height,
        view=alt.ViewBackground(stroke=theme.LINE),
        resolve=theme.OWN_SCALES,
    )


def _fading(opacity: float, *, beyond: int) -> alt.ExprRef:
    """Marks grow paler in a crowd, which would otherwise turn to one dark patch."""
    return alt.ExprRef(f"{opacity} * min(1, sqrt({beyond} / datum.crowd))")


class _Layers:
    def __init__(
        self,
        ground: Ground,
        sources: Mapping[str, Any],
        pixels_per_unit: str,
        legend: bool,
        in_page: bool,
    ) -> None:
        self.ground, self.sources, self.pixels_per_unit = ground, sources, pixels_per_unit
        unit = f" ({ground.unit})" if ground.unit else ""
        look: Options = {"tickCount": 5, "grid": False, "domain": False, "labelFontSize": 11, "aria": False}
        across, up = (theme.axis(title=name + unit, **look) if ground.to_scale else None for name in "xy")
        self.x = alt.X("x:Q", scale=theme.exactly(*ground.extent.x), axis=across)
        self.y = alt.Y("y:Q", scale=theme.exactly(*ground.extent.y), axis=up)
        self.key = [symbol for _, symbol in map_key(ground, sources)]
        labels = [symbol.label for symbol in self.key]
        self.legend = theme.legend(labels, room=84, symbolStrokeWidth=1.2) if legend else None
        # Marks shrink as the ground fills up, so that they do not run together.
        crowd = max(len(ground.sites), len(ground.targets)) / len(ground.floors)
        crowd *= max(ground.extent.aspect, 1 / ground.extent.aspect)
        self.shrink = min(max((100 / crowd) ** 0.6, 0.08), 1)
        # In a page they shrink on a phone too, and grow again as it zooms in.
        bottom, top = ground.extent.y
        zoom = f"clamp({top - bottom!r} / span(domain('y')), 1, {min(3, 1 / self.shrink)})"
        self.resizing = f"clamp(width / 560, 0.4, 1) * {zoom}" if in_page else None
        self.hairline = 0.4 + 0.6 * self.shrink

    def surroundings(self) -> Iterator[alt.Chart]:
        for _, images in self._tables("images"):
            picture = images.mark_image(aspect=False, opacity=0.6, **_SILENT)
            yield picture.encode(x2="x2:Q", y2="y2:Q", url="url:N")
        for _, outlines in self._tables("outlines"):
            yield (
                outlines.transform_window(layer="row_number()")
                .transform_flatten(["x", "y"])
                .mark_line(
                    order=False,
                    invalid="break-paths-filter-domains",
                    color="#c3c9cf",
                    strokeWidth=1,
                    **_SILENT,
                )
                .encode(detail="layer:N")
            )
        for name, walls in self._tables("walls", "clear_walls", "faulty_walls"):
            thickness = 4 if name == "faulty_walls" else alt.ExprRef("1.2 + min(datum.loss, 12) / 6")
            rules = walls.mark_rule(
                color=OF_TABLE[name].fill, strokeWidth=thickness, strokeCap="square", **_SILENT
            )
            yield rules.encode(x2="x2:Q", y2="y2:Q", tooltip=theme.tooltips(loss="Wall's loss in dB"))

    def ranges(self) -> Iterator[alt.Chart]:
        def size(radius: str) -> alt.ExprRef:
            return alt.ExprRef(f"pow(2 * datum.{radius} * {self.pixels_per_unit}, 2)")  # diameter squared

        colour = alt.Color("kind:N", scale=self._by_kind("fill"), legend=None)
        for _, table in self._tables("discs"):
            discs = table.transform_joinaggregate(crowd="count()").encode(color=colour)
            look: Options = {"size": size("sensing"), **_SILENT}
            yield discs.mark_point(filled=True, opacity=_fading(0.09, beyond=50), **look)
            yield discs.mark_point(strokeWidth=1, opacity=_fading(0.5, beyond=50), fill=None, **look)
        for _, covers in self._tables("covers"):
            rules = covers.transform_joinaggregate(crowd="count()").encode(x2="x2:Q", y2="y2:Q", color=colour)
            yield rules.mark_rule(
                opacity=_fading(0.8, beyond=400), strokeWidth=1, strokeDash=[1, 1.5], **_SILENT
            )
        for name, reach in self._tables("sensing_reach", "radio_reach"):
            yield reach.mark_point(
                size=size("radius"), stroke=OF_TABLE[name].stroke, strokeWidth=1, **_SILENT
            )

    def lines(self) -> Iterator[alt.Chart]:
        length = alt.Tooltip("length:Q", title="Length on the map", format=",.4~r")
        facts = [length] if self.ground.to_scale else []
        dashes = alt.ExprRef("datum.floor == datum.floor2 ? [1, 0] : [4, 7]")
        look: Options = {"color": theme.INK, "strokeCap": "round", "strokeDash": dashes, **_SILENT}
        for name, table in self._tables("links", "routes"):
            rules = table.transform_calculate(length="hypot(datum.x2 - datum.x, datum.y2 - datum.y)")
            if name == "links":
                rules = rules.transform_joinaggregate(crowd="count()").mark_rule(
                    opacity=_fading(0.55, beyond=300), strokeWidth=0.6 + 0.7 * self.shrink, **look
                )
            else:
                facts = [*facts, *theme.tooltips(load="Packets each round")]
                thickness = alt.ExprRef("0.9 + 3.5 * datum.load / max(datum.heaviest, 4)")
                rules = rules.transform_joinaggregate(heaviest="max(load)")
                rules = rules.mark_rule(opacity=0.6, strokeWidth=thickness, **look)
            yield rules.encode(x2="x2:Q", y2="y2:Q", tooltip=facts)

    def places(self) -> Iterator[alt.Chart]:
        marked, needs = 50 + 90 * self.shrink, {"needs": "Sensors needed"}
        for table, size, line, facts in (
            ("targets", 26 * self.shrink, self.hairline, needs),
            ("faulty_sites", 0.6 * marked, 1.5, {}),
            ("faults", marked, 0.5, needs),
            ("uncovered", 0.7 * marked, 0.5, needs),
        ):
            if table in self.sources:
                yield self.symbols(table, size, line, facts)

    def sensors(self) -> Iterator[alt.Chart]:
        size = 20 + 150 * self.shrink**0.7
        facts = {"price": "Cost", "senses": "Sensing range", "radio": "Radio range", "hops": "Hops"}
        facts |= {"load": "Packets each round", "cuts": "Sensors cut off if it fails"}
        for table, share, line in (
            ("cuts", 2.4, 2),
            ("gateways", 1.5, 1.5),
            ("sensors", 1, 1),
            ("installed", 0.5, 1),
        ):
            if table in self.sources:
                marks = self.symbols(table, share * size, line, facts)
                yield marks.transform_calculate(senses="isValid(datum.sensing) ? datum.sensing : 'none'")
        if "sinks" in self.sources:
            yield self.symbols("sinks", 260, 1)

    def names(self) -> Iterator[alt.Chart]:
        look: Options = {"color": theme.INK, "fontSize": 11, "limit": 180, **_SILENT}
        for _, table in self._tables("faults", "faulty_sites", "uncovered"):
            few = table.transform_joinaggregate(crowd="count()").transform_filter(
                f"datum.crowd <= {MOST_NAMED}"
            )
            yield few.mark_text(dy=-14, **look).encode(text="name:N")
        for _, table in self._tables("labels"):
            offsets: Options = {
                "dx": alt.ExprRef("datum.dx || 0"),
                "dy": alt.ExprRef("isValid(datum.dy) ? datum.dy : -14"),
            }
            yield table.mark_text(**offsets | look).encode(text="label:N")

    def symbols(
        self,
        table: str,
        size: float,
        line: float,
        facts: Mapping[str, str] | None = None,
        legend: alt.Legend | None = None,
    ) -> alt.Chart:
        """Sensors name their own kinds, and they alone are read out."""
        position = "'(' + format(datum.x, '.8~r') + ', ' + format(datum.y, '.8~r') + ')'"
        where = (
            f"(datum.name ? datum.name + ' at ' : '') + (datum.degrees || {position})"
            if self.ground.to_scale
            else "datum.name"
        )
        area = alt.ExprRef(f"{size} * {self.resizing}") if self.resizing else size
        kind = repr(OF_TABLE[table].label) if table in OF_TABLE else "datum.kind"
        return (
            alt.Chart(self.sources[table])
            .transform_calculate(kind=kind, where=where)
            .mark_point(size=area, strokeWidth=line, opacity=1, clip=True, aria=table == "sensors")
            .encode(
                x=self.x,
                y=self.y,
                shape=alt.Shape("kind:N", scale=self._by_kind("path"), legend=legend),
                fill=alt.Fill("kind:N", scale=self._by_kind("fill"), legend=legend),
                stroke=alt.Stroke("kind:N", scale=self._by_kind("stroke"), legend=legend),
                tooltip=theme.tooltips(kind="What", where="Where", **facts or {}),
                description=alt.value(alt.ExprRef("datum.kind + ', ' + datum.where")),
            )
        )

    def _tables(self, *names: str) -> Iterator[tuple[str, alt.Chart]]:
        """Those of the tables that the map has."""
        return (
            (n, alt.Chart(self.sources[n]).encode(x=self.x, y=self.y)) for n in names if n in self.sources
        )

    def _by_kind(self, look: str) -> alt.Scale:
        return alt.Scale(domain=[s.label for s in self.key], range=[getattr(s, look) for s in self.key])
