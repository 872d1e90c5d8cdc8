import json
import re
import signal

import pytest

from pareto_wsn import Front, NetworkSettings, read_instance, read_plan, write_front
from pareto_wsn.cli.network_options import KEYS
from pareto_wsn.files.atomic_writing import write_json
from pareto_wsn.network.hardening_model import solve_relaxation
from tests.network.shapes import laid_out, line
from tests.support import enumerated_front

TYPES = [
    {"name": "node", "sensing": 0.1, "radio": 1, "cost": 10},
    {"name": "mast", "sensing": 1, "radio": 2, "cost": 45},
]
# The front is one mast at (2, 0) for 45, or three nodes for 30.
INSTANCE = line(spare=[(0, 1), (1, 1)], types=TYPES)[0]
NODES = "x,y,type\n1,0,node\n2,0,node\n3,0,node\n"
MAST = "x,y,type\n2,0,mast\n"


@pytest.fixture(scope="module")
def front():
    return enumerated_front(INSTANCE)


@pytest.fixture
def command(command):
    """With the two streams as one text, less the lines that say how tables were read."""

    def joined(*words):
        status, *streams = command(*words)
        return status, re.sub(r"(?m)^read: .*\n", "", "".join(streams))

    return joined


@pytest.fixture
def run(tmp_path, command, front):
    write_json("line.json", INSTANCE.to_dict())
    write_front(front, "front.json")

    def run(name, plan, *options):
        (tmp_path / "plan.csv").write_text(plan)
        return command(name, "line.json", "plan.csv", *options)

    return run


def test_check_gives_the_analysis(run):
    status, text = run("check", NODES, "--each")
    assert status == 0
    assert "feasible: 3 sensors at 30" in text
    assert "Cut sensors: 2" in text
    assert "sensor at (1, 0) leaves 3 of 3 targets dark" in text
    assert "not a third objective" in text
    assert text.splitlines()[-3].split()[:7] == ["0", "1,", "0", "node", "sink", "1", "3"]


def test_check_lists_every_fault(run):
    plan = "x,y,type\n1,0,node\n3,0,node\n"
    status, text = run("check", plan)
    assert status == 1
    assert "target at (2, 0)" in text
    assert "sensor at (3, 0) has no route" in text
    status, text = run("check", plan, "--json")
    assert (status, len(json.loads(text)["faults"])) == (1, 2)


def test_settings_come_from_a_file_and_then_from_options(run, tmp_path):
    (tmp_path / "network.toml").write_text("installation_cost = 0.1\nbattery_joules = 5\n")
    options = ["--network", "network.toml", "--set", "battery-joules = 1e6", "--front", "front.json"]
    result = json.loads(run("check", NODES, "--json", *options)[1])
    assert (result["settings"]["battery_joules"], result["metrics"]["overall_cost"]) == (1e6, 30.3)
    assert [sensor["parent"] for sensor in result["sensors"]] == [None, 0, 1]
    assert result["front"]["cheapest"] == {"count": 3, "cost": 30}


@pytest.mark.parametrize(
    "change",
    [
        *["battery_joules=0", "battery_joules=1e-300", "battery_joules=nan", "battery_joules=2 AA"],
        *["packet_bits=0", "packet_bits=1.5", "interval_seconds=-60", "metres_per_unit=inf"],
        *["electronics_nj_per_bit=0", "amplifier_pj_per_bit=-1", "path_loss_exponent=20"],
        *["standby_microwatts=-1", "failure_probability=5", "failure_samples=0", "seed=-1"],
        *["installation_cost=-1", "battery_change_cost=1e999", "horizon_years=-1", "routing=fastest"],
        *["battery=5", "battery_joules", "battery_joules="],
    ],
)
def test_a_nonsensical_setting_exits_2_and_is_named(run, change):
    status, text = run("check", NODES, "--set", change)
    assert status == 2
    assert change.partition("=")[0] in text


def test_every_fault_of_a_settings_file_is_named(run, tmp_path):
    (tmp_path / "network.toml").write_text("battery_joule = 5\nhorizon_years = true\nseed = -1\n")
    status, text = run("check", NODES, "--network", "network.toml")
    assert status == 2
    assert all(word in text for word in ["network.toml", "battery_joules", "horizon_years", "seed"])


def test_the_help_names_every_setting():
    assert KEYS.split(", ") == list(NetworkSettings.model_fields)


