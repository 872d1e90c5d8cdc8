"""The entries of a plan that is a table. The instance shows what a column holds where its name does not."""

from collections.abc import Collection
from typing import Any

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.files.maps.coordinate_systems import to_degrees
from pareto_wsn.files.maps.position_columns import DEGREES, PLANE, position_columns
from pareto_wsn.files.maps.table_positions import positions_in
from pareto_wsn.files.plan.entries import loosely
from pareto_wsn.files.plan.rows import ITEM, ITEMS, OWN_COLUMNS, UNCOVERED
from pareto_wsn.files.tables.column_roles import id_rank, same_name
from pareto_wsn.files.tables.numbers import looks_numeric
from pareto_wsn.files.tables.safe_csv import unguard
from pareto_wsn.files.tables.table import Table, as_text
from pareto_wsn.problem.faults import capped
from pareto_wsn.problem.instance import Instance

GROUPS = ("deployment", "plan", "solution")


class PlanColumns:
    def __init__(self, table: Table, instance: Instance | None, *, is_guarded: bool) -> None:
        self._table, self._instance, self._is_guarded = table, instance, is_guarded
        self._sites = instance.sites if instance else ()
        self._items = self._called(ITEM, "cmt") if table.name.lower().endswith(".gpx") else self._called(ITEM)

    def entries(self, *, has_geometry: bool = False) -> list[dict[str, Any]]:
        """The raw keys of each row."""
        items = [loosely(text) for text in self._texts(self._items)]
        if set(items) == {UNCOVERED}:
            return [{"item": item} for item in items]
        table = self._table
        axes, positions = self._positions(only_own=has_geometry)
        is_placed = bool(axes) or has_geometry
        kinds, indices = self._kinds(), self._called("site") if is_placed else None
        if not all(text.isdecimal() for text in self._texts(indices) if text):
            indices = None
        ids = self._ids({kinds, indices, *axes.values()}, is_placed)
        if kinds is None or not (is_placed or ids is not None):
            lacking = "the sensor's type" if kinds is None else "x and y, lon and lat, or the site's id"
            raise InputError(f"{table.name}: has no column for {lacking}; it has {table.column_names()}")
        table.summarise({"type": kinds, "id": ids, **axes})
        columns: dict[str, list[Any]] = {
            "type": self._texts(kinds),
            "id": self._texts(ids),
            "site": self._texts(indices),
            "item": [item if item in ITEMS else None for item in items],
            **positions,
            **self._levels(),
        }
        return [
            {key: cells[row] for key, cells in columns.items() if cells[row] is not None}
            for row in range(len(table.rows))
        ]

    def groups(self) -> list[str | None]:
        """The deployment that each row belongs to, unless the column is just the survey's, carried along."""
        for name in GROUPS:
            if (column := self._called(name)) is not None and not self._is_the_surveys(name, column):
                return self._texts(column)
        return self._texts(None)

    def _is_the_surveys(self, name: str, column: int) -> bool:
        indices = [text for text in self._texts(self._called("site")) if text]
        if len(set(indices)) < len(indices):
            return False
        if self._instance is None:
            return bool(indices)
        extras = [site.extra or {} for site in self._sites] + [t.extra or {} for t in self._instance.targets]
        surveyed = {
            loosely(as_text(v)) for extra in extras for key, v in extra.items() if same_name(key, name)
        }
        return {loosely(text) for text in self._texts(column) if text} <= surveyed

    def _positions(self, only_own: bool) -> tuple[dict[str, int], dict[str, list[Any]]]:
        """The columns and their values. A plan's own come first: the survey's may look like them."""
        table = self._table
        columns: dict[str, int] = {}
        for pair in PLANE, DEGREES:
            if len(own := {axis: c for axis in pair if (c := self._called(axis)) is not None}) == 2:
                columns |= own
        lasting = DEGREES if any(site.lon is not None for site in self._sites) else PLANE
        found = None if only_own or lasting[0] in columns else position_columns(table, lasting)
        if found is not None and found.axes[0] in columns and len(found.columns) > 1:
            found = None
        numbers = table.numbers(columns, optional=columns)
        values: dict[str, list[Any]] = numbers.values
        faults = numbers.faults
        used = found.columns.values() if found else ()
        placed = [row for row, cells in enumerate(table.rows) if any(cells[c] is not None for c in used)]
        if found is not None and placed:
            read = positions_in(table.only(placed), found, lasting)
            axes, pairs = read.axes, read.pairs
            if read.crs is not None and not read.faults:
                axes, pairs = DEGREES, to_degrees(np.array(pairs, dtype=float), read.crs, table.name).tolist()
            by_row, rows = dict(zip(placed, pairs, strict=True)), range(len(table.rows))
            values |= {
                axis: [by_row.get(row, (None, None))[n] for row in rows] for n, axis in enumerate(axes)
            }
            columns, faults = columns | read.columns, faults | {placed[r]: f for r, f in read.faults.items()}
        if faults:
            raise InputError(*capped(fault for row in sorted(faults) for fault in faults[row]))
        return columns, values

    def _kinds(self) -> int | None:
        named = self._called("type")
        names = {loosely(kind.name) for kind in self._instance.types} if self._instance else set()
        if named is not None and self._hits(named, names):
            return named
        if (found := self._best(self._worded_columns(), names)) is not None:
            return found
        for role in ("type", "name") if named is None else ():
            if (found := self._table.column(role)) is not None:
                return found
        return named

    def _ids(self, taken: Collection[int | None], is_placed: bool) -> int | None:
        header, named = self._table.header, self._called("id")
        names = {loosely(site.id) for site in self._sites if site.id}
        if named is not None and self._hits(named, names):
            return named
        # Beside a position, numbers are ids only under a name that says so: others may count the rows.
        ranks = (0, 1) if is_placed else (0, 1, 2)
        ranked = sorted((rank or 0, c) for c, name in enumerate(header) if (rank := id_rank(name)) in ranks)
        options = [c for c in (*(c for _, c in ranked), *self._worded_columns()) if c not in taken]
        if (found := self._best(options, names)) is not None:
            return found
        if named is None and self._instance is None and self._called("name") not in taken:
            return self._called("name")
        return named if is_placed or named is not None else self._table.id_column()

    def _levels(self) -> dict[str, list[Any]]:
        """Where the sites have no floors or heights, such a column is only the survey's."""
        is_ours = self._instance is None and self._items is not None
        wanted = [
            key for key in ("z", "floor") if is_ours or any(getattr(s, key) is not None for s in self._sites)
        ]
        names = {"z": ("z", "height"), "floor": ("floor", "level", "storey")}
        columns = {key: self._called(*names[key]) for key in wanted}
        values = self._table.numbers(columns, optional=columns).values
        return {key: [None if value is None else float(value) for value in values[key]] for key in wanted}

    def _worded_columns(self) -> list[int]:
        """Those that hold some text, and are not known to hold something else."""
        others = {self._called(name) for name in (*OWN_COLUMNS, *GROUPS) if name not in ("id", "site")}
        return [
            column
            for column in range(len(self._table.header))
            if column not in others
            and any(isinstance(cell, str) and not looks_numeric(cell) for cell in self._table.cells(column))
        ]

    def _best(self, columns: list[int], names: set[str]) -> int | None:
        """The first of the columns with the most of these names, if they are half of its cells or more."""
        best = max(columns, key=lambda column: self._hits(column, names), default=None)
        if best is None:
            return None
        filled = sum(cell is not None for cell in self._table.cells(best))
        return best if 2 * self._hits(best, names) >= max(filled, 1) else None

    def _hits(self, column: int, names: set[str]) -> int:
        texts = filter(None, map(as_text, self._table.cells(column)))
        return sum(loosely(unguard(text)) in names or loosely(text) in names for text in texts)

    def _called(self, *names: str) -> int | None:
        """GDAL gives the extensions of a GPX file a prefix."""
        header = [own.removeprefix("ogr_") for own in self._table.header]
        return next((c for name in names for c, own in enumerate(header) if same_name(own, name)), None)

    def _texts(self, column: int | None) -> list[str | None]:
        return [unguard(text) if text and self._is_guarded else text for text in self._table.texts(column)]
