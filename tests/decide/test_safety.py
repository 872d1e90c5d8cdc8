from pareto_wsn.decide.safety import Loss, safer_point, worst_loss
from tests.network.shapes import ring, star
from tests.row import front_of, row_front


def test_the_worst_loss_of_a_star_is_its_hub():
    instance, sensors = star()
    assert worst_loss(instance, sensors) == Loss(sensors[0], dark=4, short=4, cut_off=3)
    assert worst_loss(*ring()).dark == 1


def test_the_safer_point_is_the_nearest_that_loses_fewer_targets():
    front = front_of((1, 100), (2, 40), (3, 30), (4, 28), (5, 20))
    losses = [Loss(None, dark, dark, 0) for dark in (1, 5, 9, 8, 1)]
    safer = [safer_point(front, point, losses) for point in front.points]
    assert [point and point.count for point in safer] == [None, 5, 4, 5, None]


def test_losses_are_worked_out_if_they_are_not_given():
    front = row_front()
    losses = [worst_loss(front.instance, point.sensors) for point in front.points]
    assert [safer_point(front, p) for p in front.points] == [
        safer_point(front, p, losses) for p in front.points
    ]
