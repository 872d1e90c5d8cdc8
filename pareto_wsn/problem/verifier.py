"""Checks a deployment against the instance itself. Of the engines' rules it shares only `within`."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pareto_wsn.problem.arguments import checked
from pareto_wsn.problem.instance import Instance, SensorType
from pareto_wsn.problem.places import Place
from pareto_wsn.problem.sensor import Sensor, SiteFinder, label
from pareto_wsn.problem.verifier_paths import Paths


@checked
def verify(instance: Instance, sensors: Sequence[Sensor]) -> list[str]:
    """Every reason why buying these sensors gives no feasible deployment; empty if it gives one."""
    return Verifier(instance).faults(sensors)


class _Node(NamedTuple):
    sensor: Sensor | Place  # as messages name it
    place: Sensor | Place
    kind: SensorType


class Verifier:
    """Keeps what it has worked out, so that many deployments of one instance are checked quickly."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._finder, self._paths = instance, SiteFinder(instance), Paths(instance)
        self._types = {kind.name: kind for kind in instance.types}
        self._installed = [_Node(s, s, self._types[s.installed]) for s in instance.sites if s.installed]
        self._needs = instance.demands()

    def faults(self, sensors: Sequence[Sensor]) -> list[str]:
        return list(self._faults(sensors))

    def accepts(self, sensors: Sequence[Sensor]) -> bool:
        return not any(self._faults(sensors))

    def _faults(self, sensors: Sequence[Sensor]) -> Iterator[str]:
        if unknown := [s for s in sensors if s.type not in self._types]:
            yield from (f"sensor {label(s)} has the unknown type {s.type!r}" for s in unknown)
            return
        sites = self._finder.sites_of(sensors)
        yield from self._site_faults(sensors, sites)
        yield from self._stock_faults(sensors)
        nodes = self._installed.copy()
        nodes[:0] = (
            _Node(sensor, sensor if site is None else self._instance.sites[site], self._types[sensor.type])
            for sensor, site in zip(sensors, sites, strict=True)
        )
        yield from self._coverage_faults(nodes)
        yield from self._route_faults(nodes)

    def _site_faults(self, sensors: Sequence[Sensor], sites: list[int | None]) -> Iterator[str]:
        taken: set[int | None] = set()
        for sensor, index in zip(sensors, sites, strict=True):
            if index is None:
                yield f"sensor {label(sensor)} is not on a site"
            elif index in taken:
                yield f"sensor {label(sensor)} shares its site with another sensor"
            elif (site := self._instance.sites[index]).installed:
                yield f"sensor {label(sensor)} shares its site with the installed {site.installed!r}"
            elif site.allow is not None and sensor.type not in site.allow:
                yield f"sensor {label(sensor)} is of type {sensor.type!r}, which its site does not allow"
            taken.add(index)

    def _stock_faults(self, sensors: Sequence[Sensor]) -> Iterator[str]:
        for name, used in Counter(sensor.type for sensor in sensors).items():
            if (stock := self._types[name].stock) is not None and used > stock:
                yield f"type {name!r} is used {used} times, but its stock is {stock}"

    def _coverage_faults(self, nodes: list[_Node]) -> Iterator[str]:
        targets, share = self._instance.targets, self._instance.cover_share
        seen_by = np.zeros(len(targets), dtype=int)
        for node in nodes:
            if node.kind.sensing is not None:
                seen_by[self._paths.sensed(node.place, node.kind.sensing)] += 1
        short = np.flatnonzero(seen_by < self._needs).tolist()
        for index in short:
            if share is None or targets[index].required:
                name, need = label(targets[index]), self._needs[index]
                yield f"target {name} is covered by {seen_by[index]} sensors, but needs {need}"
        if share is not None:
            weights = [Decimal(1) if target.weight is None else target.weight for target in targets]
            total = sum(Fraction(weight) * times for weight, times in Counter(weights).items())
            covered = total - sum(Fraction(weights[index]) for index in short)
            if covered < Fraction(share) * total:
                yield (
                    f"the targets that are covered weigh {float(covered):.10g} of {float(total):.10g}, "
                    f"less than the cover share of {share}"
                )

    def _route_faults(self, nodes: list[_Node]) -> Iterator[str]:
        instance, sinks = self._instance, self._instance.all_sinks
        places = [*(node.place for node in nodes), *sinks]
        radios = [
            *(node.kind.radio for node in nodes),
            *(math.inf if s.radio is None else s.radio for s in sinks),
        ]
        linked = self._paths.linked(places, np.array(radios), len(nodes))
        ends = [i for i, node in enumerate(nodes) if node.kind.gateway] + list(range(len(nodes), len(places)))
        forwards = [node.kind.relays for node in nodes] + [True] * len(sinks)

        def routes(failed: int | None = None) -> tuple[dict[int, int], set[int]]:
            """The hops of all that have a route, and who forwards on those routes."""
            hops, used = {end: 0 for end in ends if end != failed}, set()
            for parent in (queue := list(hops)):
                for child in linked[parent] if forwards[parent] else ():
                    if child not in hops and child != failed:
                        hops[child] = hops[parent] + 1
                        used.add(parent)
                        queue.append(child)
            return hops, used

        hops, used = routes()
        end = "the sink" if len(sinks) == 1 else "a sink"
        if any(kind.gateway for kind in instance.types):
            end = f"{end} or a gateway" if sinks else "a gateway"

        def name(index: int) -> str:
            sensor = nodes[index].sensor
            return f"{'' if isinstance(sensor, Sensor) else 'installed '}sensor {label(sensor)}"

        for index in range(len(nodes)):
            if index not in hops:
                yield f"{name(index)} has no route to {end}"
            elif instance.max_hops is not None and hops[index] > instance.max_hops:
                yield f"{name(index)} is {hops[index]} hops from {end}, but max_hops is {instance.max_hops}"
        for index in sorted(used - set(range(len(nodes), len(places)))) if instance.routes == 2 else ():
            if lost := len(hops) - 1 - len(routes(index)[0]):
                others = "another sensor has" if lost == 1 else f"{lost} others have"
                yield f"if {name(index)} fails, {others} no route to {end}"
