"""A study's report: one HTML file."""

import threading
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from pareto_wsn.files.atomic_writing import write_atomically
from pareto_wsn.problem.amounts import gap_text, with_currency
from pareto_wsn.report import wording
from pareto_wsn.report.embedding import chart_spec, render
from pareto_wsn.study import charts, summaries
from pareto_wsn.study.prices import prices_of
from pareto_wsn.study.store import Environment, Index
from pareto_wsn.study.sweeps import label_of, value_text
from pareto_wsn.study.viewer import Viewer

MOST_ROWS = 2000


def write_study_report(frame: pd.DataFrame, index: Index, path: Path, stop: threading.Event) -> None:
    """The fronts are read from beside `path`. If `stop` is set meanwhile, nothing is written."""
    sweep = index.sweep
    viewer = Viewer(frame, sweep, path.parent, stop)
    if stop.is_set():
        return
    solves, runs = summaries.solves(frame), summaries.scored_runs(frame)
    labels = list(dict.fromkeys(label_of(row, sweep) for row in _records(frame, sweep))) or [""]
    page = render(
        "study.html",
        package="pareto_wsn.study",
        name=index.name,
        sweep=sweep,
        swept={key: [value_text(key, value) for value in frame[key].unique()] for key in sweep},
        prices=prices_of(frame, sweep),
        most_rows=MOST_ROWS,
        instances=frame.instance.nunique(),
        jobs=len(frame),
        statuses=frame.status.value_counts().to_dict(),
        longest=summaries.longest_solves(frame).status.isin(summaries.PROVEN),
        seconds=_solving_seconds(solves, sweep),
        failures=_records(frame[frame.status == "failed"], ["instance", "error"])[:MOST_ROWS],
        engines=summaries.engine_summary(frame),
        proofs_chart=charts.proofs_chart(frame),
        variants=summaries.nsga2_summary(frame),
        tests=summaries.paired_tests(frame),
        against_partial=int((runs.reference == "partial").sum()),
        hypervolume_chart=charts.hypervolume_chart(frame),
        viewer=viewer,
        overlay=chart_spec(charts.overlay_chart(labels)),
        colours=dict(zip(labels, charts.palette(len(labels)), strict=True)),
        rows=solves.head(MOST_ROWS).to_dict("records"),
        solves=len(solves),
        machines=_records(frame.dropna(subset="version"), list(Environment.model_fields)),
        seeds={kind: sorted(set(rows.seed)) for kind, rows in (("engines", solves), ("NSGA-II", runs))},
        label_of=label_of,
        missing=pd.isna,
        words=wording,
        gap_text=gap_text,
        with_currency=with_currency,
        value_text=value_text,
    )
    write_atomically(path, str(page))


def _records(frame: pd.DataFrame, columns: Sequence[str]) -> list[dict]:
    return frame[list(columns)].drop_duplicates().to_dict("records")


def _solving_seconds(solves: pd.DataFrame, sweep: Sequence[str]) -> float:
    """A continued solve's seconds include those before it, so each case and engine counts once."""
    return float(solves.groupby(["instance", *sweep, "engine"]).seconds.max().sum())
