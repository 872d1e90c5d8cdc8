import math
import re
from decimal import Decimal

import altair as alt
import pytest
import vl_convert

import pareto_wsn as wsn
from pareto_wsn.problem.amounts import gap_text
from pareto_wsn.report import staircase, wording
from pareto_wsn.report.charts import comparison_chart, metrics_chart
from pareto_wsn.report.ground import Ground
from pareto_wsn.report.map_rows import ground_rows
from tests.report import fronts
from tests.support import enumerated_front


def drawn(chart, kind):
    """The items of one kind of mark, as Vega lays them out."""

    def walk(node):
        if node.get("role") == "mark" and node.get("marktype") == kind:
            yield from node["items"]
        for child in node.get("items", ()):
            yield from walk(child)

    return list(walk(vl_convert.vegalite_to_scenegraph(chart.to_dict())["scenegraph"]))


def test_charts_are_valid_combine_and_save(tmp_path):
    front = fronts.partial()
    both = wsn.front_chart(front, budget=Decimal(8)) | wsn.topology_chart(front, routing=True)
    assert isinstance(both, alt.HConcatChart)
    assert "text/html" in both._repr_mimebundle_()
    both.save(tmp_path / "both.png")
    assert (tmp_path / "both.png").read_bytes().startswith(b"\x89PNG")
    for chart, texts in [
        (
            both,
            [
                "Room for a cheaper plan",
                "Not proven",
                "Budget",
                "&lt;/script&gt;&lt;i&gt; sensor",
                "a.b sensor",
            ],
        ),
        (metrics_chart(front), ["Cut sensors", "For ranking only; not optimised"]),
        (
            comparison_chart(front, fronts.comparison()),
            ["Partial front", "Median", "Score (1 matches the front)"],
        ),
        (wsn.topology_chart(fronts.infeasible()), ["Target that cannot be served"]),
    ]:
        chart.save(tmp_path / "chart.svg")
        picture = (tmp_path / "chart.svg").read_text("utf-8")
        assert [text for text in texts if f">{text}<" not in picture] == []


@pytest.mark.parametrize("far", [(3, 4), (0, 5), (5, 0)])
def test_a_map_is_true_to_scale_whatever_its_shape(far):
    # The sensor is 5 from the sink, and senses exactly that far.
    types = [{"name": "t", "sensing": 5, "radio": 5, "cost": 1}]
    instance = fronts.line(sites=[far], targets=[far], types=types)
    chart = wsn.topology_chart(instance, [wsn.Sensor(x=far[0], y=far[1], type="t")])
    (link,) = drawn(chart, "rule")
    radius = math.sqrt(max(symbol["size"] for symbol in drawn(chart, "symbol"))) / 2
    assert math.hypot(link["x2"] - link["x"], link["y2"] - link["y"]) == pytest.approx(radius)


def test_a_map_takes_more_rows_than_altair_allows_a_frame():
    instance = wsn.Instance.from_dict(wsn.generate().to_dict() | {"field": {"width": 75, "height": 75}})
    assert 76 * 76 in map(len, wsn.topology_chart(instance).to_dict(validate=False)["datasets"].values())


def test_a_plan_that_is_not_connected_still_has_a_map():
    stranded = [wsn.Sensor(x=8, y=0, type=fronts.SMALL)]
    assert drawn(wsn.topology_chart(fronts.line(), stranded), "rule") == []
    with pytest.raises(wsn.InputError, match="no route to the sink"):
        wsn.topology_chart(fronts.line(), stranded, routing=True)


def texts(chart):
    return [item["text"] for item in drawn(chart, "text")]


def test_the_scale_bar_is_as_long_as_it_says():
    far = {"x": 3000, "y": 0, "lon": 0.027, "lat": 0}
    types = [{"name": "t", "sensing": 1, "radio": 3000, "cost": 1}]
    chart = wsn.topology_chart(
        fronts.line(sites=[far], targets=[far], types=types), [wsn.Sensor(x=3000, y=0, type="t")]
    )
    (link,), (bar,) = drawn(chart, "rule"), drawn(chart, "rect")
    assert texts(chart) == ["500 m", "N"]
    assert bar["width"] == pytest.approx(abs(link["x2"] - link["x"]) / 6)


def test_places_with_no_position_are_drawn_as_a_graph_with_no_scale():
    chart = wsn.topology_chart(enumerated_front(fronts.graph()))
    assert len(drawn(chart, "rule")) == 3  # two links, and the cover of the pump
    assert texts(chart) == []


