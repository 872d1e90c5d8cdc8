"""Numbers as people type them: with decimal commas, grouped thousands, currency signs and units."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

from pareto_wsn.errors import InputError
from pareto_wsn.problem.faults import shown

LENGTH_UNITS = {
    spelling: unit
    for unit, spellings in {
        "metres": "m meter meters metre metres metro metros mètres mtr mtrs м",
        "kilometres": "km kms kilometer kilometers kilometre kilometres км",
        "centimetres": "cm centimeters centimetres",
        "millimetres": "mm millimeters millimetres",
        "feet": "ft foot feet ftus usft",
        "inches": "in inch inches",
        "yards": "yd yds yard yards",
        "miles": "mi mile miles",
    }.items()
    for spelling in spellings.split()
}
METRES = {
    "metres": Decimal(1),
    "kilometres": Decimal(1000),
    "centimetres": Decimal("0.01"),
    "millimetres": Decimal("0.001"),
    "feet": Decimal("0.3048"),
    "inches": Decimal("0.0254"),
    "yards": Decimal("0.9144"),
    "miles": Decimal("1609.344"),
}
ANGLE_UNITS = dict.fromkeys(["°", "deg", "degree", "degrees", "dd"], "degrees")
CURRENCIES = {"$": "$", "us$": "$", "usd": "$", "€": "€", "eur": "€", "euro": "€", "£": "£", "gbp": "£"}
CURRENCIES |= {"¥": "¥", "jpy": "¥", "cny": "¥", "₹": "₹", "inr": "₹"}
CURRENCIES |= {code: code.upper() for code in "chf cad aud nzd sek nok dkk kr pln zł czk kč brl r$".split()}

_PLAIN = re.compile(r"[+-]?[0-9]+(\.([0-9]{1,2}|[0-9]{4,}))?")
_SHAPE = re.compile(
    r"(?P<sign>[+-]?)\s*(?P<before>[^\d\s.,+-]*)\s*(?P<late_sign>-?)"
    r"(?P<digits>[.,]?[0-9]([0-9.,' ]*[0-9])?[.,]?)(?P<exponent>e[+-]?[0-9]{1,6})?\s*(?P<after>[^\d\s.,+-]*)"
)
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_TYPOGRAPHY = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'", "\u00ba": "°"})


def unit_named(word: str) -> str | None:
    """The one name of a length unit, of degrees or of a currency; None for any other word."""
    if len(word) == 1 and unicodedata.category(word) == "Sc":
        return CURRENCIES.get(word, word)
    return LENGTH_UNITS.get(word) or ANGLE_UNITS.get(word) or CURRENCIES.get(word)


def converted(length: Decimal | float, unit: str, wanted: str) -> float:
    """Worked out in decimals, so that 30.48 m is exactly 100 ft."""
    if unit == wanted or not abs(float(length)) < 1e100:
        return float(length)
    return float(Decimal(str(length)) * METRES[unit] / METRES[wanted])


def currency_of(units: set[str], where: str, column: str) -> str | None:
    """The currency of a column of costs that states these units, with its scale: "k€" is not "€"."""
    if len(units) > 1 or units & {*METRES, "degrees"}:
        raise InputError(f"{where}: the costs are in {' and '.join(sorted(units))}; use one currency")
    scale = re.search(r"\b(?:(k|thousands?|'?000s?)|(cents?|pence))(?![^\W_])", column, re.IGNORECASE)
    prefix = "" if scale is None else "k" if scale[1] else "1/100 "
    return prefix + min(units) if units else None


class Uncalculated(str):
    """A workbook's formula that was saved without its value."""

    def fault(self) -> str:
        return f"the formula {shown(str(self))} has no saved value; open the workbook and save it again"


class Percentage(float):
    """A number that its workbook shows as a percentage."""


