"""What a table says of its sites, targets or sinks besides where they are."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.column_roles import meaning_of_words, role_of, words_of, wrong_unit
from pareto_wsn.files.tables.numbers import METRES, Percentage, currency_of
from pareto_wsn.files.tables.read_options import ROLES_IN
from pareto_wsn.files.tables.table import Table
from pareto_wsn.problem.faults import closest
from pareto_wsn.problem.notes import note

_LIKELY_WORDS = {
    "z": "",  # any height
    "floor": "floor level storey story",
    "cost": "cost price mounting",
    "allow": "allow allowed",
    "installed": "installed existing",
    "weight": "weight priority importance",
    "required": "required mandatory",
}
"""These count only where `columns` names them, since surveys use such words for much else."""

_NUMERIC = ("coverage", "z", "floor", "cost", "weight", "radio")
_NOTHING = {"none", "-", "[]"}
_FLOOR = re.compile(r"(?:floor|level|l|f)? ?(-?[0-9]+)(?:st|nd|rd|th)?(?: ?floor|f)?", re.IGNORECASE)
_DECLINE = 'if it is something else, give columns = {coverage = ""}'
_MOST_LIKELY_COVERAGE = 9


@dataclass
class PlaceValues:
    columns: dict[str, int]
    values: dict[str, list[Any]] = field(default_factory=dict)
    faults: dict[int, list[str]] = field(default_factory=dict)
    in_metres: frozenset[str] = frozenset()
    """Lengths that state a unit, and were converted from it. The others are in that of x and y."""
    currency: str | None = None


def place_values(table: Table, key: str) -> PlaceValues:
    chosen = table.source.chosen
    roles = [
        role
        for role in ROLES_IN[key]
        if role in ("coverage", "radio") or role in chosen.keys() & _LIKELY_WORDS
    ]
    columns = {role: column for role in roles if (column := table.column(role)) is not None}
    if "coverage" in columns and "coverage" not in chosen and _is_share(table, columns["coverage"]):
        _mention_not_coverage(table, table.header[columns.pop("coverage")], "%")
    found = PlaceValues(columns)
    for role, column in columns.items():
        if role in _NUMERIC:
            _read_numbers(table, role, found)
        elif role == "required":
            found.values[role] = table.truths(column)
        elif role == "allow":
            texts = table.texts(column)
            found.values[role] = list(map(_allowed, table.cells(column), texts))
        else:
            found.values[role] = [None if _is_no(text) else text for text in table.texts(column)]
    return found


def _read_numbers(table: Table, role: str, found: PlaceValues) -> None:
    column = found.columns[role]
    name = table.header[column]
    if role == "floor":
        table = replace(table, rows=[[*row[:column], _floor(row[column])] for row in table.rows])
    numbers = table.numbers({role: column}, optional={role})
    for row, faults in numbers.faults.items():
        advice = f"; {_DECLINE}" if role == "coverage" else ""
        found.faults.setdefault(row, []).extend(fault + advice for fault in faults)
    units, values = numbers.units(role), numbers.values[role]
    found.values[role] = values
    if role in ("z", "radio") and units:
        if units - METRES.keys():
            raise InputError(f"{table.name}: {name!r} must hold lengths, not {min(units - METRES.keys())}")
        if any(unit is None and value for value, unit in zip(values, numbers.cell_units[role], strict=True)):
            if units != {"metres"}:
                raise InputError(
                    f"{table.name}: only some cells of {name!r} have a unit; put it in the header"
                )
        found.values[role], found.in_metres = numbers.lengths(role, "metres"), found.in_metres | {role}
    elif role == "cost":
        found.currency = currency_of(units, table.name, name)
    elif role == "coverage" and units:
        raise InputError(f"{table.name}: {name!r} holds {min(units)}, not numbers of sensors; {_DECLINE}")
    elif role == "coverage" and role not in table.source.chosen:
        if (most := max(filter(None, values), default=0)) > _MOST_LIKELY_COVERAGE:
            note(
                f"{table.name}: {name!r} is read as the sensors that a target needs, up to {most}; "
                + _DECLINE
            )


def mention_unread(table: Table, key: str, columns: Collection[int]) -> None:
    """Point out the columns that look as if they should count."""
    chosen = table.source.chosen
    taken = {table.named(name) for name in chosen.values()}
    settled = {role for role in ROLES_IN[key] if role in chosen or table.source.declines(role)}
    seeks_coverage = key == "targets" and "coverage" not in settled
    for column in columns:
        name = table.header[column]
        if column in taken or all(cell is None for cell in table.cells(column)):
            continue
        words, meaning = set(words_of(name)), meaning_of_words(name)
        likely = [role for role, own in _LIKELY_WORDS.items() if words & set(own.split())]
        likely = [
            role for role in likely if role in ROLES_IN[key] and role not in settled and len(words) <= 3
        ]
        if role_of(name) == "height":
            if "z" not in settled:
                note(
                    f"{table.name}: the height column {name!r} is ignored: distances are measured on "
                    f'the flat unless you give columns = {{z = "{name}"}}'
                )
        elif seeks_coverage and meaning and meaning.role == "coverage" and (unit := wrong_unit(name)):
            _mention_not_coverage(table, name, unit)
        elif likely:
            note(
                f"{table.name}: the column {name!r} plays no part "
                f'unless you give columns = {{{likely[0]} = "{name}"}}'
            )
        elif (
            seeks_coverage and not table.fits("coverage") and name[:1] in "cC" and closest(name, ["coverage"])
        ):
            note(f"{table.name}: the column {name!r} is not read as coverage; rename it 'coverage' if it is")


def _mention_not_coverage(table: Table, name: str, unit: str) -> None:
    note(
        f"{table.name}: the column {name!r} is not read as coverage: it is in {unit}, not a number of sensors"
    )


def _is_share(table: Table, column: int) -> bool:
    cells = [cell for cell in table.cells(column) if cell is not None]
    fractions = [
        re.fullmatch(r"0?[.,][0-9]*[1-9][0-9]*|(?P<whole>[01]([.,]0*)?)", str(cell)) for cell in cells
    ]
    if all(fractions) and any(match and not match["whole"] for match in fractions):
        return True
    return any(isinstance(cell, Percentage) or str(cell).endswith("%") for cell in cells)


def _is_no(text: str | None) -> bool:
    """A type may well be called N or 0."""
    return text is not None and text.casefold() in {*_NOTHING, "no", "false"}


def _allowed(cell: Any, text: str | None) -> list[Any] | None:
    """None allows every type."""
    if isinstance(cell, list | tuple | np.ndarray):
        return list(cell)
    if text is None or text.casefold() in ("all", "any", "*", "yes", "true"):
        return None
    if _is_no(text):
        return []
    text = text[1:-1] if text.startswith("[") and text.endswith("]") else text
    return [name for part in re.split("[,;|\n]", text) if (name := part.strip(" '\""))]


def _floor(cell: Any) -> Any:
    if type(cell) is not str:
        return cell
    if cell.casefold() in ("g", "gf", "eg", "ground", "ground floor"):
        return 0
    return match[1] if (match := _FLOOR.fullmatch(cell)) else cell
