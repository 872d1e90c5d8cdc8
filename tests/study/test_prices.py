from pareto_wsn.study.prices import prices_of
from pareto_wsn.study.store import Index
from pareto_wsn.study.table import frame_of


def texts(*solves):
    keys = ("max_hops", "status", "cheapest_cost", "cost_bound")
    rows = [
        {"instance": "park", "engine": "auto", "cheapest_count": 3} | dict(zip(keys, s, strict=False))
        for s in solves
    ]
    frame = frame_of(Index(name="", sweep=("max_hops",), rows=tuple(rows)))
    return [price.extra_text for price in prices_of(frame, ["max_hops"])]


def test_an_unproven_price_is_given_with_its_bounds():
    # The baseline lies in 90..100 and the other in 95..120, so the difference lies in -5..30.
    assert texts((4, "partial", 100, 90), (3, "partial", 120, 95)) == [
        "baseline",
        "+20 (+20.0%); not proven, between -5 and +30",
    ]


def test_a_case_takes_the_best_cost_and_the_best_bound_of_its_solves():
    found = texts((4, "optimal", 0.1, 0.1), (3, "partial", 0.4, 0.3), (3, "partial", 0.3, 0.2), (3, "failed"))
    assert found == ["baseline", "+0.2 (+200.0%)"]


def test_a_case_without_a_deployment_says_why():
    assert texts((1, "infeasible"), (2, "partial", None, 5), (3, "pending"), (4, "optimal", 7, 7)) == [
        "no deployment exists",
        "no deployment found in the time",
        "not solved yet",
        "no baseline to set it against",
    ]
