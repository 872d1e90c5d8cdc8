"""The values of an instance that a study can vary."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from pareto_wsn.errors import InputError
from pareto_wsn.problem.faults import shown
from pareto_wsn.problem.instance import Instance
from pareto_wsn.problem.record import plain

Values = dict[str, Decimal | None]
"""One value for each swept key. None is no limit; true and false are 1 and 0."""

NO_LIMIT = "none"


class Setting(NamedTuple):
    """A key of the instance, or of each item in one of its lists, and the values that it may take."""

    part: str | None
    key: str
    kind: type = float
    least: int = 0
    most: float = math.inf
    above_least: bool = False
    may_be_unlimited: bool = False


GENERAL = {
    "coverage": Setting(None, "coverage", int, least=1),
    "cover_share": Setting(None, "cover_share", Decimal, most=1, above_least=True),
    "max_hops": Setting(None, "max_hops", int, may_be_unlimited=True),
    "routes": Setting(None, "routes", int, least=1, most=2),
    "wall_thickness": Setting(None, "wall_thickness"),
    "path_loss_exponent": Setting(None, "path_loss_exponent", above_least=True),
    "floor_loss": Setting(None, "floor_loss"),
    "walls.loss": Setting("walls", "loss"),
    "walls.opaque": Setting("walls", "opaque", bool),
    "sites.cost": Setting("sites", "cost", Decimal),
    "sink.radio": Setting("sinks", "radio", may_be_unlimited=True),
    "scale.cost": Setting("types", "cost", Decimal),
    "scale.sensing": Setting("types", "sensing"),
    "scale.radio": Setting("types", "radio"),
    "scale.site_cost": Setting("sites", "cost", Decimal),
    "scale.wall_loss": Setting("walls", "loss"),
}
OF_A_TYPE = {
    "cost": Setting("types", "cost", Decimal),
    "sensing": Setting("types", "sensing"),
    "radio": Setting("types", "radio"),
    "stock": Setting("types", "stock", int, may_be_unlimited=True),
    "relays": Setting("types", "relays", bool),
    "gateway": Setting("types", "gateway", bool),
}


def read_sweep(table: Mapping[str, Any]) -> dict[str, tuple[Decimal | None, ...]]:
    """A study file's `[sweep]` table, as a list of values for each dotted key."""
    sweep, faults = {}, []
    for key, given in _flattened(table):
        values = given if isinstance(given, list) else [given]
        if found := list(_faults(key, values)):
            faults += [f"{key}: {fault}" for fault in found]
        elif key in sweep:
            faults.append(f"{key}: given twice")
        else:
            sweep[key] = tuple(dict.fromkeys(map(_number, values)))
    if faults:
        raise InputError(*faults)
    return sweep


def combinations(sweep: Mapping[str, tuple[Decimal | None, ...]]) -> Iterator[Values]:
    return (dict(zip(sweep, values, strict=True)) for values in itertools.product(*sweep.values()))


def type_named(key: str) -> str | None:
    """The type in `types.<name>.<value>`. A name may hold dots."""
    head, _, rest = key.partition(".")
    name, _, value = rest.rpartition(".")
    return name if head == "types" and name and value in OF_A_TYPE else None


def value_text(key: str, value: Decimal | float | None) -> str:
    """As the study file has it. In a frame, no limit is infinity."""
    if value is None or math.isinf(value):
        return NO_LIMIT
    if (setting := _setting(key)) and setting.kind is bool:
        return "true" if value else "false"
    return f"{value:f}" if isinstance(value, Decimal) else f"{value:.15g}"


def label_of(row: Any, sweep: Sequence[str]) -> str:
    """The swept values of a row of the study's table."""
    return ", ".join(f"{key} = {value_text(key, row[key])}" for key in sweep)


def varied(instance: Instance, values: Values) -> Instance:
    """The instance with these values. Scales apply last, so to swept values too."""
    if not values:
        return instance
    data = instance.to_dict()
    for key, number in sorted(values.items(), key=lambda item: item[0].startswith("scale.")):
        setting = _setting(key)
        assert setting is not None
        for item in _items(instance, data, key, setting):
            if number is None:
                item.pop(setting.key, None)
            elif not key.startswith("scale."):
                item[setting.key] = setting.kind(number)
            elif setting.key in item:
                item[setting.key] = setting.kind(Decimal(str(item[setting.key])) * number)
    return Instance.from_dict(data)


def _items(instance: Instance, data: dict[str, Any], key: str, setting: Setting) -> list[dict[str, Any]]:
    """The parts of `data` that the key sets."""
    if setting.part is None:
        return [data]
    if setting.part == "sites" and "sites" not in data:
        data["sites"] = [site.to_dict() for site in instance.sites]
    items = [data["sink"]] if setting.part == "sinks" and "sink" in data else data.get(setting.part, ())
    lacking = setting.part
    if name := type_named(key):
        items, lacking = [kind for kind in items if kind["name"] == name], f"type {name!r}"
    elif key == "scale.site_cost":
        items, lacking = [site for site in items if "cost" in site], "site with a cost"
    if not items:
        raise InputError(f"sweep.{key}: the instance has no {lacking}")
    return list(items)


def _setting(key: str) -> Setting | None:
    return OF_A_TYPE[key.rpartition(".")[2]] if type_named(key) else GENERAL.get(key)


def _number(value: Any) -> Decimal | None:
    if value == NO_LIMIT:
        return None
    return Decimal(value) if isinstance(value, bool) else plain(Decimal(str(value)))


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, Mapping) and value:
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _faults(key: str, values: list[Any]) -> Iterator[str]:
    if (setting := _setting(key)) is None:
        yield f"cannot be swept; use {', '.join(GENERAL)} or types.<name>.<{'|'.join(OF_A_TYPE)}>"
    elif not values:
        yield "the list is empty"
    else:
        yield from filter(None, (_fault(setting, value) for value in values))


def _fault(setting: Setting, value: Any) -> str | None:
    if setting.kind is bool:
        return None if isinstance(value, bool) else f"{shown(value)} is neither true nor false"
    if setting.may_be_unlimited and value == NO_LIMIT:
        return None
    if type(value) not in (int, float, Decimal) or not Decimal(value).is_finite():
        return (
            f"{shown(value)} is not a number" + f'; for no limit, say "{NO_LIMIT}"' * setting.may_be_unlimited
        )
    if value < setting.least:
        return f"{value} is less than {setting.least}"
    if value == setting.least and setting.above_least:
        return f"{value} must be more than {setting.least}"
    if value > setting.most:
        return f"{value} is more than {setting.most}"
    if value and abs(Decimal(value).adjusted()) > 18:
        return f"{value} is past the limit of 18 digits on either side of the point"
    if setting.kind is int and value != int(value):
        return f"{value} is not a whole number"
    return None
