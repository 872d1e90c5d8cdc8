"""A table whose columns are found by what they hold."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal, InvalidOperation
from typing import Any, Self

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.cells import clean
from pareto_wsn.files.tables.column_roles import id_rank, role_of, same_name, unit_of
from pareto_wsn.files.tables.numbers import Notation
from pareto_wsn.files.tables.read_options import Source
from pareto_wsn.problem.faults import closest, listed, shown
from pareto_wsn.problem.notes import note


@dataclass(frozen=True)
class Numbers:
    """Columns read as numbers. A cell that is empty or faulty gives None."""

    values: dict[str, list[Decimal | None]]  # by role
    units: dict[str, set[str]]  # by role: those stated in the header or the cells
    faults: dict[int, list[str]]  # by row index


@dataclass(frozen=True)
class Table:
    """Every row is as wide as the header, and None is an empty cell. `row_numbers` are the file's own."""

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    row_numbers: Sequence[int]
    source: Source = field(default_factory=Source)
    row_word: str = "row"

    def place(self, row: int) -> str:
        return f"{self.name}, {self.row_word} {self.row_numbers[row]}"

    def cells(self, column: int) -> list[Any]:
        return [row[column] for row in self.rows]

    def texts(self, column: int | None) -> list[str | None]:
        return [None if column is None else as_text(row[column]) for row in self.rows]

    def named(self, name: str) -> int:
        for same in (str.__eq__, same_name):
            if found := [index for index, own in enumerate(self.header) if same(own, name)]:
                return found[0]
        similar = closest(name, self.header)
        hint = f"did you mean {similar!r}?" if similar else f"its columns are {self.column_names()}"
        raise InputError(f"{self.name}: has no column {name!r}; {hint}")

    def column_names(self, columns: Collection[int] | None = None) -> str:
        return listed(
            shown(self.header[c]) for c in (range(len(self.header)) if columns is None else columns)
        )

    def candidates(self, role: str) -> list[int]:
        if role in self.source.chosen:
            return [self.named(self.source.chosen[role])]
        taken = {self.named(name) for name in self.source.chosen.values()}
        return [c for c, name in enumerate(self.header) if role_of(name) == role and c not in taken]

    def column(self, role: str) -> int | None:
        """The one column with this role, if any. Two that differ are refused."""
        found = self.candidates(role)
        if any(self.cells(other) != self.cells(found[0]) for other in found[1:]):
            raise InputError(
                f"{self.name}: it is ambiguous which column is {role}: {self.column_names(found)}; "
                f'rename one, or choose with columns = {{{role} = "{self.header[found[0]]}"}}'
            )
        return found[0] if found else None

    def id_column(self) -> int | None:
        """A column called id; else the most varied of the columns that are named like one."""
        if "id" in self.source.chosen:
            return self.named(self.source.chosen["id"])
        ranks = {c: rank for c, name in enumerate(self.header) if (rank := id_rank(name)) is not None}
        varied = {c: len(set(self.texts(c)) - {None}) for c in ranks}
        ranked = sorted(
            ranks, key=lambda c: (ranks[c] > 0, 2 * varied[c] <= len(self.rows), ranks[c], -varied[c])
        )
        if len(ranked) > 1 and ranks[ranked[0]] == ranks[ranked[1]]:
            note(
                f"{self.name}: ids come from {self.header[ranked[0]]!r}; "
                f'for others give, say, columns = {{id = "{self.header[ranked[1]]}"}}'
            )
        return ranked[0] if ranked else None

    def numbers(self, columns: Mapping[str, int | None], *, optional: Collection[str] = ()) -> Numbers:
        """Read the columns together, since one may show how another writes its decimals."""
        present = {role: column for role, column in columns.items() if column is not None}
        notation = Notation.of((row[c] for c in present.values() for row in self.rows), self.source.decimal)
        if "lon" in present:
            notation = Notation(frozenset(".,"), frozenset())  # no angle reaches a thousand
        result = Numbers({role: [None] * len(self.rows) for role in columns}, {}, {})
        for role, column in present.items():
            units = {unit_of(self.header[column])}
            for row, cell in enumerate(self.cells(column)):
                if cell is None and role in optional:
                    continue
                try:
                    result.values[role][row], unit = notation.read(cell)
                    units.add(unit)
                except ValueError as error:
                    result.faults.setdefault(row, []).append(
                        f"{self.place(row)}: {self.header[column]}: {error}"
                    )
            result.units[role] = {unit for unit in units if unit}
        return result

    def filtered(self) -> Self:
        """The rows that the source's `where` asks for. Letter case and outer spaces do not matter."""
        table = self
        for name, wanted in (self.source.where or {}).items():
            choices = list(wanted) if isinstance(wanted, list | tuple | set) else [wanted]
            cells = table.cells(table.named(name))
            keep = [row for row, cell in enumerate(cells) if any(_matches(cell, c) for c in choices)]
            common = [text for text, _ in Counter(map(as_text, cells)).most_common() if text]
            for choice in choices or [choices]:
                if not any(_matches(cells[row], choice) for row in keep):
                    similar = closest(str(choice), common[:5000])
                    hint = (
                        f"did you mean {similar!r}?" if similar else f"it holds {listed(map(shown, common))}"
                    )
                    raise InputError(f"{self.name}: no {self.row_word} has {name} = {shown(choice)}; {hint}")
            rows, numbers = [table.rows[row] for row in keep], [table.row_numbers[row] for row in keep]
            table = replace(table, rows=rows, row_numbers=numbers)
        return table


def as_text(cell: Any) -> str | None:
    """A spreadsheet stores the id 12 as the number 12.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return None if cell is None else str(cell)


def _matches(cell: Any, wanted: Any) -> bool:
    text = as_text(cell) or ""
    if text.casefold() == (as_text(clean(wanted)) or "").casefold():
        return True
    if isinstance(cell, str) and isinstance(wanted, str):
        return False  # as text, 007 is not 7
    try:
        return Decimal(text) == Decimal(str(wanted))
    except InvalidOperation:
        return False
