"""Cells that hold an angle in degrees, minutes and seconds, or a whole position."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from pareto_wsn.files.tables.numbers import ANY_MARK
from pareto_wsn.problem.faults import shown

_MARKS = str.maketrans(
    dict.fromkeys("º˚", "°")
    | dict.fromkeys("\u2032\u2018\u2019\xb4`", "'")
    | dict.fromkeys("\u2033“”", '"')
    | dict.fromkeys("\u2212\u2013", "-")
)
_PART = r"[0-9]{1,3}(?:[.,][0-9]+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW]?) ?(?P<sign>[+-]?) ?(?P<degrees>{_PART})"
    rf"(?:(?: ?(?:°|deg|d|:) ?| |-(?=[0-9]+-))(?P<minutes>{_PART})"
    rf"(?:(?: ?(?:'|m(?=.*s)|:) ?|[ -])(?P<seconds>{_PART})(?: ?(?:\"|'')|(?-i:s))?| ?')?| ?(?:°|deg))?"
    r" ?(?P<after>[NSEW]?)",
    re.IGNORECASE,
)
_MAY_BE_ANGLE = re.compile(r"(?i)(north|south|east|west|[nsew])?\W*\d")  # spares most cells the rest
_PLAIN = re.compile(r"-?[0-9]{1,3}\.[0-9]+")
_NMEA = re.compile(r"^([0-9]{2,3})([0-5][0-9]\.[0-9]+),? ?([NSEW])$")  # 4722.200N
_DECIMAL = r"[+-]?[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,3})?"
_WKT = re.compile(
    rf"(?:SRID=(?P<srid>[0-9]{{1,6}}); ?)?(?:MULTI)?POINT ?(?:Z|M|ZM)? ?\( ?\(? ?"
    rf"(?P<x>{_DECIMAL}) (?P<y>{_DECIMAL})(?: {_DECIMAL}){{0,2}} ?\)? ?\)",
    re.IGNORECASE,
)
_HEMISPHERES = {"lon": "EW", "lat": "NS"}


def read_angle(cell: Any, axis: str, hemisphere: str | None = None) -> tuple[Decimal, str | None]:
    """A longitude or latitude, and its cell's unit. `hemisphere` holds for a cell that names none."""
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return in_hemisphere(Decimal(cell), axis, hemisphere), None
    parts = _angle_parts(cell) if is_angle(cell) else None
    if parts is None:
        value, unit = ANY_MARK.read(cell)
    else:
        texts = [parts[key] for key in ("degrees", "minutes", "seconds") if parts[key]]
        numbers = [Decimal(text.replace(",", ".")) for text in (parts["sign"] + texts[0], *texts[1:])]
        value, unit = from_parts(numbers), "degrees"
        hemisphere = (parts["before"] or parts["after"]).upper() or hemisphere
    return in_hemisphere(value, axis, hemisphere), unit


def from_parts(parts: Sequence[Decimal]) -> Decimal:
    """The angle of so many degrees, minutes and seconds. The degrees carry the sign, even in -0."""
    written = " ".join(map(shown, parts))
    if abs(float(parts[0])) > 360 or any(not 0 <= part <= 60 for part in parts[1:]):
        raise ValueError(f"{written} is out of range for degrees, minutes and seconds")
    if any(part % 1 for part in parts[:-1]):
        raise ValueError(f"{written}: only the last of degrees, minutes and seconds may have decimals")
    size = sum((abs(part) / 60**place for place, part in enumerate(parts)), Decimal(0))
    return size.quantize(Decimal("1e-12")).copy_sign(parts[0])


def in_hemisphere(value: Decimal, axis: str, hemisphere: str | None) -> Decimal:
    """A minus sign beside W or S says the same twice. An east longitude may run on to 360."""
    if hemisphere is None:
        return value
    if hemisphere not in _HEMISPHERES[axis]:
        raise ValueError(f"{hemisphere} is no hemisphere of {axis}; are lon and lat swapped?")
    if hemisphere == "E" and 180 < value <= 360:
        return value - 360
    return value.copy_abs().copy_negate() if hemisphere in "SW" and value else value


def is_angle(cell: Any) -> bool:
    """Whether a cell is an angle with minutes or a hemisphere. `N12` and `3 4` could be anything."""
    parts = _angle_parts(cell)
    if parts is None:
        return False
    is_precise = parts["minutes"] or re.search("[.,°º]", cell)
    has_hemisphere = parts["before"] or parts["after"]
    return bool(
        parts["seconds"]
        or (is_precise and has_hemisphere)
        or (parts["minutes"] and re.search("[°º˚'.]", cell))
    )


def axis_of(cell: str) -> str | None:
    """Which of lon and lat an angle is, if its hemisphere shows that."""
    parts = _angle_parts(cell)
    letter = (parts["before"] or parts["after"]).upper() if parts else ""
    return next((axis for axis, letters in _HEMISPHERES.items() if letter and letter in letters), None)


def wkt_point(cell: Any) -> re.Match[str] | None:
    """The `x`, `y` and perhaps `srid` of a point in well-known text."""
    return _WKT.fullmatch(_tidy(cell)) if isinstance(cell, str) and "(" in cell else None


def split_pair(cell: Any) -> tuple[str, str] | None:
    """The two coordinates in a cell such as `47.37, 8.54`. A third, the height, is dropped."""
    if not isinstance(cell, str):
        return None
    if point := wkt_point(cell):
        return point["x"], point["y"]
    text = _tidy(cell).strip("()[] ")
    for separator in (" ?[;/] ?", " ?, ", " ", ",", "(?<=[NSEW]) ", " (?=[NSEW] ?[0-9])"):
        parts = re.split(separator, text)
        if len(parts) in (2, 3) and all(_angle_parts(p) or re.fullmatch(_DECIMAL, p) for p in parts):
            if len(parts) == 2 or all(re.fullmatch(_DECIMAL, part) for part in parts):
                return parts[0], parts[1]
    return None


def is_pair(cell: Any) -> bool:
    """Whether a cell can only be a position: `8,54` and `1/2` are not."""
    if not isinstance(cell, str) or len(cell) < 7 or not (pair := split_pair(cell)):
        return False
    return bool(wkt_point(cell)) or all(is_angle(part) or re.search("[0-9][.,][0-9]", part) for part in pair)


def _angle_parts(cell: Any) -> re.Match[str] | None:
    if not isinstance(cell, str) or not _MAY_BE_ANGLE.match(cell):
        return None
    text = re.sub("(?i)north|south|east|west", lambda word: word[0][0], _tidy(cell))
    if not (parts := _ANGLE.fullmatch(_NMEA.sub(r"\1 \2 \3", text))):
        return None
    letter = (parts["before"] + parts["after"]).upper()
    return None if len(letter) > 1 or (parts["sign"] == "-" and letter in ("N", "E")) else parts


def _tidy(cell: str) -> str:
    if len(cell) > 200:
        return ""
    if not cell.isascii() and any(unicodedata.category(character) == "No" for character in cell):
        return ""  # NFKC would turn 5² into 52
    return " ".join(unicodedata.normalize("NFKC", cell.translate(_MARKS)).split())
