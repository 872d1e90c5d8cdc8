from decimal import Decimal

import pytest

from pareto_wsn.errors import InputError
from pareto_wsn.files.atomic_writing import write_json
from pareto_wsn.files.json_toml import read_record
from pareto_wsn.problem.generator import generate
from pareto_wsn.problem.instance import Instance
from pareto_wsn.study.cases import cases_of, sources_of
from pareto_wsn.study.definition import Study
from pareto_wsn.study.running import run_study
from pareto_wsn.study.sweeps import read_sweep, varied
from tests.study.support import ROW, write_study
from tests.support import ROOT


def sources(path):
    return {source.name: source for source in sources_of(read_record(path, Study), path.parent)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("engine = 'auto'", "engine: unknown key; did you mean 'engines'"),
        ("engines = ['cplex']", "'cplex' must be"),
        ("engines = []", "engines: the list is empty"),
        ("time_limits = [10, 0]", r"time_limits\[1\]: 0 must be more than 0"),
        ("time_limits = [nan]", "not a finite number"),
        ("cores = 0", "cores: 0 must be at least 1"),
        ("cores = true", "cores: true is not a number"),
        ("format = 2", "newer"),
        ("[nsga2]\nseeds = 0", "seeds: 0 must be a count from 1"),
        ("[nsga2]\nseeds = '2'", "seeds: '2' must be a count"),
        ("[nsga2]\nvariants = ['fast']", "'fast' must be"),
        ("[[generate]]\nsides = 5\ntypes = 6", "6 must be at most 5"),
        ("[[generate]]\nsides = 1000000\ntypes = 2", "1000000 must be less than"),
        ("[[generate]]\nsides = 5\ntypes = 2\n[[generate]]\nsides = [4, 5]\ntypes = 2", "two instances have"),
        ("[sweep]\ncolour = [1]", "colour: cannot be swept"),
        ("[sweep]\ncoverage = [0]", "coverage: 0 is less than 1"),
        ("[sweep]\ncover_share = [0]", "cover_share: 0 must be more than 0"),
        ("[sweep]\ncover_share = [95]", "cover_share: 95 is more than 1"),
        ("[sweep]\nroutes = [3]", "routes: 3 is more than 2"),
        ("[sweep]\nroutes = ['none']", "'none' is not a number"),
        ("[sweep]\nmax_hops = [inf]", 'for no limit, say "none"'),
        ("[sweep]\ntypes.far.relays = [1]", "1 is neither true nor false"),
        ("[sweep]\ncoverage = [1.5]", "1.5 is not a whole number"),
        ("[sweep]\ntypes.far.cost = ['dear']", "'dear' is not a number"),
        ("[sweep]\ntypes.far.cost = [inf]", "inf is not a number"),
        ("[sweep]\ntypes.far.cost = [1e400]", "limit"),
        ("[sweep]\ntypes.fra.cost = [1]", "no instance has this type; they have 'far', 'near'"),
        (
            "[sweep]\n" + "\n".join(f"scale.{k} = {list(range(101))}" for k in ("cost", "radio", "sensing")),
            "limit",
        ),
        ("cores = ", "not valid TOML"),
    ],
)
def test_a_bad_study_file_is_refused_before_any_work(tmp_path, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        run_study(write_study(tmp_path, text), tmp_path / "out")
    assert all("study.toml" in fault for fault in refusal.value.faults)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("instances", "message"), [("", "nothing to solve"), ('"x*.json"', "no file matches")]
)
def test_a_study_needs_instances(tmp_path, instances, message):
    with pytest.raises(InputError, match=message):
        run_study(write_study(tmp_path, "cores = 1", instances), tmp_path / "out")


def test_a_pattern_that_selects_nothing_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"no instance's name matches 'f10-\*'"):
        run_study(write_study(tmp_path), tmp_path / "out", only=["row", "f10-*"])


def test_files_are_listed_once_and_named_apart(tmp_path):
    for name in ("a/park.json", "b/park.json", "b/pond [1].json"):
        write_json(tmp_path / name, ROW)
    path = write_study(tmp_path, instances='"b/pond [1].json", "*/*.json", "./a/park.json"')
    assert list(sources(path)) == ["pond [1]", "a/park.json", "b/park.json"]


def test_generated_instances_are_those_of_the_generator(tmp_path):
    found = sources(write_study(tmp_path, "[[generate]]\nsides = [3, 4]\ntypes = 2\nseeds = [7, 8]", ""))
    expected = [generate(side, 2, seed) for side in (3, 4) for seed in (7, 8)]
    assert {name: source.load() for name, source in found.items()} == {i.name: i for i in expected}


