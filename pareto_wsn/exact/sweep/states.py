"""What the undecided sites can see of a region's deployment, and when one such state beats another."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pareto_wsn.exact.sweep.choices import Choice, Choices
from pareto_wsn.runtime.compiled import Bits, pack


class State(NamedTuple):
    met: int  # needs that are still open to sites outside the region
    rooted: int  # undecided relays that link a component with a route
    parts: tuple[int, ...]  # for each component with no route yet, the undecided relays that link it
    used: tuple[int, ...]  # sensors of each type whose stock is watched


def after_choice(state: State, choice: Choice, undecided: int) -> tuple[int, tuple[int, ...]] | None:
    """The state's `rooted` and `parts` after the choice; None if it strands a component for good."""
    rooted, parts = state.rooted, list(state.parts)
    if bit := choice.bit:
        merged = choice.links
        for part in parts:
            if part & bit:
                merged |= part
        parts = [part for part in parts if not part & bit]
        if choice.at_sink or rooted & bit:
            rooted |= merged
        else:
            parts.append(merged)
    left = {part & undecided for part in parts}
    return None if 0 in left else (rooted & undecided, tuple(sorted(left)))


def comparable(
    states: Sequence[State], choices: Choices, inside: int
) -> tuple[Bits, Bits, NDArray[np.int64]]:
    """The states as `drop_dominated` takes them: burdens, sets of relays, and which of those each state has.

    A state can beat another only if its burdens are among the other's: needs not met, stock used, and
    relays that do not link it.
    """
    rows: dict[int, int] = {}
    parts = np.zeros((len(states), 2 + max(len(state.parts) for state in states)), dtype=np.int64)
    for index, state in enumerate(states):
        own = [rows.setdefault(part, len(rows)) for part in (state.rooted | choices.at_sink, *state.parts)]
        parts[index, : len(own) + 1] = len(state.parts), *own
    sets, _ = _varying_bits(list(rows))
    rooted = sets[parts[:, 1]]
    linked = rooted.copy()
    for column in range(2, parts.shape[1]):
        linked |= sets[parts[:, column]] & (parts[:, :1] >= column - 1)
    met, bits = _varying_bits([state.met for state in states])
    unmet = (~met).astype(np.float32) @ _implications(bits, choices, inside) > 0
    used = [counts[:, None] > np.unique(counts)[:-1] for counts in np.array([s.used for s in states]).T]
    burdens = np.hstack([unmet, ~linked, ~rooted, *used])
    # The most telling bits go into the first word.
    burdens = burdens[:, np.argsort(np.abs(burdens.mean(axis=0) - 0.5), kind="stable")]
    return _packed(burdens), _packed(sets), parts


def _implications(bits: list[int], choices: Choices, inside: int) -> NDArray[np.float32]:
    """[a, b]: whatever makes up for the lack of bit a makes up for that of b, so b counts as lacking too."""
    lacks = []
    for bit in bits:
        level, need = divmod(bit, choices.n_needs)
        lacks.append((choices.demand[need] - level, choices.servers[need] & ~inside))
    implied = [[more >= fewer and these & those == these for fewer, those in lacks] for more, these in lacks]
    return np.array(implied, dtype=np.float32).reshape(len(bits), len(bits))


def _varying_bits(bitsets: list[int]) -> tuple[NDArray[np.bool_], list[int]]:
    """The bitsets as rows, with only the bits in which they differ; and which bits those are."""
    varying = 0
    for bits in bitsets:
        varying |= bits ^ bitsets[0]
    shift = max((varying & -varying).bit_length() - 1, 0)
    size = (varying >> shift).bit_length() // 8 + 1
    raw = b"".join(((bits & varying) >> shift).to_bytes(size, "little") for bits in [varying, *bitsets])
    table = np.frombuffer(raw, dtype=np.uint8).reshape(-1, size)
    columns = np.flatnonzero(np.unpackbits(table[0], bitorder="little"))
    return table[1:, columns >> 3] >> (columns & 7).astype(np.uint8) & 1 > 0, (columns + shift).tolist()


def _packed(bits: NDArray[np.bool_]) -> Bits:
    padded = np.zeros((len(bits), max(-(-bits.shape[1] // 64), 1) * 64), dtype=np.bool_)
    padded[:, : bits.shape[1]] = bits
    return pack(padded)
