"""A table whose columns are found by what they hold."""

import logging
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Self

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.cell_text import as_text, matches
from pareto_wsn.files.tables.column_roles import Fit, hemisphere_of, id_rank, meaning_of, same_name, unit_of
from pareto_wsn.files.tables.coordinate_cells import read_angle
from pareto_wsn.files.tables.numbers import ANY_MARK, METRES, Notation, Uncalculated, converted
from pareto_wsn.files.tables.read_options import Source
from pareto_wsn.problem.faults import capped, closest, listed, shown
from pareto_wsn.problem.notes import note

SUMMARIES = logging.getLogger("pareto_wsn.tables")
_YES = "true yes y t x 1 ✓ ✔ ja j oui sí si wahr vrai verdadero"
_NO = "false no n f 0 - ✗ nein non falsch faux falso"
TRUTHS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


@dataclass(frozen=True)
class Numbers:
    """Columns read as numbers. A cell that is empty or faulty gives None."""

    values: dict[str, list[Decimal | None]]  # by role
    cell_units: dict[str, list[str | None]]  # by role: each cell's own, or else its header's
    faults: dict[int, list[str]]  # by row index

    def units(self, *roles: str) -> set[str]:
        return {unit for role in roles for unit in self.cell_units[role] if unit}

    def lengths(self, role: str, wanted: str) -> list[float | None]:
        """A number with no unit of length is taken to be in the wanted one."""
        return [
            None if value is None else converted(value, unit if unit and unit in METRES else wanted, wanted)
            for value, unit in zip(self.values[role], self.cell_units[role], strict=True)
        ]


