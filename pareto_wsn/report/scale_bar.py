"""A map's scale bar and north arrow. They lie below it, where they hide nothing."""

import altair as alt

from pareto_wsn.report import theme
from pareto_wsn.report.ground import Ground

BELOW = 44  # pixels from the map to the foot of the bar
LONGEST = 100  # pixels
ARROW = "M0,-1.5L0.75,1.1L0,0.55L-0.75,1.1Z"


def bar_and_arrow(ground: Ground, pixels_per_unit: str, width: str, height: str) -> list[alt.Chart]:
    """The arguments are Vega expressions. The bar is 1, 2 or 5 times a power of ten long."""
    most = f"({LONGEST} / ({pixels_per_unit}))"
    power = f"pow(10, floor(log({most}) / LN10))"
    length = f"({power} * ({most} / {power} >= 5 ? 5 : {most} / {power} >= 2 ? 2 : 1))"
    if ground.on_earth:
        text = f"{length} >= 1000 ? format({length} / 1000, ',~r') + ' km' : format({length}, ',~r') + ' m'"
    else:
        text = f"format({length}, ',~r') + ({length} == 1 ? ' unit' : ' units')"

    def below(pixels: int) -> alt.ExprRef:
        return alt.ExprRef(f"{height} + {BELOW + pixels}")

    once, end = theme.rows_chart([{"once": 1}]), alt.ExprRef(f"{length} * {pixels_per_unit}")
    ink: theme.Options = {"color": theme.INK, "opacity": 1, "aria": False, "clip": False}
    return [
        once.mark_rect(x=0, x2=end, y=below(-4), y2=below(0), **ink),
        once.mark_text(text=alt.ExprRef(text), x=0, y=below(-11), align="left", **ink),
        once.mark_point(
            shape=ARROW, filled=True, size=200, x=alt.ExprRef(f"{width} - 6"), y=below(-8), **ink
        ),
        once.mark_text(text="N", fontWeight="bold", x=alt.ExprRef(f"{width} - 19"), y=below(-6), **ink),
    ]
