import logging

import pytest

from pareto_wsn import make_instance
from pareto_wsn.problem.notes import InputNote
from tests.inputs import TYPE, refusal, saved

pytestmark = pytest.mark.filterwarnings("error")

TYPES = [TYPE, TYPE | {"name": "hub"}]


@pytest.fixture
def read(tmp_path):
    def read(content, key="sites", **options):
        parts = {"sites": [(0, 0)], "targets": [(0, 0)]}
        parts[key] = {"file": saved(tmp_path, "a.csv", content), **options}
        return getattr(make_instance(**parts, types=TYPES, sink=(0, 0)), key)

    return read


def test_a_sites_own_rules_come_from_the_columns_named(read):
    rows = "0;0;35,50 €;probe, hub;;10;G\n1;0;;none;hub;;2nd\n2;0;0;;no;0;-1\n"
    columns = {"cost": "Mast", "allow": "Takes", "installed": "Has", "z": "Up (ft)", "floor": "Level"}
    sites = read(f"x;y;{';'.join(columns.values())}\n{rows}", columns=columns)
    assert [(s.cost, s.allow, s.installed, s.z, s.floor, s.extra) for s in sites] == [
        (35.5, ("probe", "hub"), None, 3.048, 0, None),
        (None, (), "hub", None, 2, None),
        (0, None, None, 0, -1, None),
    ]


def test_a_targets_own_rules_come_from_the_columns_named(read):
    targets = read("x,y,w,must\n0,0,2.5,Yes\n1,0,,\n", "targets", columns={"weight": "w", "required": "must"})
    assert [(target.weight, target.required) for target in targets] == [(2.5, True), (None, None)]


@pytest.mark.parametrize(
    ("key", "name", "role"),
    [
        *(("sites", role, role) for role in ("cost", "allow", "installed", "z", "floor")),
        ("sites", "Mounting cost (EUR)", "cost"),
        ("targets", "Priority", "weight"),
        ("targets", "required", "required"),
    ],
)
def test_a_likely_column_is_pointed_out_but_changes_nothing(read, key, name, role):
    with pytest.warns(InputNote) as notes:
        (place,) = read(f"x,y,{name}\n0,0,1\n", key)
    assert f'columns = {{{role} = "{name}"}}' in str(notes[0].message)
    assert (getattr(place, role), place.extra) == (None, {name: "1"})


@pytest.mark.parametrize(
    ("role", "cell", "message"),
    [
        ("cost", "-5", "row 2: cost: -5 is negative"),
        ("floor", "1.5", "row 2: floor: 1.5 is not a whole number"),
        ("z", "$4", "must hold lengths"),
        ("allow", "prob", "prob"),
        ("installed", "yes", "yes"),
    ],
)
def test_a_bad_value_is_refused(read, role, cell, message):
    assert message in refusal(read, f"x,y,v\n0,0,{cell}\n", columns={role: "v"})


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("Coverage (%)", 3),
        ("Coverage %", 3),
        ("coverage", "3%"),
        ("coverage", 0.75),
        ("Coverage (m²)", 3),
        ("Coverage_m", 3),
    ],
)
def test_a_share_or_an_area_is_no_number_of_sensors(read, name, cell):
    with pytest.warns(InputNote, match="is not read as coverage: it is in"):
        assert read(f"x,y,{name}\n0,0,{cell}\n", "targets")[0].coverage is None


def test_a_column_can_be_declined(read):
    content = "id,x,y,coverage,weight\nA,0,0,good,3\n"
    assert 'give columns = {coverage = ""}' in refusal(read, content, "targets", columns={"weight": ""})
    (target,) = read(content, "targets", columns={"coverage": "", "weight": "", "id": ""})
    assert (target.id, target.coverage, target.weight, len(target.extra)) == (None, None, None, 3)


def test_rows_with_no_position_are_left_out_by_name_and_counted(read, caplog):
    content = "Tag,East,North,Zone\nK1,,,a b\nK2,1,2,A\u00a0 B\nK3,3,4,c\nK4,5,6,a\u202fb\u200b\n"
    with pytest.warns(InputNote, match=r"no position: row 2 \('K1'\)$"), caplog.at_level(logging.INFO):
        assert [site.id for site in read(content, where={"zone": "a b"})] == ["K2", "K4"]
    (line,) = caplog.messages
    assert line.endswith("a.csv: 2 of 4 rows; 'Tag' as id, 'East' as x, 'North' as y")


def test_a_header_may_take_two_rows(read):
    (target,) = read("ID,Position,,Coverage\n,X,Y,\nT,1,2,3\n", "targets")
    assert (target.id, target.x, target.y, target.coverage) == ("T", 1, 2, 3)


def test_a_title_of_two_cells_is_no_part_of_the_header(read):
    assert read("Survey,Latitude\nx,y,note\n1,2,ok\n")[0].extra == {"note": "ok"}


def test_a_column_is_named_without_the_unit_below_it(read):
    assert read("x,y,Mast\n-,-,$\n1,2,35\n", columns={"cost": "Mast"})[0].cost == 35


def test_a_plain_name_is_taken_before_a_qualified_one(read):
    assert read("X error,Offset X,x,y\n1,2,3,4\n")[0].x == 3
    with pytest.warns(InputNote, match="'x' is read as x; if it is not, give columns = .x = .Corrected X"):
        assert read("Corrected X,x,y\n2,3,4\n")[0].x == 3
    with pytest.warns(InputNote, match="'Base X' is read as x"):
        assert read("Base X,y\n2,4\n")[0].x == 2