@dataclass(frozen=True)
class Table:
    """Every row is as wide as the header, and None is an empty cell. `row_numbers` are the file's own."""

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    row_numbers: Sequence[int]
    source: Source = field(default_factory=Source)
    row_word: str = "row"
    rows_left_out: int = 0

    def place(self, row: int) -> str:
        return f"{self.name}, {self.row_word} {self.row_numbers[row]}"

    def cells(self, column: int) -> list[Any]:
        return [row[column] for row in self.rows]

    def texts(self, column: int | None) -> list[str | None]:
        if column is None:
            return [None] * len(self.rows)
        for row, cell in enumerate(self.cells(column)):
            if isinstance(cell, Uncalculated):
                raise InputError(self.fault(row, column, cell.fault()))
        return [as_text(row[column]) for row in self.rows]

    def truths(self, column: int) -> list[bool | None]:
        """Yes or no, in the usual spellings. An empty cell is None."""
        texts = self.texts(column)
        if faults := [
            self.fault(row, column, f"{shown(text)} is neither yes nor no")
            for row, text in enumerate(texts)
            if text is not None and text.casefold() not in TRUTHS
        ]:
            raise InputError(*capped(faults))
        return [None if text is None else TRUTHS[text.casefold()] for text in texts]

    def fault(self, row: int, column: int, cause: object) -> str:
        return f"{self.place(row)}: {self.header[column]}: {cause}"

    def only(self, rows: Sequence[int]) -> Self:
        return replace(
            self,
            rows=[self.rows[row] for row in rows],
            row_numbers=[self.row_numbers[row] for row in rows],
            rows_left_out=self.rows_left_out + len(self.rows) - len(set(rows)),
        )

    def summarise(self, columns: Mapping[str, int | None], *remarks: str) -> None:
        """Log the line that says how many rows were kept, and which column was read as what."""
        kept = len(set(self.row_numbers))
        rows = f"{kept:,} of {kept + self.rows_left_out:,} {self.row_word}s"
        read = [f"{shown(self.header[c])} as {role}" for role, c in columns.items() if c is not None]
        SUMMARIES.info("%s: %s", self.name, "; ".join(filter(None, [rows, ", ".join(read), *remarks])))

    def named(self, name: str) -> int:
        for same in (str.__eq__, same_name):
            if found := [index for index, own in enumerate(self.header) if same(own, name)]:
                return found[0]
        without_unit = [c for c, own in enumerate(self.header) if same_name(own.rpartition("(")[0], name)]
        if name and len(without_unit) == 1:
            return without_unit[0]
        similar = closest(name, self.header)
        hint = f"did you mean {similar!r}?" if similar else f"its columns are {self.column_names()}"
        raise InputError(f"{self.name}: has no column {name!r}; {hint}")

    def column_names(self, columns: Collection[int] | None = None) -> str:
        return listed(
            shown(self.header[c]) for c in (range(len(self.header)) if columns is None else columns)
        )

    def fits(self, role: str) -> dict[int, Fit]:
        """The columns that could have this role, and how well the name of each fits it."""
        if self.source.declines(role):
            return {}
        if role in self.source.chosen:
            return {self.named(self.source.chosen[role]): Fit.CHOSEN}
        taken = {self.named(name) for name in self.source.chosen.values()}
        meanings = {c: meaning_of(name) for c, name in enumerate(self.header) if c not in taken}
        return {c: meaning.fit for c, meaning in meanings.items() if meaning and meaning.role == role}

    def candidates(self, role: str) -> list[int]:
        """The columns whose names fit this role best."""
        fits = self.fits(role)
        best = min(fits.values(), default=None)
        return [column for column, fit in fits.items() if fit == best]

    def column(self, role: str) -> int | None:
        """The one column with this role, if any. Two that differ and fit equally well are refused."""
        return self.required_column(role) if self.fits(role) else None

    def required_column(self, role: str) -> int:
        if not (found := self.candidates(role)):
            raise InputError(f'{self.name}: no column is {role}; choose with columns = {{{role} = "..."}}')
        fits, name = self.fits(role), self.header[found[0]]
        rivals = [c for c in fits if fits[c] < Fit.DOUBTFUL or c in found]
        rivals = [c for c in rivals if c != found[0] and self.cells(c) != self.cells(found[0])]
        if set(rivals) & set(found):
            raise InputError(
                f"{self.name}: it is ambiguous which column is {role}: {self.column_names(found)}; "
                f'rename one, or choose with columns = {{{role} = "{name}"}}'
            )
        if rivals or fits[found[0]] == Fit.DOUBTFUL:
            other = self.header[rivals[0]] if rivals else "..."
            note(
                f"{self.name}: {name!r} is read as {role}; "
                f'if it is not, give columns = {{{role} = "{other}"}}'
            )
        return found[0]

    def id_column(self) -> int | None:
        """A column called id; else the most varied of the columns that are named like one."""
        if "id" in self.source.chosen or self.source.declines("id"):
            return self.column("id")
        ranks = {c: rank for c, name in enumerate(self.header) if (rank := id_rank(name)) is not None}
        varied = {c: len(set(map(as_text, self.cells(c))) - {None}) for c in ranks}
        ranked = sorted(
            ranks, key=lambda c: (ranks[c] > 0, 2 * varied[c] <= len(self.rows), ranks[c], -varied[c])
        )
        if len(ranked) > 1 and ranks[ranked[0]] == ranks[ranked[1]]:
            note(
                f"{self.name}: ids come from {self.header[ranked[0]]!r}; "
                f'for others give, say, columns = {{id = "{self.header[ranked[1]]}"}}'
            )
        return ranked[0] if ranked else None

    def numbers(
        self,
        columns: Mapping[str, int | None],
        *,
        optional: Collection[str] = (),
        any_decimal_mark: bool = False,
    ) -> Numbers:
        """Read the columns together, since one may show how another writes its decimals."""
        present = {role: column for role, column in columns.items() if column is not None}
        cells = (row[c] for role, c in present.items() if role not in ("lon", "lat") for row in self.rows)
        notation = ANY_MARK if any_decimal_mark else Notation.of(cells, self.source.decimal)
        result = Numbers(
            {role: [None] * len(self.rows) for role in columns},
            {role: [None] * len(self.rows) for role in columns},
            {},
        )
        for role, column in present.items():
            name, is_angle = self.header[column], role in ("lon", "lat")
            stated, hemisphere = unit_of(name), hemisphere_of(name, role) if is_angle else None
            for row, cell in enumerate(self.cells(column)):
                if cell is None and role in optional:
                    continue
                try:
                    value, unit = read_angle(cell, role, hemisphere) if is_angle else notation.read(cell)
                    result.values[role][row], result.cell_units[role][row] = value, unit or stated
                except ValueError as error:
                    result.faults.setdefault(row, []).append(self.fault(row, column, error))
        return result

    def filtered(self) -> Self:
        """The rows that the source's `where` asks for. Letter case and kinds of space do not matter."""
        table = self
        for name, wanted in (self.source.where or {}).items():
            choices = list(wanted) if isinstance(wanted, list | tuple | set) else [wanted]
            cells, texts = table.cells(table.named(name)), table.texts(table.named(name))
            keep: set[int] = set()
            for choice in choices or [choices]:
                if not (rows := [row for row, cell in enumerate(cells) if matches(cell, choice)]):
                    common = [text for text, _ in Counter(texts).most_common() if text]
                    similar = closest(str(choice), common[:5000])
                    hint = (
                        f"did you mean {similar!r}?" if similar else f"it holds {listed(map(shown, common))}"
                    )
                    raise InputError(f"{self.name}: no {self.row_word} has {name} = {shown(choice)}; {hint}")
                keep.update(rows)
            table = table.only(sorted(keep))
        return table
