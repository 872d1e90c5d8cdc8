"""The figures that the study's conclusions rest on."""

from collections.abc import Sequence
from fractions import Fraction

import pandas as pd

from pareto_wsn.decide.choosing import knee
from pareto_wsn.decide.front import Front
from pareto_wsn.problem.front import Point
from studies.paper_results.fronts import MODELS, place
from studies.tables import markdown_table

MEASURES = {
    "count": "Sensors",
    "cost": "Cost",
    "mean_degree": "Mean degree",
    "mean_edge_length": "Mean edge length",
    "max_hops": "Most hops",
    "cut_sensors": "Cut sensors",
    "cut_share": "Cut sensors, % of sensors",
    "fragile": "Has a cut sensor, %",
    "longest_only": "Has only the longest range, %",
}


def unsupported(points: Sequence[Point]) -> list[Point]:
    """The points that minimise no weighted sum of count and cost: those strictly above a chord."""

    def above(point: Point, left: Point, right: Point) -> bool:
        slope = Fraction(right.cost - left.cost) / (right.count - left.count)
        return Fraction(point.cost - left.cost) > slope * (point.count - left.count)

    return [
        point
        for at, point in enumerate(points)
        if any(above(point, left, right) for left in points[:at] for right in points[at + 1 :])
    ]


def fronts_frame(fronts: Sequence[Front]) -> pd.DataFrame:
    """A row for each front. The knee's columns are empty unless the knee is an inner point."""
    rows = []
    for front in fronts:
        points = front.points
        fewest, middle, cheapest = points[0], knee(points), points[-1]
        row = place(front) | {
            "optimal": front.status == "optimal",
            "seconds": front.run.seconds,
            "gap": 100 * max(point.gap for point in points),
            "points": len(points),
            "inner": len(points[1:-1]),
            "unsupported": len(unsupported(points)),
            "saving": 100 * float(1 - cheapest.cost / fewest.cost),
            "growth": cheapest.count / fewest.count,
            "only_inner_robust": min(p.metrics["cut_sensors"] for p in (fewest, cheapest)) > 0
            and any(p.metrics["cut_sensors"] == 0 for p in points),
        }
        if middle not in (fewest, cheapest):
            row |= {
                "knee_saving": 100 * float((fewest.cost - middle.cost) / (fewest.cost - cheapest.cost)),
                "knee_sensors": 100 * (middle.count - fewest.count) / (cheapest.count - fewest.count),
                "knee_premium": 100 * float(middle.cost / cheapest.cost - 1),
                "knee_spared": 100 * (1 - middle.count / cheapest.count),
            }
        rows.append(row)
    knees = ["knee_saving", "knee_sensors", "knee_premium", "knee_spared"]
    frame = pd.DataFrame(rows)
    return frame.reindex(columns=list(dict.fromkeys([*frame.columns, *knees])))


def markdown(fronts: Sequence[Front], ends: pd.DataFrame) -> str:
    whole = fronts_frame(fronts)
    ends = ends.assign(cut_share=100 * ends.cut_sensors / ends["count"], fragile=100 * (ends.cut_sensors > 0))
    proven = ends[ends.instance.isin(whole.instance[whole.optimal])]
    parts = [
        "# Facts from the fronts",
        "Made by `python -m studies.paper_results rebuild`. A partial front's points are the best found, and "
        "may not be on the true front. Degree, edge length, hops and cut sensors are those of the one "
        "deployment stored for a point; others of the same count and cost may differ.",
        *("## What is proven", _proofs(whole, ends)),
        *("## The two ends, over all fronts", _ends(ends)),
        *(("## The two ends, over the optimal fronts", _ends(proven)) if len(proven) else ()),
        *("## Means by side", _means(ends, "side")),
        "## Means by number of types",
        "Each number of types has its own draws, so the catalogues differ in more than their size.",
        _means(ends, "types"),
        "## The ends against each other, by number of types",
        "Ratios of means, taken as in the paper: cost over the sides below 20, and sensors over all.",
        _ratios(ends),
        "## Inner points",
        "An unsupported point minimises no weighted sum of count and cost. The last column counts the fronts "
        "where both ends have a cut sensor and an inner point has none.",
        _inner(whole),
        "## The knee, where it is an inner point",
        "Medians, in percent. The first two are shares of the way from GMs to GMc.",
        _knees(whole),
    ]
    return "\n\n".join(parts) + "\n"


