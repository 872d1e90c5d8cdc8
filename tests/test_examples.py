"""The examples have the fronts that the guide tells of."""

from collections import Counter

import pytest

from pareto_wsn import read_instance, solve
from tests.support import ORCHARD, pairs

pytestmark = pytest.mark.filterwarnings("error::pareto_wsn.problem.notes.InputNote")


def test_a_second_gateway_lets_every_reader_of_the_star_be_cheap():
    front = solve(read_instance(ORCHARD.with_name("star.toml")), workers=1)
    assert (front.status, pairs(front)) == ("optimal", [(9, 1030), (10, 880)])
    assert Counter(sensor.type for sensor in front.points[1].sensors) == {"reader": 8, "gateway": 2}


def test_the_office_takes_its_floors_and_walls_from_its_rooms():
    office = read_instance(ORCHARD.with_name("office.toml"))
    assert {(site.floor, site.z) for site in office.sites} == {(0, 2.5), (1, 6)}
    assert Counter((wall.floor, wall.loss) for wall in office.walls)[1, 6.9] == 1
    assert "corridor" not in {target.extra["area"].split()[-1] for target in office.targets}
