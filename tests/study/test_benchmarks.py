import math

import pytest

from pareto_wsn import Instance
from pareto_wsn.problem.placements import Placements
from pareto_wsn.problem.reach import hops_from_sink
from studies.benchmark import peers
from studies.benchmark.__main__ import BENCHMARKS, main
from studies.benchmark.families import SITES, generators
from studies.benchmark.peer_models import Step, plain_cover
from studies.benchmark.quality import excess, pairs_of, widest_gap
from tests.described import described_instance
from tests.row import ROW
from tests.support import enumerated_front


@pytest.mark.parametrize("name", BENCHMARKS)
def test_every_benchmark_loads_and_says_what_it_measures(name, capsys):
    with pytest.raises(SystemExit) as ended:
        main([name, "--help"])
    assert ended.value.code == 0
    assert f"studies.benchmark {name}" in capsys.readouterr().out


@pytest.mark.parametrize("shape", [name for name in SITES if "2400" not in name and "600" not in name])
def test_a_generated_site_follows_its_seed_and_has_every_target_within_reach(shape):
    data = generators()[f"site1-{shape}"]()
    assert data == generators()[f"site1-{shape}"]() != generators()[f"site2-{shape}"]()
    core = Placements.of(Instance.from_dict(data)).core
    routed = hops_from_sink(core, core.usable) > 0
    assert (core.covered_by @ routed.astype(int) >= core.demand).all()


def test_a_gap_counts_between_the_points_and_at_the_fewest():
    # At 4 sensors the best cost is still 100, and the bound has fallen to 60.
    bounds = {2: 100, 3: 90, 4: 60}
    assert widest_gap([[2, 100], [5, 50]], 2, lambda count: bounds.get(count, 50)) == pytest.approx(0.4)
    assert widest_gap([[4, 50]], 3, lambda count: 50) == 0.25


def test_an_excess_is_taken_at_the_worst_count():
    assert excess([[2, 100], [5, 50]], [[2, 100], [3, 80], [5, 60]]) == 0.25
    assert excess([[3, 80]], [[2, 100]]) == math.inf


def test_the_plain_cover_claims_a_proof_only_of_the_true_front():
    proofs = []
    for instance in map(described_instance, range(8)):
        result = peers.trace(plain_cover, Placements.of(instance), 60)
        assert not result["proven"] or result["points"] == pairs_of(enumerated_front(instance))
        proofs.append(result["proven"])
    assert set(proofs) == {True, False}


def test_a_step_that_was_cut_short_is_tried_again():
    placements, limits = Placements.of(Instance.from_dict(ROW)), []

    def idle_at_first(placements, limit, deadline):
        limits.append(limit)
        return plain_cover(placements, limit, deadline) if limits.count(limit) > 1 else Step(None, 0)

    assert (
        peers.trace(idle_at_first, placements, 60)["points"]
        == peers.trace(plain_cover, placements, 60)["points"]
    )
