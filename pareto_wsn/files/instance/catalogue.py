"""Sensor types from a table."""

from dataclasses import dataclass, replace
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.column_roles import (
    meaning_of_words,
    role_of,
    unit_of,
    unknown_remark,
    words_of,
    wrong_unit,
)
from pareto_wsn.files.tables.header_row import Needs
from pareto_wsn.files.tables.numbers import METRES, converted, currency_of, looks_numeric
from pareto_wsn.files.tables.read_options import ROLES_IN
from pareto_wsn.files.tables.table import TRUTHS, Table, as_text
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import capped, closest
from pareto_wsn.problem.instance import SensorType
from pareto_wsn.problem.notes import note

TYPES: Needs = ({"sensing", "radio", "cost"},)
_RANGES, _ROLES_IN_NETWORK = ("sensing", "radio"), ("relays", "gateway")
_AS_GOOD_AS_EMPTY = {
    "stock": {"unlimited", "inf", "infinite", "∞", "no limit"},
    "sensing": {"none", "-", "\u2013", "\u2014", "n/a", "no"},
}
_RADIO_BANDS = {"169", "433", "470", "868", "915", "920", "923", "2400", "2.4", "2,4"}


@dataclass(frozen=True)
class Catalogue:
    """The types with their ranges as written, and the unit that the table states for each range."""

    name: str
    types: list[SensorType]
    range_units: dict[str, list[str | None]]
    currency: str | None

    @property
    def units(self) -> set[str]:
        return {unit for units in self.range_units.values() for unit in units if unit}

    def in_unit(self, wanted: str) -> list[SensorType]:
        types = []
        for row, kind in enumerate(self.types):
            ranges = {}
            for role in _RANGES:
                size, unit = getattr(kind, role), self.range_units[role][row]
                if size and unit:
                    ranges[role] = converted(size, unit, wanted)
                elif size and self.units - {wanted}:
                    raise InputError(
                        f"{self.name}: some ranges are in {min(self.units - {wanted})}, but the {role} "
                        f"range of {kind.name!r} has no unit; put one in the header, as in '{role} (m)'"
                    )
            types.append(SensorType.from_dict(kind.to_dict() | ranges))
        return types


def catalogue_of(table: Table) -> Catalogue:
    limits.enforce(len(table.rows), limits.TYPES, "types", where=table.name)
    columns = _columns(table)
    numeric = {role: columns[role] for role in ("sensing", "radio", "cost", "stock")}
    numbers = _emptied(table, columns).numbers(numeric, optional=_AS_GOOD_AS_EMPTY)
    truths = {role: table.truths(c) for role in _ROLES_IN_NETWORK if (c := columns[role]) is not None}
    types, faults = [], []
    first_row: dict[str, int] = {}
    for row, name in enumerate(table.texts(columns["name"])):
        values: dict[str, Any] = {role: cells[row] for role, cells in (numbers.values | truths).items()}
        faults += numbers.faults.get(row, [])
        try:
            # A cell that is no number is reported already; 0 lets the row's other faults show.
            given = {role: value for role, value in values.items() if value is not None}
            types.append(SensorType.from_dict({"name": name or "", "radio": 0, "cost": 0} | given))
        except InputError as error:
            faults += [f"{table.place(row)}: {fault}" for fault in error.faults]
        if name and first_row.setdefault(name, row) != row:
            earlier = table.row_numbers[first_row[name]]
            faults.append(f"{table.place(row)}: the name {name!r} is repeated from row {earlier}")
    if wrong := numbers.units(*_RANGES) - METRES.keys():
        faults.append(f"{table.name}: the ranges must be lengths, not {min(wrong)}")
    if faults:
        raise InputError(*capped(faults))
    currency = currency_of(numbers.units("cost"), table.name, table.header[table.required_column("cost")])
    if set(truths.get("relays", ())) == {True, None}:
        note(f"{table.name}: a type with an empty cell under relays does relay; write 'no' for an end device")
    blind = [repr(kind.name) for kind in types if kind.sensing is None]
    table.summarise(columns, *([f"sensing nothing: {', '.join(blind)}"] if blind else []))
    return Catalogue(table.name, types, {role: numbers.cell_units[role] for role in _RANGES}, currency)