def _groups(whole: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    groups = [("all", whole), ("optimal", whole[whole.optimal])]
    groups += [(f"side {side}", group) for side, group in whole.groupby("side")]
    groups += [(f"{types} types", group) for types, group in whole.groupby("types")]
    return [(name, group) for name, group in groups if len(group)]


def _proofs(whole: pd.DataFrame, ends: pd.DataFrame) -> str:
    rows = []
    for name, group in _groups(whole):
        own = ends[ends.instance.isin(group.instance)]
        counts = [own[own.model == model][kind].sum() for model in MODELS for kind in ("solved", "proven")]
        times, gaps = group.seconds[group.optimal], group.gap[~group.optimal]
        rows.append([name, len(group), len(times), *counts, times.median(), gaps.median()])
    header = ["Fronts", "Number", "Optimal", "GMc proven", "with its tie", "GMs proven", "with its tie"]
    return markdown_table([*header, "Median seconds, if optimal", "Median worst gap %, if partial"], rows)


def _ends(ends: pd.DataFrame) -> str:
    rows = []
    for measure, label in MEASURES.items():
        both = ends.pivot(index="instance", columns="model", values=measure)
        tally = [(both.GMc > both.GMs).sum(), (both.GMc == both.GMs).sum(), (both.GMc < both.GMs).sum()]
        rows.append([label, both.GMc.mean(), both.GMs.mean(), *tally])
    return markdown_table(["Measure", "GMc mean", "GMs mean", "GMc higher in", "equal in", "lower in"], rows)


def _means(ends: pd.DataFrame, by: str) -> str:
    means = ends.groupby(["model", by], as_index=False)[list(MEASURES)].mean()
    return markdown_table(["Model", by.title(), *MEASURES.values()], means.itertuples(index=False))


def _ratios(ends: pd.DataFrame) -> str:
    rows = []
    for types, group in ends.groupby("types"):
        cost = group[group.side < 20].groupby("model").cost.mean().reindex(MODELS)
        count = group.groupby("model")["count"].mean()
        rows.append([types, cost.GMs / cost.GMc, count.GMc / count.GMs])
    return markdown_table(["Types", "Cost, GMs / GMc", "Sensors, GMc / GMs"], rows)


def _inner(whole: pd.DataFrame) -> str:
    columns = {
        "Points": lambda group: group.points.sum(),
        "Inner points": lambda group: group.inner.sum(),
        "Unsupported points": lambda group: group.unsupported.sum(),
        "Fronts of one point": lambda group: (group.points == 1).sum(),
        "With an inner point": lambda group: (group.inner > 0).sum(),
        "With an unsupported point": lambda group: (group.unsupported > 0).sum(),
        "GMc's median saving on GMs, %": lambda group: group.saving.median(),
        "Median sensors, GMc / GMs": lambda group: group.growth.median(),
        "Only inner points have no cut sensor": lambda group: group.only_inner_robust.sum(),
    }
    rows = [[name, len(group), *(of(group) for of in columns.values())] for name, group in _groups(whole)]
    return markdown_table(["Fronts", "Number", *columns], rows)


def _knees(whole: pd.DataFrame) -> str:
    columns = {
        "knee_saving": "Of the saving",
        "knee_sensors": "Of the extra sensors",
        "knee_premium": "Cost above GMc",
        "knee_spared": "Sensors below GMc",
    }
    groups = _groups(whole.dropna(subset="knee_saving"))
    rows = [[name, len(group), *group[list(columns)].median()] for name, group in groups]
    return markdown_table(["Fronts", "Number", *columns.values()], rows)
