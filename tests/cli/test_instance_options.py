import json
import os
import sys
from decimal import Decimal

import pytest

from pareto_wsn.cli.instance_options import instance_from
from tests.inputs import BASE, TYPE, refusal, saved
from tests.support import ORCHARD, run_command


@pytest.fixture
def files(tmp_path):
    return {
        "sites": saved(tmp_path, "posts.csv", "id,x,y,z,park\nA,1,2,3,north\nB,-4,5,6,south\nC,7,8,9,east\n"),
        "types": saved(tmp_path, "types.csv", "name,sensing,radio,cost\nprobe,30,60,10\n"),
    }


def test_options_describe_an_instance_and_each_note_prints_once(files, capsys):
    instance = instance_from(None, **files, sink=["0,0"], coverage=2, where=["park=north", "park=south"])
    assert (instance.name, [t.id for t in instance.targets], instance.coverage) == ("posts", ["A", "B"], 2)
    dropped, line, summary, types = capsys.readouterr().err.splitlines()
    assert types.startswith(f"read: {files['types']}: 1 of 1 rows; 'name' as name, 'sensing' as sensing")
    assert summary == f"read: {files['sites']}: 2 of 3 rows; 'id' as id, 'x' as x, 'y' as y"
    assert dropped.startswith("note: with no --targets, only the sites that --where keeps are covered")
    assert line.startswith("note: ")
    assert "the height column 'z' is ignored" in line


@pytest.mark.parametrize(
    ("text", "radio"), [("-4,5", None), ("(-4, 5)", None), ("site=B", None), ("y=5, X=-4, radio=9", 9)]
)
def test_the_sink_has_several_spellings(files, text, radio):
    sink = instance_from(None, **files, sink=[text]).sink
    assert (sink.x, sink.y, sink.radio) == (-4, 5, radio)


@pytest.mark.parametrize(
    ("path", "options", "message"),
    [
        (ORCHARD, {}, "--sites, --types: cannot go with an instance file"),
        (None, {}, "missing: --sink"),
        (None, {"sink": ["1,5,2,5"]}, "--sink: '1,5,2,5' is none of"),
        (None, {"sink": ["a,1"]}, "sink.x: 'a' is not a number"),
        (None, {"sink": ["0,0"], "where": ["north"]}, "is not COLUMN=VALUE"),
        (None, {"sink": ["0,0"], "step": ["5"]}, "--step: needs --targets"),
        (None, {"sink": ["0,0"], "crs": ["targets:EPSG:2249"]}, "needs --targets"),
        (None, {"sink": ["0,0"], "sheet": ["a", "b"]}, "--sheet: is given twice for the sites"),
        (None, {"sink": ["0,0"], "columns": ["x,y=B"]}, "is not ROLE=COLUMN"),
        (None, {"sink": ["0,0"], "columns": ["x=y", "a,b"]}, "either every name"),
        (None, {"sink": ["0,0"], "columns": ["cots=z"]}, "did you mean 'cost'?"),
        (None, {"sink": ["0,0"], "cover_share": "90"}, "--cover-share: '90' must be at most 1"),
        (None, {"sink": ["0,0"], "routes": 3}, "--routes: 3 must be 1 or 2"),
    ],
)
def test_bad_options_are_refused(files, path, options, message):
    assert message in refusal(instance_from, path, **files, **options)


def test_the_sink_may_repeat_or_be_a_table(files, tmp_path):
    repeated = instance_from(None, **files, sink=["site=A", "x=9,y=8,radio=50"]).sinks
    table = instance_from(None, **files, sinks=saved(tmp_path, "s.csv", "x,y,radio\n1,2,\n9,8,50\n")).sinks
    for sinks in repeated, table:
        assert [(sink.x, sink.y, sink.radio) for sink in sinks] == [(1, 2, None), (9, 8, 50)]


def test_a_gateway_needs_no_sink(files, tmp_path):
    types = saved(tmp_path, "kit.csv", "name,sensing,radio,cost,gateway\nhub,30,60,10,yes\n")
    assert instance_from(None, sites=files["sites"], types=types).all_sinks == ()


def test_requirements_override_the_file(tmp_path):
    path = saved(tmp_path, "a.json", json.dumps(BASE | {"max_hops": 3, "routes": 2}))
    instance = instance_from(path, cover_share="92.5%", max_hops="2")
    assert (instance.cover_share, instance.max_hops, instance.routes) == (Decimal("0.925"), 2, 2)
    assert instance_from(path, max_hops="none", routes=1).format == 1


def test_each_option_finds_its_table(tmp_path):
    instance = instance_from(
        None,
        sites=saved(tmp_path, "a.csv", "Имя;A;B;Mast\nЖ;1;2;5\n".encode("cp1251")),
        targets=saved(tmp_path, "b.csv", "A,B,Rank,kind\n3,4,7,well\n5,6,8,pond\n"),
        types=saved(tmp_path, "c.csv", 'name,sensing,"Reach, open air",Preis\nß,30,60,10\n'),
        sink=["0,0"],
        encoding=["cp1251"],
        where=["targets:kind=pond"],
        columns=["x=A, y=B,id=Имя", "radio=Reach, open air,cost=Preis,weight=Rank", "sites:cost=Mast"],
    )
    (site,), (target,), (kind,) = instance.sites, instance.targets, instance.types
    assert (site.id, site.x, site.cost, target.x, target.weight) == ("Ж", 1, 5, 5, 8)
    assert (kind.name, kind.radio, kind.cost) == ("ß", 60, 10)


@pytest.mark.parametrize(
    ("key", "content", "flag"),
    [
        ("sites", "a,b\n1,2\n", "--columns x=...,y=..."),
        ("targets", "Pole X,Tree X,y\n1,2,3\n", '--columns "targets:x=Pole X"'),
        ("sites", "1.5 2 3\n4 5 6\n", "--columns id,x,y"),
        ("types", "name,sensing,Radio (MHz),cost\na,1,868,1\n", "--columns types:radio=..."),
        ("types", 'name,sensing,radio,cost\na,1,1,"1,234"\n', "--decimal types:. or --decimal types:,"),
        ("sites", "lon,lat\n325000,4693000\n", "--crs EPSG:..."),
    ],
)
def test_a_message_names_the_option_that_mends_it(files, tmp_path, key, content, flag):
    assert flag in refusal(
        instance_from, None, **files | {key: saved(tmp_path, "a.csv", content)}, sink=["0,0"]
    )


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory the Linux way")
def test_a_field_a_million_wide_is_refused_under_a_memory_cap(tmp_path):
    import resource

    data = {"field": {"width": 10**6, "height": 10**6}, "sink": [0, 0], "types": [TYPE]}
    result = run_command(
        *("check", saved(tmp_path, "a.json", json.dumps(data)), saved(tmp_path, "plan.json", "[]")),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert result.returncode == 2
    assert result.stderr.startswith("error: ")
    assert "sites exceed the limit" in result.stderr
