import pareto_wsn as wsn
from pareto_wsn.problem.deployment import sensors_of
from tests.row import ROW, row_front
from tests.support import enumerated_front


def test_each_record_says_what_it_is_in_one_line():
    front = row_front()
    comparison = wsn.compare(front, seeds=0, deployments={"theirs": [front.points[0].sensors]})
    records = (front.instance.changed(max_hops=3), front, front.points[0], comparison)
    assert (
        [repr(record) for record in records]
        == [str(record) for record in records]
        == [
            "<Instance: 'row', 3 types, 4 sites, 4 targets, 1 sink, max_hops = 3>",
            "<Front: 'row', optimal, 4 points, 1 sensor at 10 to 4 sensors at 4>",
            "<Point: 1 sensor at 10, proven>",
            "<Comparison: 'row', 1 run of 1 variant, front optimal>",
        ]
    )
    assert "<td>theirs</td><td>1</td>" in comparison._repr_html_()


def test_a_long_table_shows_its_ends():
    sensors = sensors_of(wsn.generate(20, 1), range(400))
    point = wsn.Point(count=400, cost=10, lower_bound=9, proven=False, sensors=sensors)
    html = point._repr_html_()
    assert "400 sensors at 10, not proven, gap 10%" in html
    assert "and 388 more" in html and "<td>399</td>" in html and "<td>200</td>" not in html
    assert "<th>floor</th>" not in html


def test_users_text_stays_text():
    types = [ROW["types"][2] | {"name": "<script>" + "x" * 500}]
    front = enumerated_front(
        wsn.Instance.from_dict(ROW | {"name": "<i>\x1b", "currency": "$", "types": types})
    )
    for record in (front.instance, front, front.points[0]):
        html = record._repr_html_()
        assert "&lt;script&gt;" in html and "<script>" not in html and "<i>" not in html
        assert "$" not in html.replace("<span>$</span>", "")
        assert len(html) < 1000 and repr(record).isprintable()


def test_a_front_without_points_has_no_table():
    front = enumerated_front(wsn.Instance.from_dict(ROW | {"coverage": 9}))
    assert front._repr_html_().endswith("infeasible, 0 points</p>")
