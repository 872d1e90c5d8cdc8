"""Eastings and northings of a table whose rows lie in different UTM zones."""

import re

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.column_roles import words_of
from pareto_wsn.files.tables.table import Table, as_text
from pareto_wsn.problem.faults import capped, listed
from pareto_wsn.problem.notes import note

Pairs = NDArray[np.float64]
_ZONE = re.compile(r"(?:UTM|zone| )*0?([1-9]|[1-5][0-9]|60) ?([C-HJ-NP-X]|north|south)?", re.IGNORECASE)


def zone_column(table: Table) -> int | None:
    """A bare `Zone` may be a part of the park: it counts only if it brings the points together."""
    if "zone" in table.source.chosen or table.source.declines("zone"):
        return table.column("zone")
    for column, name in enumerate(table.header):
        if re.fullmatch("(utm|grid)?(zone|zona|fuso|huso)(number|no)?|utm", "".join(words_of(name))):
            zones = [_ZONE.fullmatch(text) for cell in table.cells(column) if (text := as_text(cell))]
            if zones and (all(zones) or (any(zones) and "utm" in name.lower())):
                return column
    return None


def in_one_zone(table: Table, column: int, pairs: Pairs) -> tuple[Pairs, str] | None:
    """The points in the first row's zone, or in the table's `crs`, and that system's name.

    None if they are in one zone as they stand.
    """
    from pareto_wsn.files.maps.coordinate_systems import system

    crs, texts = table.source.crs, table.texts(column)
    named = system(crs, table.name).utm_zone if crs else None
    could_be_utm = ((pairs > (1e5, 0)) & (pairs < (1e6, 1e7))).all()
    if not could_be_utm or (crs and not named):
        return None
    is_stated = "zone" in table.source.chosen or "utm" in table.header[column].lower()
    zones = [zone for text in texts if (zone := _ZONE.fullmatch(text or ""))]
    if len(zones) < len(texts):
        if not is_stated:
            return None
        wrong = [row for row, text in enumerate(texts) if not _ZONE.fullmatch(text or "")]
        raise InputError(*capped(table.fault(row, column, "is not a UTM zone, such as 32N") for row in wrong))
    beside = table.texts(_letter_column(table))
    letters = [(zone[2] or other or "").upper() for zone, other in zip(zones, beside, strict=True)]
    south = _southern_letters(set(letters), pairs[:, 1], named)
    codes = np.array([_code(zone[1], letter in south) for zone, letter in zip(zones, letters, strict=True)])
    common = _code(named[:-1], named[-1] == "S") if named else int(codes[0])
    if (codes == common).all():
        return None
    joined = _moved(pairs, codes, common)
    if not is_stated and not np.ptp(joined, axis=0).max() < np.ptp(pairs, axis=0).max():
        return None
    crs = crs or f"EPSG:{common}"
    note(
        f"{table.name}: each row is placed by its own UTM zone ({listed(dict.fromkeys(map(str, texts)))}); "
        f"any other x and y, such as the sink's, are read in {crs}"
        + (
            ""
            if named or any(letters)
            else f'; if they are south of the equator, give crs = "EPSG:{common + 100}"'
        )
    )
    return joined, crs


def mention_if_two_zones(name: str, pairs: Pairs) -> bool:
    """Across a zone's edge, eastings jump from about 750,000 to about 250,000."""
    east = np.sort(pairs[:, 0])
    jump = np.diff(east).max(initial=0)
    is_split = bool(jump > 2e5 and np.ptp(pairs[:, 1]) < jump / 2 and 1e5 < east[0] < 5e5 < east[-1] < 9e5)
    if is_split:
        note(
            f"{name}: x jumps by {jump:,.0f}, as if the points were in two UTM zones; "
            'if so, name the column of zones with columns = {zone = "..."}'
        )
    return is_split


def _letter_column(table: Table) -> int | None:
    names = ("".join(words_of(name)) for name in table.header)
    spelling = "(utm|zone|lat|latitude)?(band|letter|hem|hemisphere)|ns"
    return next((c for c, name in enumerate(names) if re.fullmatch(spelling, name)), None)


def _southern_letters(letters: set[str], northings: NDArray[np.float64], named: str | None) -> set[str]:
    """S is the southern hemisphere to some, and the band from 32 to 40 degrees north to others."""
    south = {"SOUTH", *"CDEFGHJKLM"}
    if named:
        return south | {"S", ""} if named[-1] == "S" else south
    is_band = letters & {"R", "T"} or ((northings > 3.54e6) & (northings < 4.44e6)).all()
    return south if is_band else south | {"S"}


def _code(zone: str, is_south: bool) -> int:
    return (32700 if is_south else 32600) + int(zone)


def _moved(pairs: Pairs, codes: NDArray[np.int64], common: int) -> Pairs:
    from pyproj import Transformer

    moved = pairs.copy()
    for code in set(codes.tolist()) - {common}:
        transformer = Transformer.from_crs(code, common, always_xy=True)
        moved[codes == code] = np.column_stack(transformer.transform(*pairs[codes == code].T.tolist()))
    return moved.round(6)
