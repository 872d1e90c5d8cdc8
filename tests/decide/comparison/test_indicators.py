from decimal import Decimal

import pytest

from pareto_wsn.decide.comparison.indicators import Yardstick

FRONT = [(2, Decimal(100)), (4, Decimal(60)), (6, Decimal(10))]


def test_a_front_worked_out_by_hand():
    # The reference point is (7, 110), so the box is 5 wide and 100 high.
    # The front's area is 2*10 + 2*50 + 1*100 = 220; the run's is 3*10 + 2*40 = 110.
    # (2, 100) is found. (4, 60) is nearest to (5, 70), by (0.2, 0.1), and so is (6, 10), by (0, 0.6).
    assert Yardstick(FRONT).scores([(2, Decimal(100)), (5, Decimal(70))]) == pytest.approx(
        {"hypervolume_ratio": 0.5, "igd_plus": (0.05**0.5 + 0.6) / 3, "epsilon": 0.6, "share_found": 1 / 3}
    )


@pytest.mark.parametrize(
    "front", [FRONT, FRONT[:1], FRONT[:2], [(3, Decimal(0))], [(1, Decimal("3e-9")), (2, Decimal(0))]]
)
def test_a_front_scores_perfectly_against_itself(front):
    assert Yardstick(front).scores(front) == {
        "hypervolume_ratio": 1,
        "igd_plus": 0,
        "epsilon": 0,
        "share_found": 1,
    }


def test_a_free_front_is_measured_up_to_a_cost_of_one():
    assert Yardstick([(3, Decimal(0))]).hypervolume_ratio([(3, Decimal("0.25"))]) == pytest.approx(0.75)


def test_points_beyond_the_reference_add_nothing():
    assert Yardstick(FRONT).hypervolume_ratio([(7, Decimal(10)), (2, Decimal(110)), (9, Decimal(500))]) == 0


def test_beating_the_front_gives_a_ratio_above_one():
    assert Yardstick(FRONT).hypervolume_ratio([*FRONT, (3, Decimal(78))]) == pytest.approx(242 / 220)


def test_indicators_without_a_meaning_are_left_out():
    assert Yardstick(FRONT).scores([]) == {"hypervolume_ratio": 0, "share_found": 0}
    assert Yardstick([]).scores(FRONT) == {}
