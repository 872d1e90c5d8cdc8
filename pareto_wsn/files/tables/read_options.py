"""Where a table comes from, and how to read it if that cannot be told from the file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from pareto_wsn.problem.faults import closest, shown
from pareto_wsn.problem.record import Length, Name, Record

_POSITION = ("id", "x", "y", "lon", "lat", "wkt", "lat_lon", "lon_lat", "x_y", "zone", "z", "floor")
ROLES_IN = {
    "sites": (*_POSITION, "cost", "allow", "installed"),
    "targets": (*_POSITION, "coverage", "weight", "required"),
    "sinks": (*_POSITION, "radio"),
    "types": ("name", "sensing", "radio", "cost", "stock", "relays", "gateway"),
    "links": ("from", "to", "distance", "rssi", "delivery"),
    "covers": ("site", "target", "distance"),
    "walls": ("loss", "opaque", "floor"),
}
ROLES = tuple(dict.fromkeys(role for roles in ROLES_IN.values() for role in roles))


def _columns(columns: Any) -> Any:
    if columns is None:
        return None
    names = list(columns.values()) if isinstance(columns, dict) else columns
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise ValueError(f'{shown(columns)} is neither a list of names nor like {{x = "East"}}')
    for role in columns if isinstance(columns, dict) else ():
        if role not in ROLES:
            hint = (
                f"did you mean {closest(role, ROLES)!r}?"
                if closest(role, ROLES)
                else f"use {', '.join(ROLES)}"
            )
            raise ValueError(f"{role!r} is not what a column can hold; {hint}")
    return columns


class Source(Record):
    """`columns` names every column of a file in order, or tells which column holds what: "" is none.

    `where` keeps the rows whose cell in each named column is the value, or one of the values, given.
    `step` is the spacing of points in a file's polygons.
    """

    file: str | None = None
    where: dict[str, Any] | None = None
    columns: Annotated[tuple[str, ...] | dict[str, str] | None, BeforeValidator(_columns)] = None
    sheet: Name | None = None
    hidden_rows: Literal["read", "skip"] | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    crs: Name | None = None
    step: Length | None = None

    @property
    def chosen(self) -> dict[str, str]:
        return (
            {role: name for role, name in self.columns.items() if name}
            if isinstance(self.columns, dict)
            else {}
        )

    def declines(self, role: str) -> bool:
        return isinstance(self.columns, dict) and self.columns.get(role) == ""
