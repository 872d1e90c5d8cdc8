import numpy as np
import pytest

import pareto_wsn as wsn
from pareto_wsn.exact.symmetry import is_symmetry, site_orbits
from pareto_wsn.problem.placements import Placements


def field(sink, **more):
    types = [{"name": "a", "sensing": 1, "radio": 1.5, "cost": 1}]
    data = {"field": {"width": 4, "height": 4}, "sink": dict(zip("xy", sink, strict=True)), "types": types}
    return Placements.of(wsn.Instance.from_dict(data | more))


@pytest.mark.parametrize(
    ("sink", "orbits"),
    [
        ((0, 0), 15),  # the diagonal mirror fixes 5 of the 25 sites and pairs the rest
        ((2, 0), 15),
        ((1, 0), 25),
        ((2, 2), 6),  # all eight symmetries of the square
    ],
)
def test_a_square_has_the_symmetries_that_keep_its_sink(sink, orbits):
    assert len(set(site_orbits(field(sink)))) == orbits


def test_targets_and_their_demands_break_a_symmetry():
    mirror = np.arange(25).reshape(5, 5).T.ravel()
    pair = [{"x": 3, "y": 1}, {"x": 1, "y": 3}]
    assert is_symmetry(field((0, 0), targets=pair), mirror)
    assert not is_symmetry(field((0, 0), targets=pair[:1]), mirror)
    assert not is_symmetry(field((0, 0), targets=[pair[0], pair[1] | {"coverage": 2}]), mirror)


@pytest.mark.parametrize("difference", [{}, {"cost": 1}, {"allow": []}])
def test_what_a_site_costs_or_allows_breaks_a_symmetry(difference):
    types = [{"name": "a", "sensing": 2, "radio": 2, "cost": 1}]
    sites = [{"x": -1, "y": 0}, {"x": 1, "y": 0} | difference]
    instance = wsn.Instance.from_dict({"sink": [0, 0], "sites": sites, "targets": [[0, 0]], "types": types})
    assert is_symmetry(Placements.of(instance), np.array([1, 0])) == (not difference)
