import threading

import pytest

from pareto_wsn import Front, InputError, Instance, ProofError, compare, generate, verify
from pareto_wsn.decide.comparison import scoring as trials
from pareto_wsn.decide.comparison.merging import merge
from tests.row import ROW, ROW_PAIRS, in_row, partial_row_front, row_front
from tests.support import enumerated_front, pairs


def empty_front(instance):
    return Front(status="partial", count_bound=1, cost_bound=0, points=(), instance=instance)


def score(front, *deployments):
    return compare(front, seeds=0, deployments={"theirs": deployments})


def test_every_variant_and_seed_is_run_verified_and_scored():
    front, progress = row_front(), []
    comparison = compare(
        front,
        seeds=[7, 3],
        variants=["tuned", "textbook"],
        evaluations=80,
        on_progress=lambda *p: progress.append(p),
    )
    assert [(run.variant, run.seed) for run in comparison.runs] == [
        (variant, seed) for variant in ("tuned", "textbook") for seed in (7, 3)
    ]
    assert progress == [(1, 4), (2, 4), (3, 4), (4, 4)]
    for run in comparison.runs:
        assert not any(verify(front.instance, point.sensors) for point in run.points)
        ratios = [step.hypervolume_ratio for step in run.history]
        assert ratios == sorted(ratios)
        assert (ratios[-1], run.cut_short) == (run.hypervolume_ratio, False)
    assert pairs(comparison.runs[0]) == ROW_PAIRS
    assert comparison.runs[0].points[0].sensors[0].id


def test_the_runs_depend_neither_on_the_front_nor_on_the_workers():
    instance = generate(7, 3, 1)
    blind = compare(empty_front(instance), seeds=3, evaluations=100, workers=1)
    informed = compare(merge(empty_front(instance), blind), seeds=3, evaluations=100, workers=3)
    assert [run.points for run in informed.runs] == [run.points for run in blind.runs]
    assert blind.runs[0].hypervolume_ratio is None


def test_an_infeasible_front_gives_runs_without_points():
    front = enumerated_front(Instance.from_dict(ROW | {"targets": [[50, 0]]}))
    (run,) = compare(front, seeds=1, evaluations=50).runs
    assert (run.points, run.hypervolume_ratio) == ((), None)


def test_a_free_one_point_front_is_matched():
    free = enumerated_front(Instance.from_dict(ROW | {"types": [t | {"cost": 0} for t in ROW["types"]]}))
    (run,) = compare(free, seeds=1, evaluations=50).runs
    assert (pairs(run), run.hypervolume_ratio) == ([(1, 0)], 1)


def test_a_time_limit_ends_runs_that_would_not_end():
    runs = compare(empty_front(generate(8, 3, 1)), seeds=2, evaluations=10**9, time_limit=0.5).runs
    assert all(run.cut_short for run in runs)
    assert compare(row_front(), time_limit=0).runs == ()


def test_a_budget_in_seconds_is_not_a_cut():
    (run,) = compare(empty_front(generate(8, 3, 1)), seeds=1, seconds=0.3).runs
    assert run.seconds >= 0.3
    assert not run.cut_short


def test_stop_keeps_the_finished_runs_and_skips_the_rest():
    stop = threading.Event()
    runs = compare(row_front(), seeds=500, workers=1, stop=stop, on_progress=lambda *_: stop.set()).runs
    assert 1 <= len(runs) < 500
    assert pairs(runs[0]) == ROW_PAIRS


def test_a_run_with_no_time_to_verify_reports_only_what_it_verified(monkeypatch):
    monkeypatch.setattr(trials, "GRACE", 0)
    stop, evolve = threading.Event(), trials.evolve

    def stopping(*arguments, **options):
        yield from evolve(*arguments, **options)
        stop.set()

    monkeypatch.setattr(trials, "evolve", stopping)
    (run,) = compare(row_front(), seeds=1, evaluations=80, stop=stop).runs
    assert (pairs(run), run.cut_short) == (ROW_PAIRS[-1:], True)
    assert max(step.hypervolume_ratio for step in run.history) == run.hypervolume_ratio < 1


