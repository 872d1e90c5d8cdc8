"""Whatever a table holds, it gives an instance or an InputError. FUZZ_SEEDS=100000 looks for longer."""

import io
import math
import os
import random

import openpyxl
import pandas as pd
import pytest

from pareto_wsn import Instance, make_instance
from pareto_wsn.errors import InputError
from pareto_wsn.files.tables.coordinate_cells import read_angle
from pareto_wsn.files.tables.numbers import Notation
from tests.inputs import TYPE, saved

pytestmark = pytest.mark.filterwarnings("error", "ignore::pareto_wsn.problem.notes.InputNote")

SEEDS = range(int(os.environ.get("FUZZ_SEEDS", 150)))
SITES = [
    "id|x (m)|y (m)|v/A|0|1.5|1/B|20|3|2/C|4|4|",
    "id|Lon (W)|lat|coverage/A|71.06|42.36|1/B|71.061|42°21'36\"N|2",
    "id|lat|min|sec|NS|lon deg|lon min|v/A|42|21|36|N|-71|3.6|1/B|42|21|37|N|-71|3.6|0",
    "id|Easting|Northing|UTM zone|v/A|728000|5209000|32N|probe/B|272000|5209000|33N|",
    "id|wkt|v/A|POINT (-71.06 42.36)|3/B|SRID=4326;POINT (-71.06 42.361)|4",
    "id|lat, lon|v/A|42.36, -71.06|3 ft/B|42.36N 71.061W|4 m",
    "ID|Position (ft)||v/|X|Y|/A|771000|2956000|yes/B|771050|2956000|no",
]
TYPES = "name|sensing (ft)|radio|cost|stock|relays|gateway/a|30|60 m|$5|2|no|/b||1 km|$1,200||yes|x"
PIECES = [
    *"0 -0 1 60 361 1e999999 1e-999999 9e307 1,234 1.234".split(),
    *". , ; - + ° ' \" ( ) [ ] % $ € = # | / : ² ½ ٣ ß İ".split(),
    *"N S E W m km ft MHz deg min sec x y lat lon id zone wkt radio range total POINT nan inf none".split(),
    *[" ", "\t", "\n", "\0", "\u00a0", "\u2212", "\u200b", "9" * 400, "SRID=99;", "32N", "60S", "(m)"],
]
ROLES = "z floor cost allow installed weight required coverage zone wkt lat_lon x_y x lon lat id".split()
SYSTEMS = "EPSG:2249 2180 32632 4326 4807 3857 3031 4978 7405 ESRI:54009 x".split()
VALUES = [None, True, 0, -1, 0.5, 1e308, 10**400, math.nan, math.inf, pd.Timestamp(0), [1, 2], {"a": 1}, b"x"]


def junk(rng):
    return "".join(rng.choices(PIECES, k=rng.randint(0, 3)))


def damaged(rng, table):
    rows = [row.split("|") for row in table.split("/")]
    for _ in range(rng.randint(0, 3)):
        row = rng.choice(rows)
        at = rng.randrange(len(row))
        cut = rng.randint(0, len(row[at]))
        match rng.randrange(6):
            case 0:
                rows.insert(rng.randint(0, len(rows)), [junk(rng) for _ in range(rng.randint(1, len(row)))])
            case 1:
                row.insert(at, junk(rng))
            case 2:
                row[at] = junk(rng)
            case 3:
                row[at] = rng.choice(rng.choice(rows))
            case _:
                row[at] = row[at][:cut] + junk(rng) + row[at][cut + rng.randint(0, 2) :]
    return rows


def stored(rng, rows, folder, name):
    kind = rng.random()
    if kind < 0.2:
        width = max(map(len, rows))
        header, *body = (row + [None] * (width - len(row)) for row in rows)
        rng.choice(body)[rng.randrange(width)] = rng.choice(VALUES)
        return pd.DataFrame(body, columns=header, dtype=object)
    if kind < 0.25:
        book, content = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append([cell.replace("\0", "") for cell in row])
        book.active.merge_cells(rng.choice(["A1:B1", "A1:A2", "B2:C3", "D2:D3"]))
        book.save(content)
        return saved(folder, f"{name}.xlsx", content.getvalue())
    separator = rng.choice(",;;\t\t ")
    return saved(folder, f"{name}.csv", "\n".join(map(separator.join, rows)))


def test_any_table_gives_an_instance_or_an_input_error(tmp_path):
    accepted = 0
    for seed in SEEDS:
        rng = random.Random(seed)
        rows = damaged(rng, rng.choice(SITES))
        sites, types = {"file": stored(rng, rows, tmp_path, "sites")}, [TYPE]
        if rng.random() < 0.3:
            sites["columns"] = {rng.choice(ROLES): rng.choice(["v", "v", *rows[0]])}
        if rng.random() < 0.25:
            sites["crs"] = rng.choice(SYSTEMS)
        if rng.random() < 0.1:
            sites["where"] = {"id": ["A", rng.choice([junk(rng), *VALUES])]}
        if rng.random() < 0.3:
            types = stored(rng, damaged(rng, TYPES), tmp_path, "types")
        sink = rng.choice([{"site": "A"}, {"site": "A"}, (0, 0), {"lon": -71.06, "lat": 42.36}])
        try:
            instance = make_instance(sites=sites, types=types, sink=sink)
        except InputError:
            continue
        except Exception as error:
            raise AssertionError(f"seed {seed}") from error
        accepted += 1
        assert Instance.from_dict(instance.to_dict()) == instance, seed
    assert accepted > len(SEEDS) / 10


def test_any_cell_gives_a_finite_number_or_says_why_not():
    for seed in range(10 * len(SEEDS)):
        rng = random.Random(seed)
        cell = junk(rng) + junk(rng)
        for read in Notation.of([junk(rng)]).read, lambda cell: read_angle(cell, "lon", "W"):
            try:
                assert read(cell)[0].is_finite(), cell
            except ValueError as error:
                assert type(error) is ValueError, cell


def test_an_angle_reads_back_from_any_of_its_notations():
    shapes = [
        "{h}{d}°{m}'{s}\"",
        "{d}° {m}\u2032 {s}\u2033 {h}",
        "{n}{d}:{m:02}:{s}",
        "{d} {m} {s} {h}",
        "{n}{d}d{m}m{s}s",
    ]
    for seed in SEEDS:
        rng = random.Random(seed)
        d, m, s, south = rng.randrange(90), rng.randrange(60), rng.randrange(60_000) / 1000, seed % 2
        cell = rng.choice(shapes).format(d=d, m=m, s=s, h="NS"[south], n="-" * south)
        value, _ = read_angle(cell.replace(".", rng.choice(".,")), "lat")
        assert float(value) == pytest.approx((d + m / 60 + s / 3600) * (-1) ** south, abs=1e-11), cell
