"""Whether two instances pose the same problem. Names and labels of places play no part."""

import hashlib
from collections.abc import Sequence
from typing import Any

from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.places import Place

_RULES = ("cover_share", "max_hops", "routes", "wall_thickness", "path_loss_exponent", "floor_loss")


def differences(instance: Instance, other: Instance, *, any_order: bool = False) -> list[str]:
    """The parts in which they differ. With `any_order`, lists may be shuffled and positions rounded."""
    ours, theirs = _facts(instance, any_order), _facts(other, any_order)
    return [part for part in ours | theirs if ours.get(part) != theirs.get(part)]


def digest(instance: Instance) -> str:
    """A fingerprint of all that decides the front. Stored files hold it, so it must never change."""
    facts = _facts(instance, any_order=False)
    lists = [facts.pop(part) for part in ("sink", "types", "sites", "targets", "coverage")]
    sinks = [fact for sink in lists[0] for fact in sink]
    return hashlib.sha256(repr([*sinks, *lists[1:], *facts.items()]).encode()).hexdigest()[:16]


def _facts(instance: Instance, any_order: bool) -> dict[str, Any]:
    """A key of format 2 leaves a trace only where it is used."""
    by_id = instance.links is not None or instance.covers is not None

    def listed(places: Sequence[Place], *keys: str) -> list[list[Any]]:
        return [_place(place, ("z", "floor", *keys, *["id"] * by_id), any_order) for place in places]

    sinks = zip(listed(instance.all_sinks), instance.all_sinks, strict=True)
    facts: dict[str, Any] = {
        "sink": [[*place, sink.radio] for place, sink in sinks],
        "types": [
            (
                t.name,
                t.sensing,
                t.radio,
                f"{t.cost:f}",
                t.stock,
                *["end"] * (not t.relays),
                *["gateway"] * t.gateway,
            )
            for t in instance.types
        ],
        "sites": listed(instance.sites, "cost", "allow", "installed"),
        "targets": listed(instance.targets, *["weight", "required"] * (instance.cover_share is not None)),
        "coverage": instance.demands().tolist(),
    }
    for key in ("walls", "links", "covers"):
        if (items := getattr(instance, key)) is not None:
            facts[key] = [list(item.to_dict().values()) for item in items]
    if any_order:
        facts["targets"] = list(zip(facts["targets"], facts.pop("coverage"), strict=True))
        facts = {
            "the sink" if key == "sink" else key: sorted(items, key=repr) for key, items in facts.items()
        }
    return facts | {key: float(value) for key in _RULES if (value := getattr(instance, key)) is not None}


def _place(place: Place, keys: Sequence[str], rounded: bool) -> list[Any]:
    position = [round(axis, 6) + 0.0 if rounded else axis for axis in (place.x, place.y)]
    others = [(key, str(value)) for key in keys if (value := getattr(place, key)) is not None]
    return position * place.has_position + others