def test_other_deployments_are_scored_without_their_dominated_ones():
    (run,) = score(row_front(), in_row("big"), in_row("big", "small"), in_row(*["small"] * 4)).runs
    assert (run.variant, run.seed, pairs(run), run.share_found) == ("theirs", None, [(1, 10), (4, 4)], 0.5)
    assert run.hypervolume_ratio == pytest.approx((3 * 1 + 7) / (1 + 5 + 6 + 7))


def test_an_infeasible_deployment_of_theirs_is_refused_by_number():
    with pytest.raises(InputError, match="theirs, deployment 2: target"):
        score(row_front(), in_row("big"), in_row("mid"))


@pytest.mark.parametrize(
    ("claims", "words"),
    [
        ({"count_bound": 3}, "at least 3 sensors"),
        ({"cost_bound": 7}, "less than 7"),
        ({"bounds": [{"count": 1, "lower_bound": 7}, {"count": 3, "lower_bound": 4}]}, "less than 7"),
        ({"refuted_mixes": [(1, 2, 0)]}, "mix"),
        ({"status": "infeasible", "count_bound": None, "cost_bound": None}, "there is no deployment"),
    ],
)
def test_beating_a_stated_bound_fails_loudly(claims, words):
    with pytest.raises(ProofError, match=words):
        score(partial_row_front(**claims), in_row(None, "mid", "mid"))


@pytest.mark.parametrize(
    ("count", "cost", "proven", "words"),
    [(2, 7, True, "proven point"), (3, 6, True, "proven point"), (3, 7, False, "less than 7")],
)
def test_beating_a_point_s_claim_fails_loudly(count, cost, proven, words):
    point = {"count": count, "cost": cost, "lower_bound": cost, "proven": proven, "sensors": ()}
    with pytest.raises(ProofError, match=words):
        score(partial_row_front(points=[point]), in_row(None, "mid", "mid"))


def test_nsga2_exposes_a_point_missing_from_an_optimal_front():
    points = row_front().points
    with pytest.raises(ProofError, match=r"NSGA-II .* 2 sensors at 6, .* complete"):
        compare(row_front().model_copy(update={"points": points[:1] + points[2:]}), evaluations=80)


def test_a_bound_stops_where_its_next_step_starts():
    steps = [{"count": 1, "lower_bound": 10}, {"count": 2, "lower_bound": 6}]
    assert pairs(score(partial_row_front(bounds=steps), in_row(None, "mid", "mid")).runs[0]) == [(2, 6)]


def test_the_merged_front_claims_only_what_was_proven_before():
    poor = {"count": 3, "cost": 9, "lower_bound": 4, "proven": False, "sensors": in_row("mid", "mid", "mid")}
    steps = [{"count": 1, "lower_bound": 10}, {"count": 2, "lower_bound": 6}, {"count": 3, "lower_bound": 4}]
    front = partial_row_front(points=[row_front().points[0], poor], bounds=steps)
    merged = merge(front, compare(front, seeds=1, evaluations=80))
    # (4, 4) meets its bound, but for all that is proven three sensors might cost 4 too.
    assert [(p.count, p.cost, p.lower_bound, p.proven) for p in merged.points] == [
        (1, 10, 10, True),
        (2, 6, 6, True),
        (3, 5, 4, False),
        (4, 4, 4, False),
    ]
    assert (merged.status, merged.points[-1].metrics["max_hops"]) == ("partial", 4)


@pytest.mark.parametrize(
    "option",
    [
        {"seeds": 0},
        {"seeds": 1.5},
        {"seeds": [-1]},
        {"variants": "best"},
        {"variants": []},
        {"population": 1},
        {"evaluations": 0},
        {"seconds": float("nan")},
        {"time_limit": -1},
        {"workers": 0},
    ],
)
def test_a_bad_option_is_named(option):
    with pytest.raises(InputError, match=next(iter(option))[:4]):
        compare(row_front(), **option)
