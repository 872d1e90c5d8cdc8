import json
import random
import subprocess
import sys
import warnings
from decimal import Decimal

import pandas as pd
import pytest

from pareto_wsn import InputError, Instance, make_instance, read_front, read_instance
from pareto_wsn.files.atomic_writing import write_json
from pareto_wsn.problem.notes import InputNote
from tests.described import described_instance
from tests.inputs import BASE, TYPE, refusal, saved
from tests.support import ORCHARD, ROOT, enumerated_front, pairs, random_instance

SAMPLES = ROOT / "tests" / "samples"
TEXT = json.dumps(BASE)


def test_the_stored_sample_opens():
    instance = read_instance(SAMPLES / "instance-1.toml")
    assert [site.id for site in instance.sites] == ["01", "02", "03"]
    assert (instance.types[0].cost, instance.sink.lon, instance.demands().sum()) == (Decimal("39.5"), 8.54, 3)


def test_the_stored_sample_with_no_positions_opens():
    instance = read_instance(SAMPLES / "measured-2.toml")
    # A and C hear each other too poorly, so C needs B.
    assert (instance.has_positions, pairs(enumerated_front(instance))) == (False, [(2, 40)])


@pytest.mark.parametrize("seed", range(15))
def test_every_key_survives_being_put_together_from_parts(seed):
    instance = described_instance(seed, requirements=True)
    keys = {key: value for key, value in instance.to_dict().items() if key != "format"}
    types = pd.DataFrame([dict(kind) for kind in instance.types])
    with warnings.catch_warnings(action="ignore"):
        assert make_instance(**keys | {"types": types}) == instance


def test_keywords_replace_the_keys_of_a_file():
    sinks = [{"site": "01"}, {"site": "02"}]
    instance = read_instance(SAMPLES / "instance-1.toml", sinks=sinks, max_hops=2, routes=None)
    assert (instance.format, len(instance.all_sinks), instance.max_hops) == (2, 2, 2)


def test_what_only_a_site_can_have_is_not_copied_to_the_targets():
    sites = [{"x": 0, "y": 0, "z": 2, "cost": 5, "allow": ["probe"]}]
    assert make_instance(sites=sites, types=[TYPE], sink=(0, 0)).targets[0].to_dict() == {
        "x": 0,
        "y": 0,
        "z": 2,
    }
    assert "unknown type 'probe'" in refusal(
        make_instance, sites=sites, types=[TYPE | {"name": "a"}], sink=(0, 0)
    )


def test_a_sensing_range_of_zero_is_pointed_out(tmp_path):
    path = saved(tmp_path, "a.json", json.dumps(BASE | {"types": [TYPE | {"sensing": 0}]}))
    with pytest.warns(InputNote, match="'probe' still covers a target on its own site"):
        assert read_instance(path).types[0].sensing == 0


def test_json_and_toml_agree_whatever_the_name_or_encoding(tmp_path):
    instance = read_instance(ORCHARD)
    write_json(tmp_path / "a.json", instance.to_dict() | {"format": 1})
    text = (tmp_path / "a.json").read_text()
    for name, content in [("b.JSON", text.encode("utf-16")), ("c", text), ("d.txt", ORCHARD.read_bytes())]:
        assert read_instance(saved(tmp_path, name, content)) == instance


def test_files_are_found_beside_the_instance(tmp_path):
    (tmp_path / "data").mkdir()
    saved(tmp_path, "data/posts.csv", "x,y\n0,0\n10,0\n")
    path = saved(tmp_path, "a.json", json.dumps(BASE | {"sites": "data\\posts.csv"}))
    assert read_instance(path) == Instance.from_dict(BASE)