@pytest.mark.parametrize(
    ("changes", "honest"),
    [
        ({}, True),
        ({"walls": [{"line": [[1, -1], [1, 1]], "loss": 3, "opaque": False}]}, True),
        ({"walls": [{"line": [[1, -1], [1, 1]], "loss": 3}]}, False),
        ({"targets": [{"x": 0, "y": 0, "z": 2}]}, False),
        ({"covers": [["007", "007"]]}, False),
    ],
)
def test_circles_are_drawn_only_where_they_decide_cover(changes, honest):
    assert Ground(fronts.line(**changes)).has_discs == honest


def test_the_cause_of_infeasibility_is_drawn():
    def tables(instance):
        return ground_rows(Ground(instance, wsn.diagnose(instance)))

    assert [(row["x"], row["radius"]) for row in tables(fronts.infeasible().instance)["sensing_reach"]] == [
        (4, 4)
    ]
    assert [row["radius"] for row in tables(fronts.line(sink=[0, 50]))["radio_reach"]] == [4]
    walled = tables(fronts.line(targets=[[4, 2]], walls=[{"line": [[-9, 1], [19, 1]], "loss": 3}]))
    assert [(row["x"], row["x2"]) for row in walled["faulty_walls"]] == [(-9, 19)]


def test_a_legend_wraps_a_long_name_and_keeps_all_of_it():
    name = "soil moisture probe with a solar panel, long range, model " + "X" * 40
    instance = fronts.line(types=[{"name": name, "sensing": 9, "radio": 9, "cost": 1}])
    picture = vl_convert.vegalite_to_svg(
        wsn.topology_chart(instance, [wsn.Sensor(x=0, y=0, type=name)]).to_dict()
    )
    lines = re.findall(r"<tspan[^>]*>([^<]*)</tspan>", picture)
    assert "".join(lines).replace(" ", "") == f"{name} sensor".replace(" ", "")
    assert max(map(len, lines)) <= 36


def band(front):
    rows = staircase.gap_rows(front, staircase.Frame(left=0, right=7, bottom=0, top=20))
    return [(row["count"], row["bound"], row["cost"]) for row in rows]


def test_the_band_lies_between_the_two_staircases():
    assert band(fronts.proven()) == []
    # The bound of 6 on four sensors holds for two and three too; past the last point only cost_bound does.
    assert band(fronts.partial()) == [(1, 12, 12), (2, 6, 12), (4, 6, 7.5), (5, 4, 5), (6, 3, 5), (7, 3, 5)]
    stored = [{"count": 1, "lower_bound": 12}, {"count": 2, "lower_bound": 8}, {"count": 3, "lower_bound": 4}]
    assert band(fronts.partial(bounds=stored))[:3] == [(1, 12, 12), (2, 8, 12), (3, 4, 12)]
    # With no point at a count, nothing caps the gap.
    assert band(fronts.partial(points=fronts.partial().points[1:]))[0] == (1, 6, 20)


def test_what_one_sensor_more_or_fewer_does():
    def effects(front):
        steps = (wording.step_to_fewer, wording.step_to_more)
        return [tuple(step(front, index).effect for step in steps) for index in range(len(front.points))]

    assert effects(fronts.proven()) == [
        ("is impossible", "saves 3.00"),
        ("costs 3.00 more", "saves nothing; 2 more save 1.50"),
        ("costs 1.50 more, and for that 2 fewer will do", "saves 2.50"),
        ("costs 2.50 more", "saves nothing: no plan is cheaper"),
    ]
    assert effects(fronts.partial(points=fronts.partial().points[1:])) == [
        ("was not achieved", "saves 2.50"),
        ("costs 2.50 more", "gave no saving so far"),
    ]


def test_costs_are_never_rounded_and_a_gap_never_reads_as_closed():
    money = wording.MoneyFormat(2)
    amounts = ("1234.5", "0.000001", "1" + "0" * 30 + ".01")
    assert [money(Decimal(amount)) for amount in amounts] == [
        "1,234.50",
        "0.000001",
        "1" + ",000" * 10 + ".01",
    ]
    assert [gap_text(gap) for gap in (0, 1e-20, 1e-6, 0.2, 1)] == [
        "0%",
        "0.1%",
        "0.1%",
        "20%",
        "100%",
    ]
