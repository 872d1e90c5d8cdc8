"""What a plan lists, whatever its file format: what to buy, what stands already, and what stays uncovered."""

from collections.abc import Iterable, Sequence
from typing import Any

from pareto_wsn.files.atomic_writing import to_json
from pareto_wsn.problem.deployment import installed_sensors, uncovered_targets
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.record import plain
from pareto_wsn.problem.sensor import Sensor
from pareto_wsn.problem.site_model import SiteModel

Row = dict[str, Any]

ITEM = "plan_item"  # a name that no survey has, and short enough for a Shapefile
BUY, INSTALLED, UNCOVERED = ITEMS = ("buy", "installed", "uncovered target")
_FORMAT_1 = ("id", "type", "x", "y", "lon", "lat", "site", "cost", "sensing", "radio")
OWN_COLUMNS = (
    *(ITEM, "id", "type", "x", "y", "z", "floor", "lon", "lat", "site", "target"),
    *("cost", "site_cost", "currency", "sensing", "radio"),
)


def whole_plan(bought: Sequence[Sensor], instance: Instance | None) -> tuple[list[Sensor], list[int]]:
    """The sensors, the installed ones last, and the targets that a cover share leaves out."""
    if instance is None:
        return list(bought), []
    names = {kind.name for kind in instance.types}
    known = [sensor for sensor in bought if sensor.type in names]
    uncovered = [] if instance.cover_share is None else uncovered_targets(instance, known)
    return [*bought, *installed_sensors(instance)], uncovered


def plan_rows(
    sensors: Sequence[Sensor], instance: Instance | None, uncovered: Iterable[int] = ()
) -> list[Row]:
    """A row for each sensor, then for each of the targets named. The survey's other columns come last."""
    rows = [sensor.to_dict() for sensor in sensors]
    is_described = instance is not None and instance.format > 1
    if instance is not None:
        kinds = {kind.name: kind for kind in instance.types}
        for row in rows:
            if kind := kinds.get(row["type"]):
                row |= {"cost": kind.cost, "sensing": kind.sensing, "radio": kind.radio}
        if is_described:
            _add_what_sites_say(rows, sensors, instance)
        for index in uncovered:
            place = instance.targets[index].model_dump(include={*OWN_COLUMNS, "extra"})
            rows.append(place | {ITEM: UNCOVERED, "target": index})
    own = (
        OWN_COLUMNS if is_described else {*_FORMAT_1, ITEM, *(key for row in rows for key in row)} - {"extra"}
    )
    return [_with_survey_columns(row, own) for row in rows]


def plan_table(
    sensors: Sequence[Sensor], instance: Instance | None = None, uncovered: Iterable[int] = ()
) -> tuple[list[str], list[list[Any]]]:
    """The header and rows of a plan's CSV, for `csv_text`. Columns without a value are left out."""
    rows = plan_rows(sensors, instance, uncovered)
    filled = dict.fromkeys([key for row in rows for key in row] or ["type", "x", "y"])
    own = OWN_COLUMNS if ITEM in filled else _FORMAT_1
    header = [key for key in own if key in filled] + [key for key in filled if key not in own]
    return header, [[_flat(row.get(key)) for key in header] for row in rows]


def _add_what_sites_say(rows: list[Row], sensors: Sequence[Sensor], instance: Instance) -> None:
    """`cost` becomes what the row adds to the plan's cost, the site's own included."""
    model = SiteModel(instance)
    for row, sensor, index in zip(rows, sensors, model.finder.sites_of(sensors), strict=True):
        row |= {ITEM: BUY, "currency": instance.currency}
        if index is not None and sensor.type in model.kinds:
            site = instance.sites[index]
            row["cost"] = plain(model.cost_on(index, model.kinds[sensor.type]))
            row |= {ITEM: INSTALLED} if site.installed == sensor.type else {"site_cost": site.cost}


def _with_survey_columns(row: Row, own: Iterable[str]) -> Row:
    extra = row.pop("extra", None) or {}
    for key, value in extra.items():
        name = key
        # A survey's own "type" or "cost" column must neither hide the sensor's nor be lost.
        while name.strip().lower() in own or (name != key and name in extra):
            name = f"survey_{name}"
        row[name] = value
    return {key: value for key, value in row.items() if value is not None}


def _flat(value: Any) -> Any:
    return to_json(value) if isinstance(value, dict | list | tuple) else value
