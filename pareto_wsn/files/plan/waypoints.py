"""A plan as KML or GPX, for the phone in the field."""

import html
import re
import tempfile
from decimal import Decimal
from pathlib import Path

import numpy as np

from pareto_wsn.files.plan.rows import BUY, ITEM, OWN_COLUMNS, Row
from pareto_wsn.problem.amounts import with_currency

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DATA = [key for key in OWN_COLUMNS if key not in ("id", "x", "y")]  # the name is the id


def waypoint_file(rows: list[Row], suffix: str) -> bytes:
    """Every row has its longitude and latitude."""
    import pyogrio.raw
    import shapely

    names = [row.get("id") or f"{row.get('type', 'target')} #{number}" for number, row in enumerate(rows, 1)]
    remarks = [_description(row) for row in rows]
    data = {key: [row.get(key) for row in rows] for key in _DATA if any(key in row for row in rows)}
    if suffix == ".kml":
        fields = {"Name": names, "Description": list(map(html.escape, remarks))}  # viewers show it as HTML
        options = {"driver": "KML", "layer": "plan"}
    else:
        # Most devices drop the extensions, and keep the comment.
        fields = {"name": names, "cmt": data.pop(ITEM, [None] * len(rows)), "desc": remarks}
        options = {"driver": "GPX", "layer": "waypoints", "GPX_USE_EXTENSIONS": "YES"}
    fields |= data
    points = shapely.points(np.reshape([(row["lon"], row["lat"]) for row in rows], (-1, 2)))
    columns = [np.array([_text(value) for value in values], dtype=object) for values in fields.values()]
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, f"plan{suffix}")
        pyogrio.raw.write(
            str(scratch),
            shapely.to_wkb(points),
            columns,
            list(fields),
            geometry_type="Point",
            crs="EPSG:4326",
            **options,
        )
        return scratch.read_bytes()


def _description(row: Row) -> str:
    item = row.get(ITEM, BUY)
    parts = [item.capitalize() + (f": {row['type']}" if "type" in row else "")]
    if item == BUY and "cost" in row:
        parts.append(f"cost {with_currency(format(row['cost'], 'f'), row.get('currency'))}")
    if "floor" in row:
        parts.append(f"floor {row['floor']}")
    if "z" in row:
        parts.append(f"height {row['z']}")
    return ", ".join(parts)


def _text(value: object) -> str | None:
    if value is None:
        return None
    return f"{value:f}" if isinstance(value, Decimal) else _NOT_XML.sub("\ufffd", str(value))
