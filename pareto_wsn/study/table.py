"""A study's results as tidy tables: a row for each job, and a row for each point."""

import math
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import pandas as pd

from pareto_wsn.decide.comparison.indicators import Yardstick
from pareto_wsn.decide.comparison.result import Found, Pair, non_dominated
from pareto_wsn.files.atomic_writing import PathLike, write_atomically
from pareto_wsn.files.tables.safe_csv import csv_text, marked_as_utf8
from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.record import plain
from pareto_wsn.study.cases import Case
from pareto_wsn.study.definition import Study
from pareto_wsn.study.jobs import Job, jobs_of
from pareto_wsn.study.prices import prices_of
from pareto_wsn.study.store import Index, Result, Store
from pareto_wsn.study.sweeps import NO_LIMIT, label_of

Row = dict[str, Any]

SETTINGS = ("engine", "variant", "time_limit", "seed")
COLUMNS = {
    **{"engine": "str", "variant": "str", "time_limit": "float", "seed": "Int64", "status": "str"},
    **{"seconds": "float", "trace_seconds": "float", "fewest_seconds": "float", "cheapest_seconds": "float"},
    **{"continued_from": "float", "cores": "Int64", "peak_memory_mb": "float"},
    **{"points": "Int64", "proven_points": "Int64", "max_gap": "float", "mean_gap": "float"},
    **{"fewest_count": "Int64", "fewest_cost": "float", "cheapest_count": "Int64", "cheapest_cost": "float"},
    **{"count_bound": "Int64", "cost_bound": "float", "currency": "str"},
    **{"extra_cost": "float", "extra_cost_low": "float", "extra_cost_high": "float"},
    **{"hypervolume_ratio": "float", "igd_plus": "float", "epsilon": "float", "share_found": "float"},
    **{"reference": "str", "evaluations": "Int64", "error": "str", "file": "str"},
    **{"version": "str", "python": "str", "libraries": "str", "system": "str", "processor": "str"},
    **{"machine_cores": "Int64", "machine_memory_gb": "float"},
}
POINT_COLUMNS = ("count", "cost", "lower_bound", "proven")


@checked
def read_study(folder: PathLike) -> pd.DataFrame:
    """The table of a study's folder, a row for each job. Costs are floats here, and exact in the CSV."""
    return frame_of(Store(folder).index())


def frame_of(index: Index) -> pd.DataFrame:
    kinds = {"instance": "str", **dict.fromkeys(index.sweep, "float"), **COLUMNS}
    frame = pd.DataFrame(list(index.rows), columns=list(kinds))
    frame = frame.astype({column: kind for column, kind in kinds.items() if kind != "str"})
    return frame.fillna(dict.fromkeys(index.sweep, math.inf))  # a swept value with no limit is not stored


def write_tables(name: str, study: Study, cases: Iterable[Case], store: Store) -> Index:
    """Rebuild the index and both CSV files from the stored results."""
    rows: list[Row] = []
    points: list[list[Any]] = []
    named = ["instance", *study.sweep, *SETTINGS]
    unlimited = dict.fromkeys(study.sweep, NO_LIMIT)
    for case in cases:
        results = [(job, job.result(store)) for job in jobs_of(study, case)]
        for row, (_, result) in zip(_rows(results), results, strict=True):
            rows.append(row)
            head = [row.get(column, unlimited.get(column)) for column in named]
            points += [
                [*head, *(getattr(p, c) for c in POINT_COLUMNS)] for p in (result.points if result else ())
            ]
    if study.sweep:
        _add_prices(rows, tuple(study.sweep))
    header = ["instance", *study.sweep, *COLUMNS]
    cells = (map((unlimited | row).get, header) for row in rows)
    write_atomically(store.folder / "results.csv", marked_as_utf8(csv_text(header, cells)))
    write_atomically(store.folder / "points.csv", marked_as_utf8(csv_text([*named, *POINT_COLUMNS], points)))
    index = Index(name=name, sweep=tuple(study.sweep), rows=tuple(rows))
    store.write_index(index)
    return index


def _add_prices(rows: list[Row], sweep: tuple[str, ...]) -> None:
    """Each solve's row gets its case's price."""
    frame = frame_of(Index(name="", sweep=sweep, rows=tuple(rows)))
    prices = {(price.instance, price.label): price for price in prices_of(frame, sweep)}
    for row, values in zip(rows, frame[list(sweep)].to_dict("records"), strict=True):
        price = prices[row["instance"], label_of(values, sweep)]
        if price.extra is not None and "variant" not in row:
            amounts = {"extra_cost": price.extra, "extra_cost_low": price.low, "extra_cost_high": price.high}
            row |= {column: plain(Decimal(repr(amount))) for column, amount in amounts.items()}


def _rows(results: Sequence[tuple[Job, Result | None]]) -> Iterator[Row]:
    """One case's rows. They are scored here, so that a better front needs no new run of NSGA-II."""
    pairs, status = _reference([result for job, result in results if result and not job.variant])
    yardstick = Yardstick(pairs)
    for job, result in results:
        row: Row = {
            "instance": job.case.name,
            **job.case.values,
            "status": "pending",
            "currency": job.case.currency,
        }
        row |= {setting: getattr(job, setting) for setting in SETTINGS}
        if result:
            row |= _measures(result) | {"file": result.file and f"{job.case.folder}/{result.file}"}
            if pairs and result.file:
                scores = yardstick.scores(result.pairs)
                row |= {name: round(score or 0.0, 6) for name, score in scores.items()} | {
                    "reference": status
                }
        yield {column: value for column, value in row.items() if value is not None}


def _reference(solves: Sequence[Result]) -> tuple[list[Pair], str]:
    """The best points that any engine found, and whether they are proven to be the front."""
    best = non_dominated(
        Found(count=n, cost=cost, sensors=()) for result in solves for n, cost in result.pairs
    )
    proven = any(result.status == "optimal" for result in solves)
    return [(point.count, point.cost) for point in best], "optimal" if proven else "partial"


def _measures(result: Result) -> Row:
    row = result.model_dump(include=set(COLUMNS) - {"points", "time_limit"})
    row |= result.environment.to_dict() if result.environment else {}
    if result.failed:
        row["status"] = "failed"
    if result.file:
        row["points"] = len(result.points)
    if result.points:
        for end, point in (("fewest", result.points[0]), ("cheapest", result.points[-1])):
            row |= {f"{end}_count": point.count, f"{end}_cost": point.cost}
    if gaps := [_gap(p.cost, p.lower_bound) for p in result.points if p.lower_bound is not None]:
        row |= {"max_gap": round(max(gaps), 6), "mean_gap": round(sum(gaps) / len(gaps), 6)}
        row["proven_points"] = sum(bool(point.proven) for point in result.points)
    return row


def _gap(cost: Decimal, bound: Decimal) -> float:
    return float(1 - bound / cost) if cost else 0.0
