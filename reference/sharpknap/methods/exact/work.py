"""The cost of steps that is known only as a counter goes along. No count depends on it."""

from collections.abc import Mapping, Sequence, Sized
from math import isqrt

from sharpknap.methods.exact.walks import S, Walk
from sharpknap.model.meter import Cost, Meter

_WHAT = "the exact count"


def charge_states(meter: Meter, states: int, example: object) -> None:
    """Listing the moves out of each state of a walk."""
    rows = len(example) if isinstance(example, tuple) else 0
    meter.spend(Cost(states * (4 + rows), states * (1500 + 150 * rows)), _WHAT)


def charge_sums(
    meter: Meter, walk: Walk[S], sums: Mapping[S, Sized], moves: Mapping[S, Sized]
) -> None:
    """Adding every move to every sum."""
    held = sum(map(len, sums.values()))
    additions = sum((len(sums[state]) + 3) * len(moves[state]) for state in sums)
    entries = held + min(additions, 2 * len(sums) * (walk.capacity + 1))
    size = _entry_bytes(walk)
    meter.spend(Cost(additions * size // 800, entries * size), _WHAT)


def charge_nodes(
    meter: Meter, walk: Walk[S], step: int, nodes: Sequence[tuple[S, int]], stored: int
) -> None:
    """Passing twice over a layer of a sampler, which keeps all its layers."""
    edges = len(nodes) * max(len(walk.moves(step, nodes[0][0])), 2) if nodes else 0
    entries = stored + min(edges, 2 * len(nodes) + walk.capacity)
    meter.spend(Cost(3 * edges, entries * 2 * _entry_bytes(walk)), "exact sampling")


def charge_points(meter: Meter, points: int, ceiling: Sequence[int]) -> None:
    """Doubling one of the two lists of subset sums."""
    size = 80 + sum(40 + b.bit_length() // 8 for b in ceiling)
    meter.spend(Cost(points * (4 + len(ceiling)) // 4, 4 * points * size), _WHAT)


def admit_pairing(meter: Meter, points: int, rooms: int, rows: int, block: int) -> None:
    """Refuse early if pairing two such lists usually takes too much."""
    meter.admit(Cost(rows * (points + rooms) * isqrt(points // block) * 4 // 5), _WHAT)


def charge_split(meter: Meter, points: int, rooms: int) -> None:
    """Cutting the two lists in two."""
    meter.spend(Cost(300 + (points + rooms) // 3), _WHAT)


def charge_block(meter: Meter, points: int, rooms: int, rows: int) -> None:
    """Comparing a block of sums with the rooms, by bit masks."""
    meter.spend(Cost(rows * (points + rooms * 2 // 3), rows * points * points // 8), _WHAT)


def charge_margins(meter: Meter, states: int, m: int) -> None:
    """Placing one unit in every partial table."""
    meter.spend(Cost(m + states * (10 + m) // 30, states * (300 + 16 * m)), _WHAT)


def charge_terms(meter: Meter, terms: int, m: int) -> None:
    """Adding terms to a sum of rational functions. All that were added may still be held."""
    meter.spend(
        Cost(terms, min(meter.spent, 40 * terms + meter.spent // 8) * (300 + 40 * m)), _WHAT
    )


def _entry_bytes(walk: Walk[S]) -> int:
    return 160 + (walk.capacity.bit_length() + walk.n + walk.denominator.bit_length()) // 7
