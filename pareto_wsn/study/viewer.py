"""Every instance's fronts and maps, packed for one page. Instances on the same ground share one map."""

import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError
from pareto_wsn.files.front import read_front
from pareto_wsn.problem.instance import Instance
from pareto_wsn.report.embedding import script_json
from pareto_wsn.report.map_rows import ground_rows
from pareto_wsn.report.maps import type_symbols
from pareto_wsn.report.page_data import packed_map, packed_plans
from pareto_wsn.report.plans import plans_of
from pareto_wsn.report.wording import MoneyFormat, gap_text
from pareto_wsn.study.cases import digest_of
from pareto_wsn.study.summaries import PROVEN, solves

# Past either, further fronts are charted without their maps, so that the page still opens.
MOST_MAP_BYTES = 30_000_000
MOST_MAPS = 250


def label_of(row: pd.Series | dict[str, Any], sweep: Sequence[str]) -> str:
    return ", ".join(f"{key} = {row[key]:.15g}" for key in sweep)


def best_solves(frame: pd.DataFrame, sweep: Sequence[str]) -> pd.DataFrame:
    """For each case, a proven front if it has one, or else that of the largest hypervolume."""
    rows = solves(frame).dropna(subset="file")
    ranked = rows.assign(proven=rows.status.isin(PROVEN)).sort_values(
        ["proven", "hypervolume_ratio", "time_limit"], ascending=False, kind="stable"
    )
    return ranked.drop_duplicates(["instance", *sweep]).sort_index()


class Viewer:
    """`fronts` holds each case as JSON text, which takes a tenth of the memory of its data."""

    def __init__(
        self, frame: pd.DataFrame, sweep: Sequence[str], folder: Path, stop: threading.Event
    ) -> None:
        self.fronts: dict[str, list[str]] = {}
        self.maps: dict[str, str] = {}
        self._bytes = 0
        for _, row in best_solves(frame, sweep).iterrows():
            if stop.is_set():
                return
            head = {"label": label_of(row, sweep), "file": row["file"], "engine": row["engine"]}
            try:
                data = self._packed(read_front(folder / row["file"]))
            except InputError as error:
                data = {"status": f"unreadable: {error}", "points": []}
            self.fronts.setdefault(row["instance"], []).append(script_json(head | data))

    def _packed(self, front: Front) -> dict[str, Any]:
        money = MoneyFormat.of(front.instance)
        points = [
            {"count": p.count, "cost": p.cost, "price": money(p.cost), "proven": p.proven}
            | {"proof": "proven" if p.proven else f"not proven, gap {gap_text(p.gap)}"}
            for p in front.points
        ]
        data = {"status": front.status, "points": points}
        if points and self._bytes < MOST_MAP_BYTES and (key := self._map_of(front.instance)):
            plans = packed_plans(front.instance, plans_of(front))
            self._bytes += len(script_json(plans))
            return data | plans | {"map": key}
        return data

    def _map_of(self, instance: Instance) -> str | None:
        ground = ground_rows(instance)
        symbols = [symbol._asdict() for symbol in type_symbols(instance).values()]
        key = digest_of(script_json([ground, symbols, instance.sink.lon]))
        if key not in self.maps:
            if len(self.maps) == MOST_MAPS:
                return None
            self.maps[key] = script_json(packed_map(instance) | {"symbols": symbols})
            self._bytes += len(self.maps[key])
        return key
