"""The tables that a map draws. A row shows on its `floor` and its `floor2`; with no floor, on all."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.network.graph import Network
from pareto_wsn.network.routing import Tree
from pareto_wsn.problem.deployment import located
from pareto_wsn.problem.places import Place
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.report.ground import Ground
from pareto_wsn.report.symbols import type_label
from pareto_wsn.report.theme import Rows
from pareto_wsn.report.wording import MoneyFormat, degrees_text

MOST_LINKS = 6000  # more would hide the map, and slow it
MOST_CIRCLES = 60  # around targets at fault, likewise


def ground_rows(ground: Ground) -> dict[str, Rows]:
    """What every plan's map shares. Tables that would be empty are left out."""
    instance = ground.instance
    targets = _place_rows(instance.targets, ground.targets)
    sinks = _place_rows(instance.all_sinks, ground.sinks)
    tables = {
        "images": [
            {"url": layer.image, "floor": layer.floor}
            | dict(zip(("x", "y", "x2", "y2"), layer.extent, strict=True))
            for layer in ground.backgrounds
            if layer.extent
        ],
        "outlines": [_outline(layer.lines, layer.floor) for layer in ground.backgrounds if layer.lines],
        "walls": _wall_rows(ground, (n for n, wall in enumerate(ground.walls) if wall.opaque)),
        "clear_walls": _wall_rows(ground, (n for n, wall in enumerate(ground.walls) if not wall.opaque)),
        "sites": _place_rows(instance.sites, ground.sites),
        "targets": [row | {"needs": n} for row, n in zip(targets, instance.demands().tolist(), strict=True)],
        "sinks": [row | {"label": ground.sink_label(index)} for index, row in enumerate(sinks)],
    }
    return {name: rows for name, rows in (tables | _fault_rows(ground, tables)).items() if rows}


def _fault_rows(ground: Ground, tables: dict[str, Rows]) -> dict[str, Rows]:
    """What the reasons concern, and the ranges that fall short."""

    def concerned(part: str, *kinds: str) -> list[int]:
        reasons = [reason for reason in ground.reasons if reason.kind in kinds or not kinds]
        return sorted({index for reason in reasons for index in getattr(reason, part)})

    instance, model = ground.instance, ground.model
    rows = {
        "faults": [tables["targets"][index] for index in concerned("targets")],
        "faulty_sites": [tables["sites"][index] for index in concerned("sites")],
        "faulty_walls": _wall_rows(ground, concerned("walls") if ground.walls else ()),
    }
    in_stock = np.array([kind.stock != 0 for kind in instance.types])
    if not ground.to_scale or not in_stock.any():
        return rows
    unseen, sensing = concerned("targets", "uncoverable", "too_few_sites"), model.sensing[in_stock].max()
    if instance.covers is None and sensing > 0 and len(unseen) <= MOST_CIRCLES:
        rows["sensing_reach"] = [tables["targets"][index] | {"radius": sensing} for index in unseen]
    if instance.links is None and any(reason.kind == "sink" for reason in ground.reasons):
        radii = np.minimum(model.sink_radios, model.radios[in_stock].max())
        rows["radio_reach"] = [row | {"radius": r} for row, r in zip(tables["sinks"], radii, strict=True)]
    return rows


def _place_rows(places: Sequence[Place | Sensor], positions: Iterable[NDArray[np.float64]]) -> Rows:
    return [
        {"x": None if math.isnan(x) else x, "y": None if math.isnan(y) else y}
        | {
            "floor": place.floor or 0,
            "name": place.id or "",
            "degrees": "" if place.id else degrees_text(place),
        }
        for place, (x, y) in zip(places, np.array(positions).tolist(), strict=True)
    ]


def _wall_rows(ground: Ground, indices: Iterable[int]) -> Rows:
    return [
        {"x": x, "y": y, "x2": x2, "y2": y2, "floor": wall.floor, "loss": wall.loss or 0}
        for wall in (ground.walls[index] for index in indices)
        for (x, y), (x2, y2) in pairwise(wall.line)
    ]


def _outline(lines: Sequence[Sequence[tuple[float, float]]], floor: int | None) -> dict[str, Any]:
    """All lines as one, broken at each None, since one long path is far quicker than many."""
    x, y = zip(*(corner for line in lines for corner in (*line, (None, None))), strict=True)
    return {"x": list(x), "y": list(y), "floor": floor}


