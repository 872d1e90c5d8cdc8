import io
import zipfile

import openpyxl
import pytest

from pareto_wsn import make_instance
from pareto_wsn.problem.notes import InputNote
from tests.inputs import TYPE, refusal, saved

pytestmark = pytest.mark.filterwarnings("error")

POSTS = [["id", "x", "y", "Zone"], ["A", 0, 0, "Green"], ["B", 5, 0], ["C", 9, 0, "Quay"]]


@pytest.fixture
def book(tmp_path):
    def book(rows, merged=(), hidden=(), percent=(), edit=(b"", b""), **options):
        workbook, content, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
        sheet = workbook.active
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
        for number in hidden:
            sheet.row_dimensions[number].hidden = True
        for cell in percent:
            sheet[cell].number_format = "0%"
        workbook.save(content)
        with zipfile.ZipFile(content) as old, zipfile.ZipFile(edited, "w") as new:
            for name in old.namelist():
                new.writestr(name, old.read(name).replace(b"<v />", b"<v></v>").replace(*edit))
        return {"file": saved(tmp_path, "a.xlsx", edited.getvalue()), **options}

    return book


def make(**parts):
    return make_instance(**{"sites": [(0, 0)], "types": [TYPE], "sink": (0, 0)} | parts)


def ids(sites):
    return "".join(site.id for site in make(sites=sites).sites)


def test_a_merged_cell_counts_for_all_that_it_spans(book):
    with pytest.warns(InputNote, match="a merged cell counts for each cell that it spans: D2:D3"):
        assert ids(book(POSTS, ["D2:D3"], where={"Zone": "Green"})) == "AB"
    with pytest.warns(InputNote, match="B2:C2"):
        (kind,) = make(types=book([list(TYPE), ["a", 40, None, 9]], ["B2:C2"])).types
    assert (kind.sensing, kind.radio) == (40, 40)


def test_a_merged_range_of_any_size_adds_no_rows(book):
    with pytest.warns(InputNote, match="merged"):
        assert ids(book(POSTS[:3], ["D2:D3"], edit=(b"D2:D3", b"D2:XFD1048576"))) == "AB"


def test_merged_titles_and_headers_need_no_note(book):
    rows = [["Survey"], ["ID", "Position", None, "Coverage"], [None, "X", "Y"], ["T", 1, 2, 3]]
    (target,) = make(targets=book(rows, ["A1:D1", "A2:A3", "B2:C2", "D2:D3"])).targets
    assert (target.id, target.x, target.y, target.coverage) == ("T", 1, 2, 3)


def test_hidden_rows_are_read_with_a_note_or_as_told(book):
    with pytest.warns(InputNote, match="hidden or filtered out are read too: row 3;"):
        assert ids(book(POSTS, hidden=[3])) == "ABC"
    assert ids(book(POSTS, hidden=[3], hidden_rows="read")) == "ABC"
    assert ids(book(POSTS, hidden=[3], hidden_rows="skip")) == "AC"
    assert ids(book(POSTS, hidden=[3], where={"Zone": "Quay"})) == "C"
    assert "every row of data is hidden" in refusal(ids, book(POSTS, hidden=[2, 3, 4], hidden_rows="skip"))


@pytest.mark.parametrize("saved_value", [b"<v></v>", b"", b"<v>0</v>"])
def test_a_formula_with_no_saved_value_is_not_an_empty_cell(book, saved_value):
    types = book([[*TYPE, "stock"], [*TYPE.values(), "=5-3"]], edit=(b"<v></v>", saved_value))
    assert "row 2: stock: the formula '=5-3' has no saved value" in refusal(make, types=types)


def test_a_formula_gives_its_saved_value(book):
    types = book([[*TYPE, "stock"], [*TYPE.values(), "=5-3"]], edit=(b"<v></v>", b"<v>2</v>"))
    assert make(types=types).types[0].stock == 2


def test_formulas_with_no_value_are_never_passed_over(book):
    assert "row 2: id: the formula" in refusal(ids, book([POSTS[0], ["=ROW()", 0, 0]]))
    assert "row 2: x: the formula" in refusal(ids, book([POSTS[0], ["A", "=1+1", "=2+2"]]))
    rows = [*POSTS, ["D", 1, 1, "=D2"]]
    assert "row 5: Zone: the formula" in refusal(ids, book(rows, where={"Zone": "Green"}))
    with pytest.warns(InputNote, match="left empty in 'Zone'"):
        assert make(sites=book(rows)).sites[3].extra is None


def test_a_coverage_shown_as_a_percentage_is_no_number_of_sensors(book):
    with pytest.warns(InputNote, match="it is in %"):
        instance = make(targets=book([["x", "y", "Coverage"], [0, 0, 0], [1, 1, 1]], percent=["C2", "C3"]))
    assert instance.demands().tolist() == [1, 1]
