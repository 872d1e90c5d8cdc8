"""`links` and `covers` from tables, and links from measurements."""

from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from pareto_wsn.errors import InputError
from pareto_wsn.files.instance.pair_tables import DISTANCE, PairTable
from pareto_wsn.files.instance.referenced_files import source_of
from pareto_wsn.files.json_toml import naming
from pareto_wsn.files.tables.read_options import Source
from pareto_wsn.files.tables.table import Table
from pareto_wsn.problem.faults import capped, listed, shown
from pareto_wsn.problem.notes import note
from pareto_wsn.problem.record import Numeric

Pair = tuple[str, str]
_LINKS = {
    "from": "from src source sender tx transmitter origin nodea node1 site1 sitea fromsite",
    "to": "to dst dest destination receiver rx target neighbor neighbour nodeb node2 site2 siteb tosite",
    "distance": DISTANCE,
    "rssi": "rssi rss signal signalstrength rxpower",
    "delivery": "delivery deliveryratio deliveryrate pdr prr receptionratio receptionrate probability",
}
_COVERS = {"site": "site sensor from source", "target": "target to covers", "distance": DISTANCE}
_UNITS = {"rssi": "dbm", "delivery": "%"}


class LinkSource(Source):
    """A pair links if its mean in each direction is at least `min_rssi`, in dBm, and `min_delivery`."""

    min_rssi: Annotated[Decimal, Field(ge=-1000, le=1000), Numeric] | None = None
    min_delivery: Annotated[Decimal, Field(gt=0, le=1), Numeric] | None = None


def load_covers(
    given: Any, folder: Path, sites: Collection[str], targets: Collection[str], unit: str
) -> list[dict[str, Any]]:
    with naming("covers"):
        rows = PairTable.read(*source_of(given, folder, Source), "covers", _COVERS, (sites, targets))
        distances = _longest(rows, rows.pairs, unit)
        return [{"site": one, "target": other, "distance": far} for (one, other), far in distances.items()]


def load_links(given: Any, folder: Path, ids: Collection[str], unit: str) -> list[dict[str, Any]]:
    with naming("links"):
        origin, source = source_of(given, folder, LinkSource)
        least = {role: value for role in _UNITS if (value := getattr(source, f"min_{role}")) is not None}
        rows = PairTable.read(origin, source, "links", _LINKS, (ids, ids), next(iter(least), None))
        name = rows.table.name
        if own := dict.fromkeys(one for one, other in rows.pairs if one == other):
            note(f"{name}: rows that pair a place with itself are left out: {listed(map(shown, own))}")
        distances = _longest(rows, [(min(pair), max(pair)) for pair in rows.pairs], unit)
        pairs = [pair for pair in distances if pair[0] != pair[1]]
        for role, threshold in least.items():
            pairs = _passing(rows, pairs, role, threshold)
        if not least and (measured := [role for role in _UNITS if role in rows.columns]):
            options = " or ".join(f"`min_{role}`" for role in measured)
            note(f"{name}: every row is taken as a link, however weak; {options} keeps the good ones")
        linked = {end for pair in pairs for end in pair}
        if alone := [shown(place) for place in ids if place not in linked]:
            note(f"{name}: these have no link: {listed(alone)}")
        return [{"from": one, "to": other, "distance": distances[one, other]} for one, other in pairs]


def _longest(rows: PairTable, pairs: list[Pair], unit: str) -> dict[Pair, float | None]:
    """Each pair once. Of several distances the longest promises least."""
    given: dict[Pair, set[float | None]] = defaultdict(set)
    for pair, distance in zip(pairs, rows.distances(unit), strict=True):
        given[pair].add(distance)
    if differing := [f"{shown(a)} to {shown(b)}" for (a, b), own in given.items() if len(own - {None}) > 1]:
        note(f"{rows.table.name}: the longest of several distances is taken for {listed(differing, 3)}")
    return {pair: max((d for d in own if d is not None), default=None) for pair, own in given.items()}


def _passing(rows: PairTable, pairs: list[Pair], role: str, threshold: Decimal) -> list[Pair]:
    table = rows.table
    if role not in rows.columns:
        raise InputError(
            f"{table.name}: `min_{role}` needs a column of {role}; its columns are {table.column_names()}; "
            f'choose with columns = {{{role} = "..."}}'
        )
    readings: dict[Pair, list[Decimal]] = defaultdict(list)
    for pair, value in zip(rows.pairs, _readings(table, role, rows.columns[role]), strict=True):
        if value is not None:
            readings[pair].append(value)
    good = {pair for pair, values in readings.items() if sum(values) >= threshold * len(values)}
    if one_way := sum((a, b) not in readings for b, a in good):
        note(f"{table.name}: {one_way:,} pairs pass `min_{role}` but have no row back, so they do not link")
    passing = [pair for pair in pairs if pair in good and pair[::-1] in good]
    if not passing:
        raise InputError(f"{table.name}: no pair reaches min_{role} = {threshold} in both directions")
    return passing


def _readings(table: Table, role: str, column: int) -> list[Decimal | None]:
    """RSSI in dBm, or the share delivered. None is an empty cell."""
    cells, unit = table.cells(column), _UNITS[role]
    bare = [
        (cell.lower().removesuffix(unit).strip() or cell) if isinstance(cell, str) else cell for cell in cells
    ]
    own = Table(
        table.name, [table.header[column]], [[cell] for cell in bare], table.row_numbers, table.source
    )
    numbers = own.numbers({role: 0}, optional={role})
    values = numbers.values[role]
    faults = [fault for row in numbers.faults.values() for fault in row]
    if role == "delivery":
        stated = any(unit in str(text) or "percent" in str(text).lower() for text in (*own.header, *cells))
        is_percent = any(value and value > 1 for value in values)
        # A spreadsheet stores a cell that shows 70% as 0.7, whatever its header says.
        if is_percent or (stated and any(isinstance(cell, str) for cell in cells)):
            values = [None if value is None else value / 100 for value in values]
            if not stated:
                note(f"{table.name}: {own.header[0]!r} has values above 1, so it is read as percent")
        wrong = [row for row, value in enumerate(values) if value and not 0 <= value <= 1]
        faults += [f"{table.place(row)}: {shown(cells[row])} is not a share or a percentage" for row in wrong]
    else:
        wrong = [row for row, value in enumerate(values) if value is not None and not -1000 < value < 0]
        advice = (
            "is not a received power in dBm, which is negative; leave the cell empty if nothing was heard"
        )
        faults += [f"{table.place(row)}: {shown(cells[row])} {advice}" for row in wrong]
    if faults:
        raise InputError(*capped(faults))
    if empty := [
        str(number) for number, value in zip(table.row_numbers, values, strict=True) if value is None
    ]:
        note(f"{table.name}: left out of the means for having no {role}: row {listed(empty)}")
    return values
