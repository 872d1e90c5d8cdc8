"""The translation of sensors to and from placements."""

from collections.abc import Iterable, Sequence
from decimal import Decimal, localcontext

from scipy.spatial import KDTree

from pareto_wsn.errors import InputError
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.placements import Deployment
from pareto_wsn.problem.record import plain
from pareto_wsn.problem.sensor import SAME_POSITION, Sensor
from pareto_wsn.problem.site_model import SiteModel


def sensors_of(instance: Instance, deployment: Iterable[int]) -> tuple[Sensor, ...]:
    located = (divmod(int(placement), len(instance.types)) for placement in sorted(deployment))
    return tuple(
        Sensor(**instance.sites[site].to_dict(), site=site, type=instance.types[kind].name)
        for site, kind in located
    )


def deployment_of(instance: Instance, sensors: Sequence[Sensor]) -> Deployment:
    """The placements of sensors, found by position. Of sites that share one, a sensor's own comes first."""
    kinds = {kind.name: index for index, kind in enumerate(instance.types)}
    tree = KDTree(instance.site_positions())
    kind_at: dict[int, int] = {}
    for sensor in sorted(sensors, key=lambda sensor: sensor.site is None):
        free = [s for s in tree.query_ball_point((sensor.x, sensor.y), SAME_POSITION) if s not in kind_at]
        if sensor.type not in kinds or not free:
            raise InputError(f"the instance has no room for {sensor.type!r} at ({sensor.x}, {sensor.y})")
        kind_at[min(free, key=lambda site: (site != sensor.site, site))] = kinds[sensor.type]
    return tuple(sorted(site * len(kinds) + kind for site, kind in kind_at.items()))


def cost_of(instance: Instance, sensors: Iterable[Sensor]) -> Decimal:
    model = SiteModel(instance)
    with localcontext(prec=200):  # the default 28 digits would round a sum of very unequal costs
        return plain(sum(map(model.cost, sensors), Decimal(0)))
