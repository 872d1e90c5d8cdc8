"""Every instance's fronts and maps, packed for one page. Instances on the same ground share one map."""

import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from pareto_wsn.decide.front import Front
from pareto_wsn.errors import InputError
from pareto_wsn.files.front import read_front
from pareto_wsn.problem.amounts import gap_text
from pareto_wsn.report.embedding import script_json
from pareto_wsn.report.ground import Ground
from pareto_wsn.report.page_data import map_spec, packed_ground, packed_plans
from pareto_wsn.report.plans import plans_of
from pareto_wsn.report.wording import MoneyFormat, cost_title
from pareto_wsn.study.cases import digest_of
from pareto_wsn.study.summaries import PROVEN, solves
from pareto_wsn.study.sweeps import label_of

# Past either, further fronts are charted without their maps, so that the page still opens.
MOST_MAP_BYTES = 30_000_000
MOST_MAPS = 250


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
        data = {"status": front.status, "points": points, "costTitle": cost_title(money.currency)}
        ground = Ground(front.instance)
        if points and self._bytes < MOST_MAP_BYTES and (key := self._map_of(ground)):
            plans = packed_plans(ground, plans_of(front))
            self._bytes += len(script_json(plans))
            return data | plans | {"map": key}
        return data

    def _map_of(self, ground: Ground) -> str | None:
        packed = packed_ground(ground, with_plans=True)
        key = digest_of(script_json([packed, ground.unit]))
        if key not in self.maps:
            if len(self.maps) == MOST_MAPS:
                return None
            self.maps[key] = script_json(packed | {"map": map_spec(ground, packed["tables"])})
            self._bytes += len(self.maps[key])
        return key
