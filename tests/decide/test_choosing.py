from decimal import Decimal
from fractions import Fraction

import pytest

from pareto_wsn import InputError, Instance, NetworkSettings
from pareto_wsn.decide.choosing import NoFitError, Wishes, decide
from tests.row import ROW_PAIRS, front_of, partial_row_front, row_front
from tests.support import enumerated_front, pairs


def pair(point):
    return point.count, point.cost


def test_the_row_s_front_is_as_argued():
    assert pairs(row_front()) == ROW_PAIRS


@pytest.mark.parametrize(
    ("figures", "expected"),
    [
        (ROW_PAIRS, (2, 6)),
        ([(3, 7)], (3, 7)),
        ([(1, 9), (2, 0)], (2, 0)),
        ([(1, 10), (2, 9), (3, 1)], (3, 1)),  # nothing lies below the line
        ([(1, 0.5), (2, 0.3), (3, 0.2), (5, 0.1)], (3, 0.2)),  # a tie, which floats would break
    ],
)
def test_the_knee(figures, expected):
    assert pair(front_of(*figures).choose()) == (expected[0], Decimal(str(expected[1])))


@pytest.mark.parametrize(
    ("wishes", "count"),
    [
        ({"budget": 5}, 3),
        ({"budget": 5.99}, 3),
        ({"budget": 1000}, 1),
        ({"max_sensors": 3}, 3),
        ({"max_sensors": 99}, 4),
        ({"budget": 6, "max_sensors": 3}, 3),
        ({"sensor_cost": 0}, 4),
        ({"sensor_cost": 1}, 4),  # three totals of 8: the cheaper hardware wins
        ({"sensor_cost": 2}, 2),
        ({"sensor_cost": 5}, 1),
        ({"sensor_cost": 5, "budget": 5}, 3),
        ({"max_hops": 1}, 1),
        ({"max_hops": 3, "max_sensors": 9}, 3),
        ({"max_cut_sensors": 0}, 1),
        ({"overall_cost": True}, 4),
        ({"overall_cost": True, "settings": NetworkSettings(installation_cost=2)}, 2),
    ],
)
def test_limits_and_rankings(wishes, count):
    assert row_front().choose(**wishes).count == count


def test_a_float_budget_means_its_decimal():
    assert front_of((1, 0.4), (2, 0.3), (3, 0.1)).choose(budget=0.3).count == 2


@pytest.mark.parametrize(("each", "span"), [(0, (0, 1)), (2, (1, 4)), (9, (4, None))])
def test_the_range_over_which_a_choice_stays_best(each, span):
    assert decide(row_front(), Wishes(sensor_cost=each)).sensor_cost_range == span


def test_a_range_may_end_between_decimals():
    choice = decide(front_of((1, 2), (4, 1)), Wishes(sensor_cost=0))
    assert choice.sensor_cost_range == (0, Fraction(1, 3))
    assert "from 0 to 0.333333 a sensor" in choice.reasons[-1]


def test_lifetime_follows_the_settings_and_the_figure_named_would_fit():
    with pytest.raises(NoFitError) as caught:
        row_front().choose(min_lifetime_days=1e6)
    days = float(str(caught.value).split("a lifetime of ")[-1].removesuffix(" days."))
    assert row_front().choose(min_lifetime_days=days) == caught.value.nearest
    assert row_front().choose(min_lifetime_days=1e6, settings=NetworkSettings(battery_joules=1e9)).count == 2


@pytest.mark.parametrize(
    ("wishes", "nearest", "words"),
    [
        ({"budget": 3}, (4, 4), "4 sensors at 4: it would fit if you allowed a cost of 4"),
        ({"budget": 0}, (4, 4), "a cost of at most 0"),
        ({"max_sensors": 0}, (1, 10), "1 sensor at 10"),
        ({"budget": 5, "max_sensors": 2}, (2, 6), "Another way is 3 sensors at 5"),
    ],
)
def test_when_nothing_fits_the_nearest_point_is_named(wishes, nearest, words):
    with pytest.raises(NoFitError, match=words) as caught:
        row_front().choose(**wishes)
    assert pair(caught.value.nearest) == nearest


def test_a_partial_front_is_owned_up_to():
    assert "not proven" in decide(partial_row_front(1, 4), Wishes()).reasons[-1]
    with pytest.raises(NoFitError, match="has no point"):
        partial_row_front().choose()


@pytest.mark.parametrize(
    "wishes", [{"budget": -1}, {"budget": float("nan")}, {"max_sensors": 1.5}, {"sensor_cost": "x"}]
)
def test_a_bad_wish_is_named(wishes):
    with pytest.raises(InputError, match=next(iter(wishes))):
        row_front().choose(**wishes)


def test_two_rankings_at_once_are_refused():
    with pytest.raises(InputError, match="not both"):
        row_front().choose(sensor_cost=1, overall_cost=True)


def test_the_frame_has_a_row_for_each_point_and_the_metrics_as_columns():
    frame = row_front().to_frame()
    assert list(zip(frame["count"], frame["cost"], strict=True)) == ROW_PAIRS
    assert frame["mix_small"].tolist() == [0, 0, 2, 4]
    assert frame["max_hops"].iloc[-1] == 4
    assert frame["cost"].dtype == float
    dearer = row_front().to_frame(settings=NetworkSettings(installation_cost=10))
    assert dearer["overall_cost"].tolist() == [20, 26, 35, 44]
    assert list(partial_row_front().to_frame().columns) == list(frame.columns)


def tabled_front(**node):
    types = [{"name": "node", "sensing": 1, "radio": 1, "cost": 1, **node}]
    places = {
        "sites": [{"id": "A"}],
        "targets": [{"id": "T"}],
        "sinks": [{"id": "S"}],
        "covers": [["A", "T"]],
    }
    links = [{"from": "A", "to": "S", "distance": 1 if node else None}]
    return enumerated_front(Instance.from_dict({"types": types, "links": links} | places))


def test_with_no_lengths_there_is_no_lifetime_to_ask_for():
    assert "lifetime_days" not in tabled_front().to_frame()
    assert tabled_front().choose(overall_cost=True, max_hops=1).count == 1
    with pytest.raises(InputError, match="min_lifetime_days: battery life is unknown"):
        tabled_front().choose(min_lifetime_days=1)


def test_gateways_alone_meet_any_lifetime():
    assert tabled_front(gateway=True).choose(min_lifetime_days=1e9).count == 1


def test_wrong_settings_are_named():
    with pytest.raises(InputError, match="`settings` must be a NetworkSettings"):
        row_front().to_frame(settings="network.toml")
