"""What can be wrong across the parts of an instance, once each part is right by itself."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pareto_wsn.problem import limits
from pareto_wsn.problem.costs import common_unit
from pareto_wsn.problem.faults import closest, listed, shown
from pareto_wsn.problem.places import Place, Site, Target


def item(key: str, index: int, place: Place) -> str:
    return key if key == "sink" else f"{key}[{index}]" + (f" ({shown(place.id)})" if place.id else "")


def position_faults(key: str, places: Sequence[Any]) -> Iterator[str]:
    """For places that need a position, or for the raw data of them."""
    for index, place in enumerate(places):
        if isinstance(place, Place) and not place.has_position:
            place = place.to_dict()
        if isinstance(place, dict) and "x" not in place and "y" not in place:
            where = key if key == "sink" else f"{key}[{index}]"
            name = f" ({shown(place['id'])})" if place.get("id") else ""
            yield from (f"{where}.{axis}{name}: is missing" for axis in "xy")


def type_name_faults(sites: Sequence[Site], names: Sequence[str]) -> Iterator[str]:
    for index, site in enumerate(sites):
        for key, named in (("allow", site.allow or ()), ("installed", (site.installed,))):
            for name in named:
                if name is not None and name not in names:
                    meant = closest(name, names)
                    advice = (
                        f"did you mean {meant!r}?" if meant else f"the types are {listed(map(repr, names))}"
                    )
                    where = item("sites", index, site)
                    yield f"{where}: {key} names the unknown type {shown(name)}; {advice}"


def id_faults(table: str, groups: dict[str, Sequence[Place]]) -> Iterator[str]:
    """The places of all the groups share one set of ids."""
    for key, places in groups.items():
        for index, place in enumerate(places):
            if not place.id:
                yield f"{item(key, index, place)}: has no id, which `{table}` needs"
    for name, times in Counter(place.id for places in groups.values() for place in places).items():
        if name and times > 1:
            among = " and ".join(key for key, places in groups.items() if any(p.id == name for p in places))
            yield f"{among}: the id {shown(name)} is repeated, but `{table}` needs each to have its own"


def unknown_id_faults(table: str, ids: Iterable[str], places: Iterable[Place], what: str) -> Iterator[str]:
    known = {place.id for place in places}
    for index, name in enumerate(ids):
        if name not in known:
            yield f"{table}[{index}]: no {what} has the id {shown(name)}"


def digit_faults(
    type_costs: list[Decimal], sites: Sequence[Site], targets: Sequence[Target]
) -> Iterator[str]:
    """Costs and weights become whole numbers, whose sums must fit in 64 bits."""
    site_costs = list({site.cost for site in sites if site.cost})
    weights = list({Decimal(1) if target.weight is None else target.weight for target in targets})
    for key, what, amounts, most in (
        (
            "types and sites" if site_costs else "types",
            "cost",
            type_costs + site_costs,
            max(type_costs) + max(site_costs, default=0),
        ),
        ("targets", "weight", weights, max(weights, default=0)),
    ):
        if Fraction(most) / common_unit(amounts) > limits.COST_STEPS:
            yield (
                f"{key}: comparing the {what}s exactly takes more than the limit of 13 digits, from {most} "
                f"down to the last decimal place of any {what}; round them"
            )