def sensor_rows(ground: Ground, sensors: Sequence[Sensor]) -> Rows:
    model, sensors = ground.model, located(ground.instance, sensors)
    money, rows = MoneyFormat.of(ground.instance), _place_rows(sensors, [*map(ground.position, sensors)])
    for row, sensor in zip(rows, sensors, strict=True):
        kind = model.kinds[sensor.type]
        installed = sensor.site is not None and ground.instance.sites[sensor.site].installed == sensor.type
        row |= {
            "label": ground.site_label(sensor),
            "type": sensor.type,
            "kind": type_label(ground.instance.types[kind]),
            "sensing": model.sensing[kind] if model.sensing[kind] >= 0 else None,
            "radio": model.radios[kind],
            "gateway": bool(model.gateways[kind]),
            "installed": installed,
            "price": "stands already" if installed else money(model.cost(sensor)),
        } | sensor.model_dump(include={"z", "lon", "lat"})
    return rows


def node_rows(network: Network, tree: Tree | None) -> Rows:
    """Each sensor's part in the network. The sinks are numbered on from the sensors, and a gateway has no
    parent. A network that is not connected throughout has no tree."""
    if tree is None:
        return [{"parent": None, "hops": None, "load": None, "cuts": 0} for _ in network.sensors]
    return [
        {"parent": None if network.gateway[node] else _end(network, node, parent), "hops": hops, "load": load}
        | {"cuts": len(network.cut_off.get(node, ()))}
        for node, (parent, hops, load) in enumerate(zip(tree.parent, tree.hops, tree.load, strict=True))
    ]


def _end(network: Network, node: int, other: int) -> int:
    return other + int(network.sink_of[node]) if other == network.sink else other


def later_neighbours(network: Network) -> list[list[int]] | None:
    """Every link once, under its lower node; None if there are too many to draw."""
    if len(network.tails) > 2 * MOST_LINKS:
        return None
    return [
        [_end(network, node, other) for other in near if other > node]
        for node, near in enumerate(network.neighbours[:-1])
    ]


def covered_targets(ground: Ground, network: Network) -> list[list[int]] | None:
    """For each sensor; None where circles show the cover, or there are too many pairs to draw."""
    if ground.has_discs or network.covers.nnz > MOST_LINKS:
        return None
    return [network.covers.indices[start:end].tolist() for start, end in pairwise(network.covers.indptr)]


def plan_rows(ground: Ground, network: Network, tree: Tree | None) -> dict[str, Rows]:
    """One plan's tables. assets/maps.js builds the same ones from a page's packed data."""
    placed, shared = sensor_rows(ground, network.sensors), ground_rows(ground)
    sensors = [row | node for row, node in zip(placed, node_rows(network, tree), strict=True)]
    nodes, targets = [*sensors, *shared.get("sinks", ())], shared["targets"]

    def segment(here: dict[str, Any], there: dict[str, Any]) -> dict[str, Any]:
        ends = ("x", "y", "floor")
        return {key: here[key] for key in ends} | {f"{key}2": there[key] for key in ends}

    return {
        "sensors": sensors,
        "discs": [row for row in sensors if ground.has_discs and row["sensing"]],
        "gateways": [row for row in sensors if row["gateway"]],
        "installed": [row for row in sensors if row["installed"]],
        "cuts": [row for row in sensors if row["cuts"]],
        "uncovered": [targets[index] for index in network.uncovered],
        "covers": [
            segment(row, targets[index]) | {"kind": row["kind"]}
            for row, seen in zip(sensors, covered_targets(ground, network) or (), strict=False)
            for index in seen
            if targets[index]["x"] is not None
        ],
        "links": [
            segment(row, nodes[other])
            for row, near in zip(sensors, later_neighbours(network) or (), strict=False)
            for other in near
        ],
        "routes": [
            segment(row, nodes[row["parent"]]) | {"load": row["load"]}
            for row in sensors
            if row["parent"] is not None
        ],
    }


def plan_tables(ground: Ground) -> list[str]:
    """The tables that some plan of the instance may fill."""
    instance = ground.instance
    optional = {
        "discs": ground.has_discs,
        "covers": not ground.has_discs,
        "gateways": ground.model.gateways.any(),
        "installed": any(site.installed for site in instance.sites),
        "uncovered": instance.cover_share is not None,
    }
    return ["sensors", "labels", "cuts", "links", "routes", *(name for name in optional if optional[name])]


def on_floor(rows: Rows, floor: int) -> Rows:
    return [row for row in rows if row["floor"] in (floor, None) or row.get("floor2") == floor]
