"""One unit of length and one currency for all the tables of an instance."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.instance.catalogue import Catalogue
from pareto_wsn.files.maps.point_layer import Key, Layer
from pareto_wsn.files.tables.numbers import METRES, converted
from pareto_wsn.problem.instance import SensorType
from pareto_wsn.problem.notes import note


@dataclass(frozen=True)
class Agreed:
    types: list[SensorType] | None
    layers: dict[Key, Layer]
    unit: str
    currency: str | None


def agree(catalogue: Catalogue | None, layers: Mapping[Key, Layer], on_earth: bool) -> Agreed:
    """Convert every length that states its unit: to metres on the Earth, and else to the unit of the sites.

    The sites' coordinates stay as the survey has them, since the sink and the plan are given in those too.
    """
    stated = {"the ranges": catalogue.units if catalogue else set()}
    if not on_earth:
        stated |= {layer.name: layer.units for layer in layers.values()}
    units = set().union(*stated.values())
    of_sites = layers["sites"].units if "sites" in layers else set()
    unit = "metres" if on_earth else _usual(of_sites or units)
    types = catalogue.in_unit(unit) if catalogue else None
    said = "; ".join(f"{part} in {' and '.join(sorted(own))}" for part, own in stated.items() if own)
    if (
        not on_earth
        and units - {"metres"}
        and (not all(stated.values()) or (unit != "metres" and len(units) > 1))
    ):
        note(f"{said}: all other lengths are taken to be in {unit}" + " too" * (len(units) == 1))
    return Agreed(
        types,
        {key: layer if on_earth else _in_unit(layer, unit) for key, layer in layers.items()},
        unit,
        _currency(catalogue, layers),
    )


def _usual(units: set[str]) -> str:
    return "metres" if "metres" in units or not units else min(units, key=METRES.__getitem__)


def _in_unit(layer: Layer, unit: str) -> Layer:
    own = min(layer.units, default=unit)
    units = {key: "metres" if key in layer.in_metres else own for key in ("x", "y", "z", "radio")}
    units = {key: given for key, given in units.items() if given != unit}
    if not units:
        return layer

    def lengths(point: Any) -> dict[str, float]:
        values = {key: getattr(point, key, None) for key in units}
        return {key: converted(value, units[key], unit) for key, value in values.items() if value is not None}

    points = [point.model_copy(update=lengths(point)) for point in layer.points]
    return replace(layer, points=points, units={unit} if layer.units else set(), in_metres=frozenset())


def _currency(catalogue: Catalogue | None, layers: Mapping[Key, Layer]) -> str | None:
    shown = {layer.name: layer.currency for layer in layers.values() if layer.currency}
    if catalogue and catalogue.currency:
        shown = {"the types": catalogue.currency} | shown
    if len(set(shown.values())) > 1:
        said = "; ".join(f"{part} in {currency}" for part, currency in shown.items())
        raise InputError(f"the currencies differ: {said}; use one currency")
    return next(iter(shown.values()), None)