def test_the_papers_study_has_five_draws_for_each_side_and_number_of_types():
    found = sources(ROOT / "studies" / "paper.toml")
    names = [f"f{side}-k{k}-s{s}" for side in (10, 12, 14, 20) for k in (2, 3, 4, 5) for s in range(1, 6)]
    assert list(found) == names
    assert all(len(found[name].load().types) == int(name[5]) for name in names[:20])
    types = found["f12-k2-s1"].load().types
    assert [(t.sensing, t.radio, t.cost, t.stock) for t in types] == [(3, 4.89, 9, 100), (6, 9.78, 36, 100)]


def test_swept_values_are_exact_and_scales_apply_last():
    table = {"scale": {"cost": 0.1, "radio": 1.1}, "types": {"far": {"cost": 3, "stock": 1}}, "sink.radio": 4}
    values = {key: value for key, (value,) in read_sweep(table | {"coverage": [2, 2.0]}).items()}
    instance = varied(Instance.from_dict(ROW), values)
    assert [(t.cost, t.radio, t.stock) for t in instance.types] == [
        (Decimal("0.2"), 2.2, None),
        (Decimal("0.3"), 2.2, 1),
    ]
    assert (instance.coverage, instance.sink.radio) == (2, 4)


def swept(data, table):
    return varied(Instance.from_dict(data), {key: value for key, (value,) in read_sweep(table).items()})


def test_the_rules_of_a_site_and_the_requirements_can_be_swept():
    site = {key: value for key, value in ROW.items() if key != "sink"} | {
        "sinks": [{"x": 0, "y": 0}, {"x": 4, "y": 0, "radio": 9}],
        "sites": [{"x": 1, "y": 0, "cost": 3}, {"x": 3, "y": 0}],
        "types": [ROW["types"][0] | {"stock": 1}, {"name": "relay", "radio": 2, "cost": 1}],
        "walls": [{"line": [[2, -1], [2, 1]], "loss": 3.4}],
        "max_hops": 2,
    }
    keys = {
        "cover_share": Decimal("0.7"),
        "routes": 2,
        "wall_thickness": 1,
        "path_loss_exponent": 3,
        "floor_loss": 9,
    }
    near = {"stock": "none", "relays": False, "gateway": True}
    table = keys | {"max_hops": "none", "sink.radio": 1, "walls.opaque": False, "types": {"near": near}}
    instance = swept(site, table | {"scale": {"wall_loss": 2, "site_cost": 0.1, "sensing": 2}})
    assert {key: getattr(instance, key) for key in keys} == keys
    assert (instance.max_hops, [sink.radio for sink in instance.sinks]) == (None, [1, 1])
    assert [(wall.loss, wall.opaque) for wall in instance.walls] == [(6.8, False)]
    assert [site.cost for site in instance.sites] == [Decimal("0.3"), None]
    kinds = [(kind.sensing, kind.stock, kind.relays, kind.gateway) for kind in instance.types]
    assert kinds == [(2, None, False, True), (None, None, True, False)]
    assert swept(site, {"walls.loss": 1}).walls[0].loss == 1
    assert {site.cost for site in swept(generate(2, 1).to_dict(), {"sites.cost": 4}).sites} == {4}


@pytest.mark.parametrize(
    ("key", "lacking"), [("walls.loss", "walls"), ("scale.site_cost", "site with a cost")]
)
def test_a_sweep_that_could_change_nothing_says_so(key, lacking):
    with pytest.raises(InputError, match=f"sweep.{key}: the instance has no {lacking}"):
        swept(ROW, {key: 2})


def test_a_case_keeps_the_folder_that_the_first_release_gave_it(tmp_path):
    path, degrees = write_study(tmp_path), {"lon": 8.5, "lat": 47.5}
    place, sink = (
        {"x": 1, "y": 0, "id": "A", "extra": {"a": 1}} | degrees,
        {"x": 0, "y": 0, "radio": 9} | degrees,
    )
    write_json(
        tmp_path / "row.json", ROW | {"sink": sink, "sites": [place], "targets": [place | {"coverage": 1}]}
    )
    (case,) = cases_of(read_record(path, Study), list(sources(path).values()))
    assert case.folder == "cases/row-de22bc56783dff04"


def test_a_currency_does_not_make_a_new_case(tmp_path):
    path = write_study(tmp_path)
    (plain,) = cases_of(read_record(path, Study), list(sources(path).values()))
    write_json(tmp_path / "row.json", ROW | {"currency": "$"})
    (priced,) = cases_of(read_record(path, Study), list(sources(path).values()))
    assert (priced.folder, priced.currency) == (plain.folder, "$")


def test_a_type_that_only_some_instances_have_fails_the_others(tmp_path):
    path = write_study(tmp_path, "[[generate]]\nsides = 2\ntypes = 1\n[sweep]\ntypes.far.cost = 3")
    row, drawn = cases_of(read_record(path, Study), list(sources(path).values()))
    assert row.error is None
    assert "has no type 'far'" in drawn.error
