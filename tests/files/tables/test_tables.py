import io
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest

from pareto_wsn import make_instance
from pareto_wsn.problem import limits
from pareto_wsn.problem.notes import InputNote
from tests.inputs import TYPE, refusal, saved

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "id,x,y\n007,0,1.5\nPé,1234.5,-3\n"
EXPECTED = [("007", 0, 1.5), ("Pé", 1234.5, -3)]
CATALOGUE = [("short", 30, 60.5, Decimal("49.5"), None), ("long", 70, 110, Decimal(1349), 2)]


@pytest.fixture
def read(tmp_path):
    def read(content, name="posts.csv", **options):
        source = {"file": saved(tmp_path, name, content), **options}
        return make_instance(sites=source, types=[TYPE], sink={"x": 0, "y": 0})

    return read


@pytest.fixture
def read_types(tmp_path):
    def read_types(content, sites=((0, 0),)):
        instance = make_instance(sites=sites, types=saved(tmp_path, "types.csv", content), sink=(0, 0))
        return [(t.name, t.sensing, t.radio, t.cost, t.stock) for t in instance.types]

    return read_types


def found(instance):
    return [(site.id, site.x, site.y) for site in instance.sites]


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in sheet["A"]:
            cell.number_format = "000"
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", " ", "   ", ", ", "|")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",\n", "\n\n,,\n")),
        CLEAN.replace("é", "e\u0301"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=:\n" + CLEAN.replace(",", ":"),
        "Posts of the north field, 2024\nExported,12,03,2024\n\n" + CLEAN,
        "# surveyed in May\n" + CLEAN + "# the end\n",
        "```csv\n" + CLEAN + "```\n",
        CLEAN.replace("id,x,y", " ID ,X (m),Y [m]"),
        CLEAN.replace("id,x,y", "PoleID,x_location,Y-Coordinate"),
        CLEAN.replace("id,x,y", "Site name,Easting,NORTHING_M"),
        CLEAN.replace("id,x,y", "id,Pole X,Pole Y\n,m,m"),
        CLEAN.replace("id,x,y", "id,x,y,fee\n-,-,-,$"),
        CLEAN.replace("\nP", "\nid,x,y\nP"),
        "id X (m) Y (m)\n007 0 1.5\nPé 1234.5 -3;\n",
        "# id x y\n007 0 1.5\nPé 1234.5 -3\n",
        'y,x,id\n"1.5 m",+0,007\n\u22123,"1,234.5",Pé\n',
        "id;x;y\n007;0;15e-1\nPé;1\u00a0234,5;-3\n",
        "id;x;y\n007;0;1,500\nPé;1.234,5;-3\n",
        'id,x,y,\n007,0,1.5,"leans,\nbadly"\nPé,1234.5,-3,5" pipe\n',
    ],
)
def test_however_it_was_saved_a_table_reads_the_same(read, content):
    assert found(read(content)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.encode("cp1252"), "Windows-1252"),
        (CLEAN + "Total,1234.5,-1.5\n", "row 4: left out, as it is a total"),
        ("id,x,y,Pole height (m)\n007,0,1.5,4\nPé,1234.5,-3,5\n", "height column 'Pole height"),
        ("id,x,y,covrage\n007,0,1.5,2\nPé,1234.5,-3,2\n", "'covrage' is not read as coverage"),
        (CLEAN.replace("x,y", "x (ft),y (ft)"), "taken to be in feet too"),
        ("P0,5,5\n" + CLEAN, "above the header: row 1"),
    ],
)
def test_what_is_guessed_or_ignored_is_mentioned(read, content, words):
    with pytest.warns(InputNote, match=words):
        assert found(read(content)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('x,y\n0.5,0\n"1,234",0\n', "posts.csv, row 3: x: '1,234' is ambiguous: it could be 1234 or 1.234"),
        ("x;y\n0,5;0\n1.234;0\n", "'1.234' is ambiguous"),
        ("x,Easting,y\n1,2,3\n", "ambiguous which column is x: 'x', 'Easting'"),
        ("x,x,y\n1,2,3\n", "ambiguous which column is x"),
        ("x,y\n1 m,2 ft\n3,4\n", "mix feet and metres, so each needs its unit"),
        ("x,y\n1,5,2\n3,4\n", "row 2: has 3 cells, but the header has 2"),
        ("x,y,note\n1,234,5,\n3,4,ok\n", "row 2: has 4 cells"),
        ("id x y\n1 2 3\n2 3\n", "row 3: has 2 cells"),
        ('x,y,note\n1,2,"open\n3,4,b\n', "row 2: a quote is not closed"),
        ('x,y,note\n1,2,"open\n3,4,b"\n5,6,c\n', "row 2: a quote is not closed"),
        *[
            (f"x;y\n{cell};0\n", f"{cell!r} is not a number")
            for cell in "NaN 1.2.3 1,23,4 5² 1-2 #N/A".split()
        ],
        ("x,y\n1 2,0\n", "'1 2' is not a number"),
        ("x,y\n1e999,0\n", "limit"),
        ("x,y\n-,-\n1,2\n", "'-' is not a number"),
        ("x,y,coverage\n1,2,-1\n", "row 2: coverage: -1 is negative"),
        ("a,b\n1,2\n", "no column is x or y, nor lon or lat; its columns are 'a', 'b'"),
        ("1.5 2 3\n4 5 6\n", "has no header"),
        ("x,y\n", "has no rows of data"),
        ("", "the file is empty"),
        ("Dear colleague\n", "holds no table"),
        (bytes(range(256)), "is not a text file"),
        (b"PK\x03\x04 and no more", "is damaged"),
        (b"\xd0\xcf\x11\xe0", "save it as CSV"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_refused(read, content, message):
    assert message in refusal(read, content)


def test_every_bad_row_is_named_once(read):
    faults = refusal(read, "x,y\n?,1\n\n2,2\n3,\n").split("\n")
    assert [fault.partition("posts.csv, ")[2] for fault in faults] == [
        "row 2: x: '?' is not a number",
        "row 5: y: is empty",
    ]


def test_a_file_without_a_header_is_guessed_or_told(read):
    with pytest.warns(InputNote, match="taken as id, x, y"):
        assert found(read(" 0  0.00 0.00 \n 1  0.01 2.15;\n", "a.dat")) == [("0", 0, 0), ("1", 0.01, 2.15)]
    assert found(read("1.5,0,007\n-3,1234.5,Pé\n", columns=["y", "x", "id"])) == EXPECTED
    assert "row 1: y: '1.5?'" in refusal(read, "1.5?,0\n-3,1\n", columns=["y", "x"])


def test_options_settle_what_is_ambiguous(read):
    assert found(read("a,x,b,tag\n1,2,3,P\n", columns={"x": "A", "y": "b"})) == [("P", 1, 3)]
    assert found(read("x;y\n1,234;0\n", decimal=",")) == [(None, 1.234, 0)]
    assert found(read("x;y\n1,234;0\n", decimal=".")) == [(None, 1234, 0)]
    assert found(read("id,x,y\nЖ,1,2\n".encode("cp1251"), encoding="cp1251")) == [("Ж", 1, 2)]
    for encoding in ("hex", "\0"):
        assert "is not a known encoding" in refusal(read, CLEAN, encoding=encoding)
    assert "wher: unknown key; did you mean 'where'?" in refusal(read, CLEAN, wher={})


def test_other_columns_and_coverage_come_through(read):
    instance = read("id,x,y,owner,coverage\nA,0,0,=1+1,2\nA,1,1,,\n")
    assert [site.extra for site in instance.sites] == [{"owner": "=1+1", "coverage": "2"}, None]
    assert instance.demands().tolist() == [2, 1]


def test_rows_are_filtered_before_they_are_judged(read):
    content = "id,x,y,Park Name,zone\nA,0,0,North Green,1.0\nB,?,1,Quay,1\nC,2,2,north green,2\n"
    assert [s.id for s in read(content, where={"park_name": "NORTH GREEN"}).sites] == ["A", "C"]
    assert [s.id for s in read(content, where={"id": ["A", "C"], "zone": 1}).sites] == ["A"]
    assert "did you mean 'Quay'?" in refusal(read, content, where={"Park Name": "Qay"})
    assert "did you mean 'zone'?" in refusal(read, content, where={"zome": 1})


def test_a_workbook_is_searched_for_its_table(read):
    rows = [["Posts"], [], ["ID", "X", "Y"], [7, 0, "1,5"], ["Pé", 1234.5, -3]]
    other = [["x", "y"], [9, 9]]
    assert found(read(workbook(notes=[["Read me"]], survey=rows), "a.xlsx")) == EXPECTED
    assert found(read(workbook(old=other, new=rows), "a.xlsx", sheet="new")) == EXPECTED
    assert "ambiguous which sheet" in refusal(read, workbook(old=other, new=rows), "a.xlsx")
    assert "sheet 'a', row 2: x: true is not" in refusal(read, workbook(a=[["x", "y"], [True, 1]]), "a.xlsx")


def test_one_workbook_can_hold_everything(tmp_path):
    sheets = {"Targets": [["x", "y"], [1, 2]], "Sites": [["x", "y"], [3, 4]]}
    path = saved(tmp_path, "all.xlsx", workbook(**sheets, kit=[list(TYPE), list(TYPE.values())]))
    instance = make_instance(sites=path, targets=path, types=path, sink=(0, 0))
    assert instance == make_instance(sites=[(3, 4)], targets=[(1, 2)], types=[TYPE], sink=(0, 0))


def test_frames_read_like_files():
    dates = pd.to_datetime(["2020-01-02", None])
    sites = pd.DataFrame({"id": ["007", "Pé"], "X (m)": [0, 1234.5], "y": [1.5, -3], "built": dates})
    types = pd.DataFrame([TYPE | {"stock": None}, TYPE | {"name": "b", "stock": 3, "cost": 0.1}])
    instance = make_instance(sites=sites.set_index("id"), types=types, sink=(0, 0))
    assert found(instance) == EXPECTED
    assert [site.extra for site in instance.sites] == [{"built": "2020-01-02T00:00:00"}, None]
    assert [(kind.cost, kind.stock) for kind in instance.types] == [(10, None), (Decimal("0.1"), 3)]
    holed = sites.assign(y=[1, float("nan")])
    assert "the frame, row 2: y: is empty" in refusal(make_instance, sites=holed, types=types, sink=(0, 0))


@pytest.mark.parametrize(
    "content",
    [
        "name,sensing,radio,cost,stock\nshort,30,60.5,49.5,\nlong,70,110,1349,2\n",
        "Type,SensingRange,Radio range (m),Unit price,In stock\n"
        'short,30,60.5,$49.50,\nlong,70,110,"$1,349",2.0\n',
        "Model;Sensing;Radio;Cost (EUR);Qty\nshort;30 m;60,5 m;49,50 €;unlimited\nlong;70;110;1.349,00 €;2\n",
    ],
)
def test_types_read_the_same_however_they_were_typed(read_types, content):
    assert read_types(content) == CATALOGUE


@pytest.mark.parametrize(
    ("rows", "messages"),
    [
        (
            "a,1,1,-5\na,?,-1,5\n",
            ["row 2: cost: -5 is neg", "sensing: '?'", "radio: -1", "repeated from row 2"],
        ),
        ("a,1,1,$5\nb,1,1,€5\n", ["use one currency"]),
        ('a,1,1,"1,234"\n', ["ambiguous"]),
        ("a,1 ft,1 m,5\nb,1,1 m,5\n", ["the sensing range of 'b' has no unit"]),
    ],
)
def test_bad_types_are_refused(read_types, rows, messages):
    message = refusal(read_types, "name,sensing,radio,cost\n" + rows)
    assert [part for part in messages if part not in message] == []


def test_a_misspelt_column_of_types_is_pointed_out(read_types):
    assert "is 'sensng' misspelt?" in refusal(read_types, "name,sensng,radio,cost\na,1,1,1\n")
    with pytest.warns(InputNote, match="rename 'stok' to 'stock'"):
        read_types("name,sensing,radio,cost,stok\na,1,1,1,1\n")


@pytest.mark.parametrize("limit", ["FILE_BYTES", "ROWS", "CELLS"])
def test_a_table_past_a_limit_is_refused(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    assert "exceed the limit of 2" in refusal(read, CLEAN)