def _columns(table: Table) -> dict[str, int | None]:
    columns = {role: table.column(role) for role in ROLES_IN["types"] if role not in ("name", "radio")}
    columns["radio"] = _radio_column(table)
    for role in _ROLES_IN_NETWORK:
        column = columns[role]
        if column is not None and role not in table.source.chosen and not _is_yes_or_no(table, column):
            columns[role] = None  # such as the make of gateway that a sensor needs
    columns["name"] = _name_column(table, set(columns.values()))
    others = [name for column, name in enumerate(table.header) if column not in columns.values()]
    absent = [role for role in ("name", "sensing", "radio", "cost") if columns[role] is None]
    if absent:
        raise InputError(*(_no_column(table, role, others) for role in absent))
    ignored = [c for c in map(table.named, others) if any(cell is not None for cell in table.cells(c))]
    if ignored:
        unfilled = [role for role in ("stock", *_ROLES_IN_NETWORK) if columns[role] is None]
        similar = [
            (name, role) for role in unfilled if (name := closest(role, others)) and role_of(name) != role
        ]
        hints = "".join(f"; rename {name!r} to {role!r} if it is the {role}" for name, role in similar)
        note(f"{table.name}: these columns are ignored: {table.column_names(ignored)}{hints}")
    for role in _RANGES:
        if (column := columns[role]) is not None and (remark := unknown_remark(table.header[column])):
            note(
                f"{table.name}: {table.header[column]!r} is read as the {role} range, "
                f"though {remark!r} is no unit of length"
            )
    return {role: columns[role] for role in ROLES_IN["types"]}


def _radio_column(table: Table) -> int | None:
    """In a data sheet, a bare `Radio` is as often the band or the standard as the range."""
    fits = table.fits("radio")
    if "radio" in table.source.chosen or not fits:
        return table.column("radio")
    column = table.candidates("radio")[0]
    name, texts = table.header[column], set(table.texts(column))
    says_length = unit_of(name) or {"range", "radius", "distance"} & set(words_of(name))
    is_band = not says_length and (texts <= _RADIO_BANDS or not any(map(looks_numeric, texts)))
    if is_band and len(fits) == 2:
        return next(other for other in fits if other != column)
    if is_band and texts <= _RADIO_BANDS:
        note(
            f"{table.name}: {name!r} is read as a range; "
            'if it is a frequency, give columns = {radio = "..."}'
        )
    return table.column("radio")


def _is_yes_or_no(table: Table, column: int) -> bool:
    texts = [text.casefold() for cell in table.cells(column) if (text := as_text(cell))]
    is_count = any(text.isdecimal() and text not in TRUTHS for text in texts)
    return not is_count and 2 * sum(text in TRUTHS for text in texts) >= len(texts)


def _name_column(table: Table, used: set[int | None]) -> int | None:
    for role in ("name", "type"):
        if (column := table.column(role)) is not None:
            return column
    rest = [c for c in range(len(table.header)) if c not in used]
    wordy = [c for c in rest if all(cell is not None and not looks_numeric(cell) for cell in table.cells(c))]
    column = table.id_column()
    return wordy[0] if column is None and len(wordy) == 1 else column


def _no_column(table: Table, role: str, others: list[str]) -> str:
    similar = closest(role, others)
    hint = f"is {similar!r} misspelt?" if similar else f"its columns are {table.column_names()};"
    for name in others:
        if (meaning := meaning_of_words(name)) and meaning.role == role and (unit := wrong_unit(name)):
            hint = f"{name!r} is in {unit}, so it is no range;"
    return (
        f'{table.name}: no column is {role}; {hint} rename one, or choose with columns = {{{role} = "..."}}'
    )


def _emptied(table: Table, columns: dict[str, int | None]) -> Table:
    words = {columns[role]: own for role, own in _AS_GOOD_AS_EMPTY.items()}
    rows = [
        [None if str(cell).casefold() in words.get(c, ()) else cell for c, cell in enumerate(row)]
        for row in table.rows
    ]
    return replace(table, rows=rows)