@pytest.mark.parametrize(
    ("plan", "sentences"),
    [
        (NODES, ["The plan is on the front."]),
        (MAST + "1,0,node\n", ["has 1 sensor at 45, saving 10 (18.2%) and 1 sensor."]),
        (
            MAST + "1,0,node\n3,0,node\n",
            ["3 sensors at 30, saving 35 (53.8%).", "saving 20 (30.8%) and 2 sensors."],
        ),
    ],
)
def test_how_far_a_plan_lies_from_the_front(run, plan, sentences):
    status, text = run("check", plan, "--front", "front.json")
    assert status == 0
    assert all(sentence in text for sentence in sentences)


def test_a_plan_may_beat_a_partial_front_but_not_a_proof(run, front):
    cut_short = front.to_dict() | {"status": "partial", "points": front.points[:1], "cost_bound": 24}
    write_front(Front.from_dict(cut_short), "front.json")
    status, text = run("check", NODES, "--front", "front.json")
    assert status == 0
    assert "No point of this partial front is as good" in text
    assert "costs less than 24: the plan's gap is 20%" in text
    write_front(Front.from_dict(cut_short | {"status": "optimal", "cost_bound": 45}), "front.json")
    status, text = run("check", NODES, "--front", "front.json")
    assert status == 4
    assert "beats what the front claims" in text


def test_a_front_of_another_instance_is_refused(run):
    write_json("line.json", line(types=TYPES)[0].to_dict())
    assert run("check", NODES, "--front", "front.json") == (
        2,
        "error: the front is of another instance: they differ in sites\n",
    )


def test_harden_writes_a_plan_without_cut_sensors(run, tmp_path):
    write_json("line.json", line(spare=[(1, 0), (2, 0)], types=TYPES)[0].to_dict())
    status, text = run("harden", NODES, "-o", "hard.csv")
    assert status == 0
    assert "Add 2 sensors for 20" in text
    assert "No cheaper hardening exists" in text
    assert len(read_plan("hard.csv")) == 5
    assert "Cut sensors: 0" in run("check", (tmp_path / "hard.csv").read_text())[1]


@pytest.mark.parametrize(
    ("plan", "options", "status", "words"),
    [
        (MAST, [], 0, "needs nothing more"),
        (NODES, ["-o", "hard.csv"], 3, "if sensor at (2, 0) fails"),
        (NODES, ["-o", "hard.csv", "--time-limit", "0"], 1, "No hardening was found in time"),
        (NODES, ["--time-limit", "-1"], 2, "time_limit"),
        (NODES, ["-o", "line.json"], 2, "another of this command's files"),
        ("x,y,type\n1,0,node\n", [], 2, "the plan is not feasible"),
    ],
)
def test_harden_statuses(run, tmp_path, plan, options, status, words):
    ended, text = run("harden", plan, *options)
    assert ended == status
    assert words in text
    assert not (tmp_path / "hard.csv").exists()


def test_ctrl_c_keeps_the_best_hardening_so_far(run, monkeypatch):
    def interrupted(model, clock):
        signal.raise_signal(signal.SIGINT)
        return solve_relaxation(model, clock)

    monkeypatch.setattr("pareto_wsn.network.hardening.solve_relaxation", interrupted)
    write_json("line.json", line(spare=[(1, 0), (2, 0)], types=TYPES)[0].to_dict())
    assert run("harden", NODES, "-o", "hard.json")[0] == 130
    assert len(read_plan("hard.json")) == 5


def priced(front, currency="$"):
    return front.model_copy(update={"instance": front.instance.changed(currency=currency)})


def test_a_front_stands_in_for_its_instance_and_costs_have_their_currency(command, front):
    write_front(priced(front), "front.json")
    assert command("choose", "front.json", "--max-sensors", "1", "-o", "plan.csv")[0] == 0
    status, text = command("check", "front.json", "plan.csv")
    assert (status, text.splitlines()[:2]) == (
        0,
        ["The plan is feasible: 1 sensor at $45.", "The plan is on the front."],
    )
    assert "hardware $45, installation $0" in text
    assert command("harden", "front.json", "plan.csv") == (
        0,
        "The plan has no cut sensor, so it needs nothing more.\n",
    )


