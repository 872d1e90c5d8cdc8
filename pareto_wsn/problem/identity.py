"""Whether two instances pose the same problem. Names and labels of places play no part."""

import hashlib
from typing import Any

from pareto_wsn.problem.instance import Instance


def differences(instance: Instance, other: Instance, *, any_order: bool = False) -> list[str]:
    """The parts in which they differ. With `any_order`, lists may be shuffled and positions rounded."""
    ours, theirs = _facts(instance), _facts(other)
    if any_order:
        ours, theirs = _unordered(ours), _unordered(theirs)
    return [part for part in ours if ours[part] != theirs[part]]


def digest(instance: Instance) -> str:
    """A fingerprint of all that decides the front. Stored files hold it, so it must never change."""
    sink, *rest = _facts(instance).values()
    return hashlib.sha256(repr([*sink, *rest]).encode()).hexdigest()[:16]


def _facts(instance: Instance) -> dict[str, Any]:
    return {
        "sink": [float(instance.sink.x), float(instance.sink.y), instance.sink.radio],
        "types": [(t.name, t.sensing, t.radio, f"{t.cost:f}", t.stock) for t in instance.types],
        "sites": instance.site_positions().tolist(),
        "targets": instance.target_positions().tolist(),
        "coverage": instance.demands().tolist(),
    }


def _unordered(facts: dict[str, Any]) -> dict[str, Any]:
    def rounded(values: list[Any]) -> list[Any]:
        return [round(value, 6) if isinstance(value, float) else value for value in values]

    return {
        "sites": sorted(map(rounded, facts["sites"])),
        "targets": sorted(zip(map(rounded, facts["targets"]), facts["coverage"], strict=True)),
        "types": sorted(facts["types"]),
        "the sink": rounded(facts["sink"]),
    }
