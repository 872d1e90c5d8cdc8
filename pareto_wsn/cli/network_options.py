"""The two options through which a command takes the network settings.

A command declares `network: NetworkFile = None, changes: NetworkChanges = None` and calls `network_settings`.
"""

from contextlib import suppress
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pareto_wsn.errors import InputError

if TYPE_CHECKING:
    from pareto_wsn.network.settings import NetworkSettings

KEYS = (
    "routing, metres_per_unit, packet_bits, interval_seconds, battery_joules, electronics_nj_per_bit, "
    "amplifier_pj_per_bit, path_loss_exponent, standby_microwatts, failure_probability, failure_samples, "
    "seed, installation_cost, battery_change_cost, horizon_years"
)

NetworkFile = Annotated[
    Path | None,
    typer.Option("--network", metavar="FILE", help="TOML or JSON file of energy, failure and cost settings."),
]
NetworkChanges = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help=f"One network setting; repeatable. Keys: {KEYS}."),
]


def amount_from(text: str, flag: str, currency: str | None = None) -> Decimal:
    """Money as a price list writes it, such as $1,000. Its sign must not contradict `currency`."""
    from pareto_wsn.files.tables.numbers import ANGLE_UNITS, LENGTH_UNITS, Notation, unit_named

    with suppress(InvalidOperation):
        return Decimal(text)
    own = unit_named(currency.lower()) if currency else None
    try:
        amount, unit = Notation.of(()).read(text.replace(currency, "") if currency and not own else text)
    except ValueError as error:
        raise InputError(f"{flag}: {str(error).partition(', or give')[0]}") from None
    if unit in (*LENGTH_UNITS.values(), *ANGLE_UNITS.values()):
        raise InputError(f"{flag}: {text!r} is in {unit}, and not an amount of money")
    if unit and own and unit != own and len(unit) == len(own) == 1:  # a code such as CAD may be written $
        raise InputError(f"{flag}: {text!r} is in {unit}, but the instance's costs are in {currency}")
    return amount


def network_settings(file: Path | None, changes: list[str] | None) -> "NetworkSettings | None":
    """The file's settings with the changes on top; None if neither is given, so stored metrics still hold."""
    if file is None and not changes:
        return None
    from pareto_wsn.files.json_toml import read_record
    from pareto_wsn.network.settings import NetworkSettings

    data = {} if file is None else read_record(file, NetworkSettings).to_dict()
    for change in changes or ():
        key, equals, value = change.partition("=")
        if not equals:
            raise InputError(f"--set {change}: write it as KEY=VALUE, such as battery_joules=2000")
        key = key.strip().replace("-", "_")
        data[key] = amount_from(value, f"--set {key}") if key.endswith("_cost") else value.strip()
    try:
        return NetworkSettings.from_dict(data)
    except InputError as error:
        raise InputError(*(f"--set {fault}" for fault in error.faults)) from None
