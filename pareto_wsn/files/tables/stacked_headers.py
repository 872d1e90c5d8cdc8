"""Headers of two rows: names over their units, or a group's name over those of its columns."""

from collections import Counter
from itertools import zip_longest
from typing import Any

from pareto_wsn.files.tables.cells import filled, is_data
from pareto_wsn.files.tables.column_roles import OTHER_UNITS, role_of, unit_of, words_of
from pareto_wsn.files.tables.numbers import looks_numeric, unit_named

_LENGTHS = {"x", "y", "sensing", "radio"}
_MEASURED = {*_LENGTHS, "lon", "lat", "cost"}
_UNIT_WORDS = OTHER_UNITS | {"n", "e", "north", "south", "east", "west", "decimal"}


def is_units_row(header: list[Any], cells: list[Any]) -> bool:
    below = [cell for own, cell in zip(header, cells, strict=False) if role_of(str(own)) in _MEASURED]
    below = [cell for cell in below if cell not in (None, "-")]
    if not below and "-" in cells:
        below = [cell for cell in cells if cell not in (None, "-")]
    return bool(below) and all(map(_is_unit, below))


def spans(upper: list[Any], lower: list[Any]) -> bool:
    """Whether the lower row only divides names of the upper, as `Deg` and `Min` do `Latitude`."""
    pairs = [*zip_longest(upper, lower), (None, None)]
    named = [c for c, (above, below) in enumerate(pairs) if above and below and below != above]
    groups = [c for c in named if pairs[c + 1][0] is None and pairs[c + 1][1]]
    rest = [pairs[c][1] for c in named if c not in groups]
    return bool(groups) and _are_names(lower) and all(map(_is_unit, rest))


def stacked(upper: list[Any], lower: list[Any], width: int) -> list[Any]:
    """The names that both rows give together; or the lower row, if the upper is a title."""
    if filled(upper) < 2 or not _are_names(upper) or not _are_names(lower):
        return lower
    pairs = list(zip_longest(upper, lower))[:width]
    has_gap = any(above and below in (None, above) for above, below in pairs)
    times, roles = Counter(lower), {role_of(name) for name in lower if name}
    names, group = [], None
    for above, below in pairs:
        group = (above or group) if below else None
        if not group or group == below:
            names.append(below or above)
            continue
        gives_unit = role_of(below) in _LENGTHS and _states_unit(group) and unit_of(below) is None
        is_incomplete = has_gap or not roles & _MEASURED or _is_unit(below)
        gives_role = is_incomplete and role_of(group) in _MEASURED - roles and role_of(below) is None
        is_part = gives_unit or ((has_gap or role_of(group) in _MEASURED) and times[below] > 1) or gives_role
        names.append(f"{group} {below}" if is_part else below)
    return names


def with_units(header: list[Any], units: list[Any]) -> list[Any]:
    return [
        f"{name} ({str(unit).strip('()[]')})" if name and _is_unit(unit) else name
        for name, unit in list(zip_longest(header, units))[: len(header)]
    ]


def _is_unit(cell: Any) -> bool:
    if not isinstance(cell, str) or looks_numeric(cell):
        return False
    return all(unit_named(word) or word in _UNIT_WORDS for word in words_of(cell.lower()) or [cell])


def _are_names(cells: list[Any]) -> bool:
    return not is_data(cells) and all(
        isinstance(cell, str) and not looks_numeric(cell) for cell in cells if cell is not None
    )


def _states_unit(group: str) -> bool:
    """Such as `Range (ft)`, whose unit holds for the columns below it."""
    return unit_of(group) is not None and group.endswith((")", "]"))
