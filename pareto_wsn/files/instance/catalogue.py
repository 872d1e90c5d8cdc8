"""Sensor types from a table."""

from dataclasses import replace
from typing import Any

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.header_row import Needs
from pareto_wsn.files.tables.numbers import LENGTH_UNITS, looks_numeric
from pareto_wsn.files.tables.table import Table
from pareto_wsn.problem import limits
from pareto_wsn.problem.faults import capped, closest
from pareto_wsn.problem.instance import SensorType
from pareto_wsn.problem.notes import note

TYPES: Needs = ({"sensing", "radio", "cost"},)
_UNLIMITED = {"unlimited", "inf", "infinite", "∞", "no limit"}


def catalogue_of(table: Table) -> tuple[list[SensorType], set[str]]:
    """The types, and the units that the table states for their ranges."""
    limits.enforce(len(table.rows), limits.TYPES, "types", where=table.name)
    columns = {role: table.column(role) for role in ("sensing", "radio", "cost", "stock")}
    name_column = _name_column(table, set(columns.values()))
    others = [table.header[c] for c in range(len(table.header)) if c not in {*columns.values(), name_column}]
    absent = [role for role, column in ({"name": name_column} | columns).items() if column is None]
    if faults := [_no_column(table, role, others) for role in absent if role != "stock"]:
        raise InputError(*faults)
    if ignored := [table.named(name) for name in others if any(table.texts(table.named(name)))]:
        similar = closest("stock", others) if "stock" in absent else None
        hint = f"; rename {similar!r} to 'stock' if it is the stock" if similar else ""
        note(f"{table.name}: these columns are ignored: {table.column_names(ignored)}{hint}")

    numbers = _without_unlimited(table, columns["stock"]).numbers(columns, optional={"stock"})
    types = []
    first_row: dict[str, int] = {}
    for row, name in enumerate(table.texts(name_column)):
        values: dict[str, Any] = {role: numbers.values[role][row] for role in columns}
        faults += numbers.faults.get(row, [])
        try:
            # A cell that is no number is reported already; 0 lets the row's other faults show.
            required = {role: values[role] or 0 for role in TYPES[0]}
            types.append(SensorType.from_dict(values | required | {"name": name or ""}))
        except InputError as error:
            faults += [f"{table.place(row)}: {fault}" for fault in error.faults]
        if name and first_row.setdefault(name, row) != row:
            earlier = table.row_numbers[first_row[name]]
            faults.append(f"{table.place(row)}: the name {name!r} is repeated from row {earlier}")
    currencies = numbers.units["cost"]
    if len(currencies) > 1 or currencies & set(LENGTH_UNITS.values()):
        faults.append(f"{table.name}: the costs are in {' and '.join(sorted(currencies))}; use one currency")
    if faults:
        raise InputError(*capped(faults))
    return types, numbers.units["sensing"] | numbers.units["radio"]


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
    return (
        f'{table.name}: no column is {role}; {hint} rename one, or choose with columns = {{{role} = "..."}}'
    )


def _without_unlimited(table: Table, stock: int | None) -> Table:
    rows = [
        [None if c == stock and str(cell).casefold() in _UNLIMITED else cell for c, cell in enumerate(row)]
        for row in table.rows
    ]
    return replace(table, rows=rows)
