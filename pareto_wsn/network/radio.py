"""The first-order radio model (Heinzelman, Chandrakasan and Balakrishnan, HICSS 2000), in joules."""

from typing import Any

from pareto_wsn.network.settings import NetworkSettings

SECONDS_PER_DAY = 86_400
DAYS_PER_YEAR = 365.25


def receive_energy(settings: NetworkSettings) -> float:
    """To receive one packet."""
    return settings.packet_bits * settings.electronics_nj_per_bit * 1e-9


def send_energy(lengths: Any, settings: NetworkSettings) -> Any:
    """To send one packet over each of `lengths`, which are in map units."""
    loss = (lengths * settings.metres_per_unit) ** settings.path_loss_exponent
    return receive_energy(settings) + settings.packet_bits * settings.amplifier_pj_per_bit * 1e-12 * loss


def standby_energy(settings: NetworkSettings) -> float:
    """What every sensor spends in a round, besides its radio."""
    return settings.standby_microwatts * 1e-6 * settings.interval_seconds


def battery_days(joules_per_round: Any, settings: NetworkSettings) -> Any:
    """How long a battery lasts at that drain."""
    return settings.battery_joules / joules_per_round * settings.interval_seconds / SECONDS_PER_DAY