@dataclass(frozen=True)
class Notation:
    """What a table shows of how it writes numbers. A lone `1,234` can be read only with such evidence."""

    decimal_marks: frozenset[str]
    group_marks: frozenset[str]

    @classmethod
    def of(cls, cells: Iterable[Any], decimal: str | None = None) -> Self:
        if decimal is not None:
            return cls(frozenset(decimal), frozenset(".,".replace(decimal, "")))
        decimals, groups = set(), set()
        for cell in cells:
            shape = _shape(cell) if isinstance(cell, str) and ("," in cell or "." in cell) else None
            if shape and not _EITHER_WAY.fullmatch(shape["digits"]):
                mark = _decimal_mark(shape["digits"])
                decimals.add(mark)
                groups |= set(shape["digits"]) & {".", ","} - {mark}
        return cls(frozenset(decimals - {""}), frozenset(groups))

    def read(self, cell: Any) -> tuple[Decimal, str | None]:
        """A cell's exact value and the unit written in it. A ValueError says why it has none."""
        if isinstance(cell, str) and _PLAIN.fullmatch(cell):
            return Decimal(cell), None
        if isinstance(cell, int | float | Decimal) and not isinstance(cell, bool):
            if isinstance(cell, int):
                return Decimal(cell), None
            if not Decimal(str(cell)).is_finite():
                raise ValueError(f"{shown(cell)} is not a finite number")
            return Decimal(str(cell)), None
        if cell is None:
            raise ValueError("is empty")
        if isinstance(cell, Uncalculated):
            raise ValueError(cell.fault())
        if not isinstance(cell, str) or not (shape := _shape(cell)):
            raise ValueError(f"{shown(cell)} is not a number")
        digits, unit = shape["digits"], unit_named(shape["before"] or shape["after"])
        mark = self._mark_in(digits, unit, cell) if _EITHER_WAY.fullmatch(digits) else _decimal_mark(digits)
        whole, _, fraction = digits.partition(mark) if mark else (digits, "", "")
        grouped = re.fullmatch(r"[0-9]*|[1-9][0-9]{0,2}([.,' ])[0-9]{3}(\1[0-9]{3})*", whole)
        if not grouped or not re.fullmatch("[0-9]*", fraction):
            raise ValueError(f"{shown(cell)} is not a number")
        sign, whole = shape["sign"] or shape["late_sign"], re.sub(r"\D", "", whole)
        return Decimal(f"{sign}{whole or 0}.{fraction or 0}{shape['exponent'] or ''}"), unit

    def _mark_in(self, digits: str, unit: str | None, cell: str) -> str:
        """The decimal mark of 1,234 or 1.234; empty if the mark there groups thousands."""
        mark = digits[-4]
        as_decimal, as_group = mark in self.decimal_marks, mark in self.group_marks
        if as_decimal != as_group:
            return mark if as_decimal else ""
        if not as_decimal and "," not in self.decimal_marks:
            if mark == "," and unit in ("$", "£", "¥"):
                return ""
            if mark == "." and unit != "€":
                return mark
        readings = f"{digits.replace(mark, '')} or {digits.replace(mark, '.')}"
        raise ValueError(
            f"{shown(cell)} is ambiguous: it could be {readings}; drop the thousands separator, "
            'or give the table\'s decimal mark: decimal = "." or decimal = ","'
        )


ANY_MARK = Notation(frozenset(".,"), frozenset())
"""For numbers that never reach a thousand, such as angles."""


def looks_numeric(cell: Any) -> bool:
    return _shape(cell) is not None if isinstance(cell, str) else isinstance(cell, int | float | Decimal)


def _shape(cell: str) -> re.Match[str] | None:
    if len(cell) > 100 or any(unicodedata.category(c) == "No" for c in cell if not c.isascii()):
        return None  # NFKC would turn 5² into 52
    shape = _SHAPE.fullmatch(unicodedata.normalize("NFKC", cell.translate(_TYPOGRAPHY)).strip().lower())
    if shape is None or (shape["sign"] and shape["late_sign"]) or (shape["before"] and shape["after"]):
        return None
    if shape["before"] and (shape["before"] in LENGTH_UNITS or not unit_named(shape["before"])):
        return None
    return None if shape["after"] and not unit_named(shape["after"]) else shape


def _decimal_mark(digits: str) -> str:
    """The last point or comma, unless it repeats: then it groups thousands."""
    marks = re.sub("[^.,]", "", digits)
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else ""
