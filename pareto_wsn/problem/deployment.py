"""The translation of sensors to and from placements."""

from collections.abc import Iterable, Sequence
from decimal import Decimal, localcontext

import numpy as np

from pareto_wsn.errors import InputError
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Deployment
from pareto_wsn.problem.record import plain
from pareto_wsn.problem.sensor import Sensor, SiteFinder, label
from pareto_wsn.problem.site_model import EXACT, SiteModel


def sensors_of(instance: Instance, deployment: Iterable[int]) -> tuple[Sensor, ...]:
    pairs = (divmod(int(placement), len(instance.types)) for placement in sorted(deployment))
    return tuple(_on_site(instance, site, instance.types[kind].name) for site, kind in pairs)


def installed_sensors(instance: Instance) -> tuple[Sensor, ...]:
    sites = enumerate(instance.sites)
    return tuple(_on_site(instance, index, site.installed) for index, site in sites if site.installed)


def located(instance: Instance, sensors: Sequence[Sensor]) -> tuple[Sensor, ...]:
    """The sensors with all that their sites say. One that stands on no site stays as it is."""
    sites = zip(sensors, SiteFinder(instance).sites_of(sensors), strict=True)
    return tuple(s if site is None else _on_site(instance, site, s.type) for s, site in sites)


def deployment_of(instance: Instance, sensors: Sequence[Sensor]) -> Deployment:
    kinds = {kind.name: index for index, kind in enumerate(instance.types)}
    kind_at: dict[int, int] = {}
    for sensor, site in zip(sensors, SiteFinder(instance).sites_of(sensors), strict=True):
        if sensor.type not in kinds or site is None or site in kind_at:
            raise InputError(f"the instance has no room for {sensor.type!r} {label(sensor)}")
        kind_at[site] = kinds[sensor.type]
    return tuple(sorted(site * len(kinds) + kind for site, kind in kind_at.items()))


def cost_of(instance: Instance, sensors: Iterable[Sensor]) -> Decimal:
    """With the sites' own costs."""
    model, sensors = SiteModel(instance), tuple(sensors)
    costs = (
        model.cost(sensor) if site is None else model.cost_on(site, model.kinds[sensor.type])
        for sensor, site in zip(sensors, model.finder.sites_of(sensors), strict=True)
    )
    with localcontext(prec=EXACT):
        return plain(sum(costs, Decimal(0)))


def uncovered_targets(instance: Instance, bought: Sequence[Sensor]) -> list[int]:
    """The targets that lack their coverage, with the installed sensors counted."""
    covers = SiteModel(instance).covers([*bought, *installed_sensors(instance)])
    seen_by = np.bincount(covers.second, minlength=len(instance.targets))
    return np.flatnonzero(seen_by < instance.demands()).tolist()


def _on_site(instance: Instance, site: int, name: str) -> Sensor:
    return Sensor(**instance.sites[site].to_dict(), site=site, type=name)