def test_a_cost_keeps_more_digits_than_a_float_holds(tmp_path):
    path = saved(tmp_path, "a.json", TEXT.replace('"cost": 10', '"cost": 0.10000000000000000001'))
    assert read_instance(path).types[0].cost == Decimal("0.10000000000000000001")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.json", TEXT[:-20], "truncated"),
        ("a.json", TEXT.replace("10}", "10,}"), "remove the comma"),
        (
            "a.json",
            TEXT.replace('"cost": 10', '"cost": 10, "cost": 12'),
            "'cost' is repeated, with 10 and 12",
        ),
        ("a.json", TEXT.replace("60", "NaN"), "radio ('probe'): nan is not a finite number"),
        ("a.json", TEXT.replace("60", "9" * 5000), "limit"),
        ("a.json", TEXT.replace("60", "1e99999999999999999999"), "limit"),
        ("a.json", "[" * 100_000, "limit"),
        ("a.json", "[" * 40 + "]" * 40, "limit"),
        ("a.json", "[1]", "is not an instance"),
        ("a.json", '{"format": 3, "other": 1}', "format: 3 is newer"),
        ("a.json", '{"points": [], "instance": {}}', "is a front, not an instance"),
        ("a.json", json.dumps(BASE | {"sites": 3}), "sites: 3 is neither a list nor the name of a file"),
        ("a.json", json.dumps(BASE | {"sites": "posts.csv"}), "posts.csv: no such file"),
        ("a.json", json.dumps(BASE | {"sites": "."}), "is a folder"),
        ("a.json", json.dumps(BASE | {"types": TYPE}), "types: must be a list"),
        ("a.toml", "name = orchard\n", "line 1"),
        ("a.toml", "a = " + "[" * 10_000, "limit"),
        ("a.csv", "x,y\n1,2\n", "is a table"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file_is_named_with_its_fault(tmp_path, name, content, message):
    found = refusal(read_instance, saved(tmp_path, name, content))
    assert found.startswith(str(tmp_path / name))
    assert message in found


def test_a_misspelt_file_name_gets_a_suggestion(tmp_path):
    saved(tmp_path, "orchard.json", TEXT)
    assert "no such file; did you mean 'orchard.json'?" in refusal(read_instance, tmp_path / "orchad.json")


def test_faults_in_several_files_come_at_once(tmp_path):
    saved(tmp_path, "posts.csv", "x,y\n?,0\n")
    data = {"sites": "posts.csv", "targets": "lost.csv", "types": [TYPE | {"cost": -1}], "sink": {"x": 0}}
    faults = refusal(read_instance, saved(tmp_path, "a.json", json.dumps(data | {"covrage": 1}))).split("\n")
    expected = ["sink.y: is missing", "row 2: x", "lost.csv: no such file", "-1 is negative", "'coverage'?"]
    assert [part in fault for part, fault in zip(expected, faults, strict=True)] == [True] * 5


def test_plain_files_need_no_heavy_library():
    script = (
        f"import sys, pareto_wsn as w; w.read_instance({str(ORCHARD)!r}); "
        f"w.read_front({str(SAMPLES / 'front-1.json')!r}); "
        "print(sys.modules.keys() & {'pandas', 'pyproj', 'shapely', 'openpyxl'})"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


@pytest.mark.filterwarnings("ignore:.*look like map coordinates")
@pytest.mark.parametrize("seed", range(12))
def test_shuffling_shifting_mirroring_and_scaling_keep_the_front(tmp_path, seed):
    instance, draw = random_instance(seed, sites=4, targets=2, side=3), random.Random(seed)
    data, factor = instance.to_dict(), Decimal(draw.choice(["1e-6", "1e6", "0.7"]))

    def moved(point):
        return point | {"x": 325_000.1 - point["x"], "y": 4_693_000.7 + point["y"]}

    def table(name, rows):
        header = sorted({key for row in rows for key in row})
        lines = [header, *([row.get(key, "") for key in header] for row in draw.sample(rows, len(rows)))]
        return saved(tmp_path, name, "\n".join(",".join(map(str, line)) for line in lines)).name

    files = {key: table(f"{key}.csv", list(map(moved, data[key]))) for key in ("sites", "targets")}
    types = table("types.csv", [kind | {"cost": kind["cost"] * factor} for kind in data["types"]])
    path = saved(tmp_path, "a.json", json.dumps(files | {"types": types, "sink": moved(data["sink"])}))
    expected = [(count, cost * factor) for count, cost in pairs(enumerated_front(instance))]
    assert pairs(enumerated_front(read_instance(path))) == expected


def damaged(content, draw):
    at = draw.randrange(len(content))
    insert = draw.choice([b"", b"", b'"', b",", b"\n", b"-", b"\0", b"\xff", b"e999", b"[", b"null", b"9"])
    return content[:at] + insert + content[at + draw.choice([0, 1, 1, 5, 40, len(content)]) :]


@pytest.mark.parametrize("name", ["instance-1.toml", "posts.csv", "garden.geojson", "front-1.json"])
def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path, name):
    for other in ("instance-1.toml", "posts.csv", "garden.geojson"):
        saved(tmp_path, other, (SAMPLES / other).read_bytes())
    read, entry = (read_front, name) if name.startswith("front") else (read_instance, "instance-1.toml")
    draw, refused = random.Random(name), 0
    for _ in range(100):
        saved(tmp_path, name, damaged((SAMPLES / name).read_bytes(), draw))
        try:
            with warnings.catch_warnings(action="ignore"):
                read(tmp_path / entry)
        except InputError as error:
            assert all(fault.startswith(str(tmp_path / entry)) for fault in error.faults)
            refused += 1
    assert refused > 25
