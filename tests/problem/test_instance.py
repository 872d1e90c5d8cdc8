import math
from decimal import Decimal

import numpy as np
import pytest

from pareto_wsn import Instance
from pareto_wsn.problem import limits
from pareto_wsn.problem.notes import InputNote
from tests.inputs import BASE, TYPE, refusal

FIELD = {"sink": [0, 0], "types": [TYPE], "field": {"width": 4, "height": 2, "step": 2}}


def typed(**changes):
    return BASE | {"types": [TYPE | changes]}


def costing(*costs):
    return BASE | {"types": [TYPE | {"name": f"t{k}", "cost": cost} for k, cost in enumerate(costs)]}


def test_a_field_has_sites_on_its_grid_and_targets_in_its_cells():
    instance = Instance.from_dict(FIELD)
    assert instance.site_positions().tolist() == [[0, 0], [0, 2], [2, 0], [2, 2], [4, 0], [4, 2]]
    assert instance.target_positions().tolist() == [[1, 1], [3, 1]]
    assert instance.to_dict().keys() == {"field", "sink", "coverage", "types"}


def test_listed_points_replace_the_fields():
    instance = Instance.from_dict(
        FIELD | {"targets": [[1, 2], {"x": 0, "y": 0, "coverage": 0}], "coverage": 2}
    )
    assert len(instance.sites) == 6
    assert instance.demands().tolist() == [2, 0]
    assert Instance.from_dict(instance.to_dict()) == instance


def test_a_decimal_step_divides_its_side():
    instance = Instance.from_dict(FIELD | {"field": {"width": 0.3, "height": 0.7, "step": 0.1}})
    assert len(instance.targets) == 21


def test_numbers_may_be_text_or_numpy_and_ids_may_be_numbers():
    sites = [{"x": "1.5", "y": np.float32(2), "id": 7}, np.array([3, 4])]
    instance = Instance.from_dict(typed(cost=np.int64(3), stock=np.int64(0)) | {"sites": sites})
    assert [(s.x, s.y, s.id) for s in instance.sites] == [(1.5, 2, "7"), (3, 4, None)]
    assert (instance.types[0].cost, instance.types[0].stock) == (3, 0)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (typed(cost=-1), "types[0].cost ('probe'): -1 is negative"),
        (typed(radio=math.nan), "types[0].radio ('probe'): nan is not a finite number"),
        (typed(sensing="far"), "'far' is not a number"),
        (typed(stock=1.5), "1.5 is not a whole number"),
        (typed(name=" "), "name (' '): is empty"),
        *[(typed(**{key: True}), "true is not a number") for key in ("sensing", "radio", "cost", "stock")],
        (BASE | {"coverage": True}, "coverage: true is not a number"),
        (BASE | {"coverage": 0}, "coverage: 0 must be at least 1"),
        (BASE | {"coverage": 10**30}, "limit"),
        (BASE | {"sites": [[False, 0]]}, "sites[0].x: false is not a number"),
        (BASE | {"sites": [[1, 2, 3]]}, "sites[0]: [1, 2, 3] is not a position"),
        (BASE | {"sites": [[1e200, 0]]}, "limit"),
        (BASE | {"covrage": 2}, "covrage: unknown key; did you mean 'coverage'?"),
        (BASE | {"sink": {"x": 0, "y": 0, "w": 1}}, "sink.w: unknown key; the keys are x, y, z, floor"),
        (BASE | {"types": [TYPE, TYPE]}, "the name 'probe' is repeated"),
        (BASE | {"types": []}, "types: the list is empty"),
        (FIELD | {"sites": []}, "sites: the list is empty"),
        (BASE | {"targets": None}, "targets: is missing"),
        (BASE | {"targets": [{"x": 0, "y": 0, "coverage": 0}]}, "no target needs any coverage"),
        (BASE | {"format": 3}, "format: 3 is newer"),
        (
            FIELD | {"field": {"width": 10, "height": 9, "step": 3}},
            "width, 10, is not a multiple of the step",
        ),
        (FIELD | {"field": {"width": 10**6, "height": 10**6}}, "exceed the limit of 250,000"),
        (FIELD | {"field": {"width": 1, "height": 1, "step": 1e-320}}, "limit"),
        (BASE | {"sites": [[0, 0]] * (limits.SITES + 1)}, "250,001 sites exceed the limit"),
        (costing(*range(101)), "101 types exceed the limit"),
        (costing("1e999999999"), "limit"),
        (costing(Decimal("1e-999999999")), "limit"),
        (costing(1e19), "limit"),
        (costing(1e-25), "limit"),
        (costing(1 / 3, 100), "round them"),
    ],
)
def test_a_fault_is_named(data, message):
    assert message in refusal(Instance.from_dict, data)


def test_all_faults_come_at_once_and_a_misspelt_key_only_once():
    types = [{"name": "a", "sensng": 1, "radio": -1, "cost": 1}, TYPE | {"name": "a"}]
    assert refusal(Instance.from_dict, BASE | {"types": types, "sink": {"x": "?", "y": 0}}).split("\n") == [
        "sink.x: '?' is not a number",
        "types[0].radio ('a'): -1 is negative",
        "types[0].sensng ('a'): unknown key; did you mean 'sensing'?",
        "types: the name 'a' is repeated; each type needs its own",
    ]


def test_a_flood_of_faults_is_cut_short():
    faults = refusal(Instance.from_dict, BASE | {"sites": [["?", 0]] * 500}).split("\n")
    assert faults[100:] == ["and 400 more faults"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text", ["0.1", "0", "0.3000000000001", "0.30000000000000000001", "10000000000000002"]
)
def test_a_typed_cost_is_kept_exactly(text):
    assert str(Instance.from_dict(costing(text)).types[0].cost) == text


@pytest.mark.parametrize(("cost", "meant"), [(0.1 + 0.2, "0.3"), (1.1 * 1.1, "1.21")])
def test_float_noise_is_dropped_with_a_note(cost, meant):
    with pytest.warns(InputNote, match="floating-point noise"):
        assert Instance.from_dict(costing(cost)).types[0].cost == Decimal(meant)
