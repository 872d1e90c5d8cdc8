from collections.abc import Sequence

import pytest

from pareto_wsn import InputError, Instance, Point, Sensor
from pareto_wsn.files.atomic_writing import PathLike
from pareto_wsn.problem.arguments import checked
from tests.row import ROW
from tests.support import enumerated_front

INSTANCE = Instance.from_dict(ROW)
FRONT = enumerated_front(INSTANCE)
POINT = FRONT.points[0]


@checked
def draw(
    instance: Instance, plan: Point | Sequence[Sensor] = (), path: PathLike | None = None, size: int = 1
):
    return size


@checked
def count(sensors: Sequence[Sensor]):
    return len(list(sensors))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: draw("a.toml"), "draw: `instance` must be an Instance, not the text 'a.toml'; read it with"),
        (lambda: draw(ROW), "not a dict; make one with `Instance.from_dict(data)`"),
        (lambda: draw(instance=FRONT), "not a Front; pass its `.instance`"),
        (lambda: draw(INSTANCE, FRONT), "`plan` must be a Point or a list of Sensor, not a Front; pick one"),
        (lambda: draw(INSTANCE, path=3), "`path` must be a path, not 3"),
        (lambda: count(POINT), "not a Point; pass its `.sensors`"),
        (lambda: count([POINT.sensors[0].to_dict()]), "a list that holds a dict; make each with"),
        (lambda: count([0, 1]), "turns a genome into sensors"),
    ],
)
def test_the_error_names_the_argument_and_the_way_out(call, message):
    with pytest.raises(InputError) as refusal:
        call()
    assert message in str(refusal.value)
    assert isinstance(refusal.value, TypeError)


def test_right_arguments_pass_untouched(tmp_path):
    assert draw(INSTANCE, POINT, tmp_path, size=2) == draw(INSTANCE, list(POINT.sensors), None, 2) == 2
    assert count(iter(POINT.sensors)) == POINT.count