@pytest.mark.parametrize(
    ("currency", "budget", "status", "words"),
    [
        ("$", "$1,000", 0, "1 sensor at $45"),
        ("EUR", "44,50 €", 0, "a cost of at most 44.5 EUR"),
        ("MXN", "1 000 MXN", 0, "1 sensor at 45 MXN"),
        (None, "USD 40", 0, "3 sensors at 30:"),
        ("$", "$29", 1, "if you allowed a cost of $30"),
        ("$", "€50", 2, "--budget: '€50' is in €, but the instance's costs are in $"),
        (None, "1,000", 2, "it could be 1000 or 1.000"),
        (None, "50 m", 2, "not an amount of money"),
        (None, "-$5", 2, "--budget"),
    ],
)
def test_a_budget_is_read_as_money(command, front, currency, budget, status, words):
    write_front(priced(front, currency), "front.json")
    ended, text = command("choose", "front.json", f"--budget={budget}")
    assert (ended, words in text) == (status, True), text


def test_a_plan_may_beat_a_constrained_front(run, front):
    claims = {"points": front.points[:1], "cost_bound": 45, "constrained": True}
    write_front(Front.from_dict(front.to_dict() | claims), "front.json")
    status, text = run("check", NODES, "--front", "front.json")
    assert status == 0
    assert "added constraints" in text
    assert "costs less than" not in text


@pytest.mark.parametrize(
    ("keys", "plan", "status", "words"),
    [
        ({"max_hops": 2}, NODES, 1, "sensor at (3, 0) is 3 hops from the sink"),
        ({"routes": 2}, NODES, 1, "if sensor at (1, 0) fails"),
        ({"cover_share": 0.6}, NODES.rpartition("3,0")[0], 0, "1 target left uncovered: at (3, 0)"),
    ],
)
def test_check_knows_the_requirements(run, keys, plan, status, words):
    write_json("line.json", INSTANCE.changed(**keys).to_dict())
    ended, text = run("check", plan)
    assert (ended, words in text) == (status, True), text


def test_check_on_tables_with_no_positions(run):
    types = [
        {"name": "node", "sensing": 1, "radio": 1, "cost": 10},
        {"name": "hub", "radio": 1, "cost": 9, "gateway": True},
    ]
    places = {"sites": [{"id": "A", "installed": "hub"}, {"id": "B"}], "targets": [{"id": "T"}], "sinks": []}
    write_json("line.json", {"types": types, "links": [["A", "B"]], "covers": [["B", "T"]]} | places)
    status, text = run("check", "id,type\nB,node\n", "--each")
    assert (status, text.splitlines()[0]) == (0, "The plan is feasible: 1 sensor at 10.")
    assert "Installed sensor 'A' cuts off 1 sensor" in text
    assert "some links have no distance" in text
    assert text.splitlines()[-1].split()[:7] == ["1", "A", "hub", "(installed)", "-", "0", "2"]


def test_choose_names_a_safer_point(command):
    # One mast sees both targets. Of two nodes beside the sink, each sees one.
    types = [TYPES[0], TYPES[1] | {"sensing": 2}]
    write_front(enumerated_front(laid_out([(1, 0), (-1, 0)], types=types)[0]), "front.json")
    text = command("choose", "front.json", "--max-sensors", "1")[1]
    assert "leaves 2 targets dark; the nearest safer point is 2 sensors at 20, where that is 1" in text
    assert "safer" not in command("choose", "front.json")[1]


def test_a_plan_is_cut_off_once_the_sink_has_moved(command, tmp_path):
    (tmp_path / "posts.csv").write_text("id,lon,lat\nA,8.0,49.0\nB,8.02,49.0\n")
    node = {"name": "node", "sensing": 10, "radio": 100, "cost": 10}
    keys = {"sites": "posts.csv", "targets": [{"lon": 8.0, "lat": 49.0}], "types": [node]}
    write_json("before.json", keys | {"sink": {"lon": 8.0, "lat": 49.0}})
    write_json("after.json", keys | {"sink": {"lon": 8.02, "lat": 49.0}})
    write_front(enumerated_front(read_instance("before.json")), "front.json")
    for plan in ("plan.csv", "plan.json", "plan.geojson"):
        assert command("choose", "front.json", "-o", plan)[0] == command("check", "before.json", plan)[0] == 0
        status, text = command("check", "after.json", plan)
        assert (status, "has no route" in text) == (1, True), text
