"""How to read a map or a drawing, beyond what a table needs."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from pareto_wsn.files.tables.read_options import Source
from pareto_wsn.problem.faults import shown
from pareto_wsn.problem.record import Name

LOCAL = "local"
"""In place of a coordinate system: plain x and y, not tied to the Earth."""

METRES_IN = {"mm": 0.001, "cm": 0.01, "dm": 0.1, "m": 1.0, "km": 1000.0}
METRES_IN |= {"in": 0.0254, "ft": 0.3048, "yd": 0.9144, "usft": 1200 / 3937}


def _known(unit: str) -> str:
    if unit not in METRES_IN:
        raise ValueError(f"{shown(unit)} is none of {', '.join(METRES_IN)}")
    return unit


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [] if given is None else [given]


class MapSource(Source):
    """`layer` names one layer or several. `unit` is that of a drawing's x and y."""

    layer: Annotated[tuple[Name, ...], BeforeValidator(_as_list)] = ()
    unit: Annotated[str, AfterValidator(_known)] | None = None
