"""Tables of links and of cover: which column is what, and which rows name places of the instance."""

import json
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, Self

from pareto_wsn.errors import InputError
from pareto_wsn.files.instance.referenced_files import load_table
from pareto_wsn.files.tables.column_roles import same_name, words_of
from pareto_wsn.files.tables.numbers import METRES, unit_named
from pareto_wsn.files.tables.read_options import Source
from pareto_wsn.files.tables.table import Table, as_text
from pareto_wsn.problem.faults import capped, listed, shown
from pareto_wsn.problem.notes import note

Spellings = Mapping[str, str]
"""For each role, the names of its column. The first two roles are the ends of a pair."""

DISTANCE = "distance dist length"
_FILLERS = frozenset("id node mote name mean avg average median dbm db in percent pct packet link".split())


@dataclass(frozen=True)
class PairTable:
    """The rows whose two ends are known. `columns` holds those found, by role."""

    table: Table
    columns: dict[str, int]
    pairs: list[tuple[str, str]]

    @classmethod
    def read(
        cls,
        origin: Any,
        source: Source,
        key: str,
        spellings: Spellings,
        ids: tuple[Collection[str], Collection[str]],
        third: str | None = None,
    ) -> Self:
        """`ids` are those that each end may have. `third` is the role of a third column with no header."""
        table, columns = _table(origin, source, key, spellings, ids, third)
        ends = list(spellings)[:2]
        pairs = list(zip(table.texts(columns[ends[0]]), table.texts(columns[ends[1]]), strict=True))
        if faults := [
            f"{table.place(row)}: an id is empty" for row, pair in enumerate(pairs) if None in pair
        ]:
            raise InputError(*capped(faults))
        kept = [row for row, (one, other) in enumerate(pairs) if one in ids[0] and other in ids[1]]
        unknown = {
            name: 0 for pair in pairs for name, known in zip(pair, ids, strict=True) if name not in known
        }
        if not kept:
            raise InputError(
                f"{table.name}: no row names two places of the instance; it has ids such as "
                f"{listed(map(shown, unknown), 3)}, where the sites have {listed(map(shown, ids[0]), 3)}"
            )
        if unknown:
            note(
                f"{table.name}: {len(pairs) - len(kept):,} of {len(pairs):,} rows are left out for ids that "
                f"the instance does not have: {listed(map(shown, unknown))}"
            )
        table = table.only(kept)
        table.summarise(columns)
        return cls(table, columns, [(str(pairs[row][0]), str(pairs[row][1])) for row in kept])

    def distances(self, unit: str) -> list[float | None]:
        """In `unit`; None where there is none."""
        numbers = self.table.numbers({"distance": self.columns.get("distance")}, optional={"distance"})
        values = numbers.lengths("distance", unit)
        faults = [fault for row in numbers.faults.values() for fault in row]
        faults += [
            f"{self.table.place(r)}: the distance is negative" for r, v in enumerate(values) if v and v < 0
        ]
        if wrong := numbers.units("distance") - METRES.keys():
            faults.append(f"{self.table.name}: the distances must be lengths, not {min(wrong)}")
        if faults:
            raise InputError(*capped(faults))
        return values


def _table(
    origin: Any,
    source: Source,
    key: str,
    spellings: Spellings,
    ids: tuple[Collection[str], Collection[str]],
    third: str | None,
) -> tuple[Table, dict[str, int]]:
    ends = list(spellings)[:2]

    def role_in(name: Any) -> str | None:
        chosen = [role for role, own in source.chosen.items() if same_name(own, str(name))]
        role = chosen[0] if chosen else _role_of(str(name), spellings)
        return role if chosen or role not in source.chosen else None

    def is_header(cells: list[Any]) -> bool:
        return set(ends) <= {role_in(cell) for cell in cells} and not names_a_place(cells)

    def names_a_place(cells: Any) -> bool:
        return any(as_text(cell) in known for cell, known in zip(cells, ids, strict=False))

    def with_columns(table: Table) -> tuple[Table, dict[str, int]]:
        for name in source.chosen.values():
            table.named(name)
        roles = list(map(role_in, table.header))
        columns = {role: roles.index(role) for role in spellings if role in roles}
        example = ", ".join(f'{role} = "..."' for role in ends if role not in columns)
        if example:
            raise InputError(
                f"{table.name}: no columns are {' and '.join(ends)}; its columns are {table.column_names()}; "
                f"rename them, or choose with columns = {{{example}}}"
            )
        for role in columns:
            if roles.count(role) > 1:
                names = table.column_names([c for c, own in enumerate(roles) if own == role])
                raise InputError(
                    f"{table.name}: it is ambiguous which column is {role}: {names}; "
                    f'choose with columns = {{{role} = "{table.header[columns[role]]}"}}'
                )
        return table, columns

    try:
        return with_columns(load_table(origin, source, is_header, key))
    except InputError as refusal:
        if source.columns is not None:
            raise
        header = (*ends, third) if third else tuple(ends)
        try:
            table = load_table(origin, source.model_copy(update={"columns": header}), is_header, key)
        except InputError:
            table = None
        if table is None or len(table.header) != len(header) or not names_a_place(table.rows[0]):
            example = json.dumps([*ends, third or "distance"])
            raise InputError(*(fault.replace("[...]", example) for fault in refusal.faults)) from None
    note(f"{table.name}: has no header, so its columns are taken as {', '.join(header)}")
    return with_columns(table)


def _role_of(name: str, spellings: Spellings) -> str | None:
    """`Mean RSSI (dBm)` and `src_id` are found as `rssi` and `src`."""
    bare = re.sub(r"\(.*?\)|\[.*?\]", " ", name[:200])
    cores = [
        "".join(word for word in words_of(text) if word not in _FILLERS and not unit_named(word))
        for text in (bare, bare.lower())  # letter case may or may not mark words: SrcNode, but also dBm
    ]
    for core in *cores, "".join(words_of(bare)).removesuffix("id"):
        for role, names in spellings.items():
            if core in names.split():
                return role
    return None
