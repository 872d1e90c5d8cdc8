"""Self-contained pages: the Vega bundle once, nothing loaded from outside, and users' text kept as text.

A page is a Jinja template that extends "base.html" and fills its blocks `title`, `styles`, `body` and
`scripts`. In it, `{{ chart | figure }}` draws an Altair chart, and `{{ data | script_json }}` is safe inside
`<script type="application/json">`. assets/base.css styles it; assets/base.js says how to draw by hand.
"""

from functools import cache
from typing import Any

import altair as alt
import simplejson
from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from pareto_wsn.report.bundle import vega_bundle
from pareto_wsn.report.theme import PAGE_CONFIG
from pareto_wsn.version import __version__

ASSETS = PackageLoader("pareto_wsn.report", "assets")


def script_json(data: Any) -> Markup:
    """JSON that cannot end its script element or open a comment in it. NaN and infinities become null."""
    text = simplejson.dumps(data, use_decimal=True, ignore_nan=True, separators=(",", ":"))
    return Markup(text.replace("<", "\\u003c"))


def chart_spec(chart: alt.TopLevelMixin) -> dict[str, Any]:
    """The chart's Vega-Lite specification with all its rows inline, whatever the user's Altair settings."""
    with alt.data_transformers.enable("default", max_rows=None), alt.theme.enable("none"):
        return chart.to_dict(validate=False)


def figure(chart: alt.TopLevelMixin) -> Markup:
    """An element that draws the chart. With `width="container"`, the chart follows the element's width."""
    element = Markup('<div class="chart" data-chart><script type="application/json">{}</script></div>')
    return element.format(script_json(chart_spec(chart)))


def render(template: str, /, *, package: str | None = None, **values: Any) -> Markup:
    """Fill a template from the `assets` folder of `package`, or of this one. Every value is escaped."""
    return Markup(_environment(package).get_template(template).render(**values))


@cache
def _environment(package: str | None) -> Environment:
    loader = ChoiceLoader([PackageLoader(package, "assets"), ASSETS] if package else [ASSETS])
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"figure": figure, "script_json": script_json}
    environment.globals |= {
        "asset": lambda name: Markup(loader.get_source(environment, name)[0]),
        "vega_bundle": lambda: Markup(vega_bundle()),
        "chart_config": PAGE_CONFIG,
        "version": __version__,
    }
    return environment
