"""Headers of two rows: names over their units, or a group's name over those of its columns."""

from collections import Counter
from itertools import zip_longest
from typing import Any

from pareto_wsn.files.tables.cells import filled, is_data
from pareto_wsn.files.tables.column_roles import OTHER_UNITS, role_of, unit_of, words_of
from pareto_wsn.files.tables.numbers import looks_numeric, unit_named

_MEASURED = {"x", "y", "lon", "lat", "sensing", "radio", "cost"}
_HEMISPHERES = {"n", "s", "e", "w", "north", "south", "east", "west"}


def is_units_row(header: list[Any], cells: list[Any]) -> bool:
    below = [cell for own, cell in zip(header, cells, strict=False) if role_of(str(own)) in _MEASURED]
    if any(map(looks_numeric, below)):
        return False
    words = [word for cell in below if cell for word in words_of(str(cell).lower()) or [str(cell)]]
    known = OTHER_UNITS | _HEMISPHERES | {"decimal"}
    return bool(words) and all(unit_named(word) or word in known for word in words)


def spans(upper: list[Any], lower: list[Any]) -> bool:
    """Whether a name in the upper row stands over two or more in the lower."""
    pairs = list(zip_longest(upper, lower))
    return _are_names(lower) and any(
        pairs[c][0] and pairs[c][1] and pairs[c + 1][0] is None and pairs[c + 1][1] and _is_group(*pairs[c])
        for c in range(len(pairs) - 1)
    )


def stacked(upper: list[Any], lower: list[Any], width: int) -> list[Any]:
    """The names that both rows give together; or the lower row, if the upper is a title."""
    pairs = list(zip_longest(upper, lower))
    fills_gap = any(above and below in (None, above) for above, below in pairs[:width])
    if filled(upper) < 2 or not _are_names(upper) or not _are_names(lower):
        return lower
    if not fills_gap and not any(_states_unit(str(above)) for above in upper if above):
        return lower
    times, names, group = Counter(lower), [], None
    for above, below in pairs[:width]:
        group = (above or group) if below else None
        if not below or not group or group == below:
            names.append(below or above)
        elif times[below] > 1 or (
            _states_unit(group) if role_of(below) in _MEASURED else role_of(group) in _MEASURED
        ):
            names.append(f"{group} {below}")
        else:
            names.append(below)
    return names


def _are_names(cells: list[Any]) -> bool:
    return not is_data(cells) and all(
        isinstance(cell, str) and not looks_numeric(cell) for cell in cells if cell is not None
    )


def _is_group(above: str, below: str) -> bool:
    return (
        role_of(above) in ("lon", "lat")
        or role_of(f"{above} {below}") in _MEASURED
        or role_of(below) is not None
    )


def _states_unit(group: str) -> bool:
    """Such as `Range (ft)`, whose unit holds for the columns below it."""
    return unit_of(group) is not None and group.endswith((")", "]"))
