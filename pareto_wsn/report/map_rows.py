"""The tables that a map draws."""

from collections.abc import Sequence
from typing import Any

from pareto_wsn.network.graph import Network
from pareto_wsn.network.routing import Tree
from pareto_wsn.problem.diagnosis import Reason
from pareto_wsn.problem.instance import Instance, SensorType, Site
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.problem.site_model import SiteModel
from pareto_wsn.report.theme import Rows
from pareto_wsn.report.wording import MoneyFormat

MOST_LINKS = 6000  # more would hide the map, and slow it


def type_label(kind: SensorType) -> str:
    return f"{kind.name} sensor"


def sensor_rows(instance: Instance, sensors: Sequence[Sensor]) -> Rows:
    model, money = SiteModel(instance), MoneyFormat.of(instance)
    return [
        place_row(sensor)
        | {"type": (kind := model.kinds[sensor.type]), "kind": type_label(instance.types[kind])}
        | {"sensing": model.sensing[kind], "radio": model.radios[kind], "price": money(model.cost(sensor))}
        for sensor in sensors
    ]


def place_row(place: Site | Sensor) -> dict[str, Any]:
    """A place is called by its id, or else by its longitude and latitude, if it has either."""
    located = f"{place.lon:.6f}, {place.lat:.6f}" if place.lon is not None and place.lat is not None else ""
    return {"x": place.x, "y": place.y, "name": place.id or located}


def ground_rows(instance: Instance, reasons: Sequence[Reason] = ()) -> dict[str, Rows]:
    """What every plan's map shares. The faults are the targets that `reasons` concern."""
    needs = instance.demands().tolist()
    targets = [place_row(t) | {"needs": need} for t, need in zip(instance.targets, needs, strict=True)]
    faulty = sorted({target for reason in reasons for target in reason.targets})
    return {
        "sites": [place_row(site) for site in instance.sites],
        "targets": targets,
        "faults": [targets[index] for index in faulty],
        "sink": [{"x": instance.sink.x, "y": instance.sink.y, "name": ""}],
    }


def node_rows(network: Network, tree: Tree | None) -> Rows:
    """Each sensor's part in the network. One that is not connected throughout has no tree."""
    if tree is None:
        return [{"parent": None, "hops": None, "load": None, "cuts": 0} for _ in network.sensors]
    return [
        {"parent": parent, "hops": hops, "load": load, "cuts": len(network.cut_off.get(node, ()))}
        for node, (parent, hops, load) in enumerate(zip(tree.parent, tree.hops, tree.load, strict=True))
    ]


def later_neighbours(network: Network) -> list[list[int]] | None:
    """Every link once, under its lower node; None if there are too many to draw."""
    if len(network.tails) > 2 * MOST_LINKS:
        return None
    return [[other for other in near if other > node] for node, near in enumerate(network.neighbours[:-1])]


def plan_rows(network: Network, tree: Tree | None) -> dict[str, Rows]:
    """One plan's tables. assets/maps.js builds the same ones from a page's packed data."""
    placed = sensor_rows(network.instance, network.sensors)
    sensors = [row | node for row, node in zip(placed, node_rows(network, tree), strict=True)]
    positions = network.positions.tolist()

    def segment(here: int, there: int) -> dict[str, float]:
        return dict(zip(("x", "y", "x2", "y2"), positions[here] + positions[there], strict=True))

    neighbours = enumerate(later_neighbours(network) or ())
    return {
        "sensors": sensors,
        "discs": sensors,
        "cuts": [row for row in sensors if row["cuts"]],
        "links": [segment(node, other) for node, near in neighbours for other in near],
        "routes": [
            segment(n, row["parent"]) | {"load": row["load"]} for n, row in enumerate(sensors) if tree
        ],
    }
