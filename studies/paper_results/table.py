"""The paper's Table 1, with the published figures beside ours."""

from collections.abc import Sequence

import pandas as pd

from pareto_wsn.decide.front import Front
from studies.paper_results.fronts import MODELS
from studies.tables import markdown_table

CREDIT = (
    'Guerriero, Di Puglia Pugliese and Mitton, "Efficient wireless sensor deployment at minimum '
    'cost", AdHoc-Now 2019 (hal-02197689), Table 1'
)
MEASURES = ("count", "cost", "seconds", "unproven")
TYPES = (2, 3, 4, 5)

# Table 1 of the paper. For each model and side, each measure's value with 2, 3, 4 and 5 types.
PUBLISHED = {
    ("GMc", 10): ((8.8, 6.4, 10.2, 8.2), (54, 53, 54, 43.8), (953.36, 749.78, 1800, 1494.98), (2, 2, 5, 4)),
    ("GMc", 12): (
        (9.8, 8.2, 11.8, 10.8),
        (76.2, 77.4, 75.4, 68.6),
        (1433.52, 1528.67, 1800, 1800),
        (3, 4, 5, 5),
    ),
    ("GMc", 14): ((14.2, 11.6, 12, 13.8), (110.2, 104, 117.4, 101), (1800,) * 4, (5,) * 4),
    ("GMc", 20): ((24.4, 36.4, 22.6, 32), (284.2, 388.8, 262.6, 239), (1800,) * 4, (5,) * 4),
    ("GMs", 10): ((3.2, 2.6, 2.2, 2.2), (75.4, 71, 79.2, 79.2), (1.28, 1.08, 1.42, 1.8), (0,) * 4),
    ("GMs", 12): ((4.6, 3.6, 3, 3.2), (110.8, 100.8, 99.6, 104.2), (23.82, 57.8, 71.88, 126.51), (0,) * 4),
    ("GMs", 14): (
        (5.2, 4.6, 4.4, 4.2),
        (124.4, 130.6, 158.4, 151.2),
        (387.56, 112.57, 173.58, 135.83),
        (1, 0, 0, 0),
    ),
    ("GMs", 20): (
        (21.6, 11.4, 10.2, 9.8),
        (554.2, 319.6, 367.2, 352.8),
        (1684, 1800, 1800, 1800),
        (4, 5, 5, 5),
    ),
}


def published() -> pd.DataFrame:
    return pd.DataFrame(
        {"model": model, "side": side, "types": types}
        | {f"published_{measure}": value for measure, value in zip(MEASURES, values, strict=True)}
        for (model, side), series in PUBLISHED.items()
        for types, *values in zip(TYPES, *series, strict=True)
    )


def table(ends: pd.DataFrame) -> pd.DataFrame:
    """Means over the draws of each side and number of types, and how many of them are unproven."""
    ours = ends.groupby(["model", "side", "types"], as_index=False).agg(
        draws=("instance", "size"),
        count=("count", "mean"),
        cost=("cost", "mean"),
        seconds=("seconds", "mean"),
        unproven=("solved", lambda solved: int((~solved).sum())),
        unproven_with_ties=("proven", lambda proven: int((~proven).sum())),
    )
    return ours.round(2).merge(published(), how="left")


def markdown(rows: pd.DataFrame, fronts: Sequence[Front]) -> str:
    cores = " or ".join(map(str, sorted({front.run.workers for front in fronts})))
    longest = max(front.run.seconds for front in fronts)
    parts = [
        "# Table 1: the two ends of each front",
        f"Means over the draws, from the {len(fronts)} fronts in this folder. Published figures are from "
        f"{CREDIT}.",
        "**The draws differ.** The paper does not publish its catalogues, so ours are other draws from the "
        "same law, as we read it. A difference in count or cost may come from the draws alone, and shows "
        "neither result to be better. The machines differ too.",
        f"The paper ran CPLEX 12.51 for up to 1,800 s on each model. Here one run (cores: {cores}; the "
        f"longest took {longest:.0f} s) traces the whole front. Our seconds are when that run had proven the "
        "end with its tie broken, or the whole run's if it never did.",
        '"Unproven" counts the draws whose objective is not proven least, as in the paper. "With ties" also '
        "counts those where the other objective is not proven least among the optima.",
    ]
    titles = ("GMc: least cost, then fewest sensors", "GMs: fewest sensors, then least cost")
    columns = {"side": "Side", "types": "Types", "draws": "Draws"}
    for measure, label in zip(MEASURES, ("Sensors", "Cost", "Seconds", "Unproven"), strict=True):
        ties = {"unproven_with_ties": "with ties"} if measure == "unproven" else {}
        columns |= {measure: label} | ties | {f"published_{measure}": "published"}
    for model, title in zip(MODELS, titles, strict=True):
        own = rows.loc[rows.model == model, list(columns)]
        parts += [f"## {title}", markdown_table(list(columns.values()), own.itertuples(index=False))]
    return "\n\n".join(parts) + "\n"
