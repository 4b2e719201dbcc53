"""Evaluating phi(k) = prod(1 - p + p e^(2 pi i sum_j k_j a_j / M_j)) at some nodes."""

from collections.abc import Sequence
from math import lcm
from operator import sub

from sharpknap.methods.circle.fixed import Complex, powers
from sharpknap.methods.circle.rows.bands import Band, dot
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Meter

BLOCK = 1024
"""Items are taken in blocks, so that memory does not grow with their number."""


def slack(items: int, points: int) -> int:
    """The units that each value adds to E in the product rule.

    An item's p e^(i theta) starts off by 2, and each move to the next node adds 2 for the turn and
    2 for rounding. That doubles by the product rule; 1 - p and the item's product add 2 each.
    """
    return items * (8 * points + 8)


def characteristic(
    bands: Sequence[Band],
    nodes: Sequence[int],
    chances: Sequence[int],
    points: Sequence[tuple[int, ...]],
    bits: int,
    meter: Meter,
) -> list[Complex]:
    """phi at each point. Sorted points are quickest, since few different moves lead along them."""
    period, one = lcm(*nodes), 1 << bits
    before = [(0,) * len(nodes), *points]
    moves = [tuple(map(sub, k, last)) for k, last in zip(points, before, strict=False)]
    turn = powers(mpq(1), 1, period, period, bits, len(chances) * len(set(moves)))
    values, starts = [(one, 0)] * len(points), range(0, len(chances), BLOCK)
    for start in meter.track(starts, "nodes", len(starts)):
        columns = [band.weights[start : start + BLOCK] for band in bands]
        turns = {}
        for move in set(moves):
            phases = dot([k * (period // count) for k, count in zipped(move, nodes)], columns)
            turns[move] = [turn(phase % period) for phase in phases]
        turned = [(p, 0) for p in chances[start : start + BLOCK]]
        rests = [one - p for p, _ in turned]
        for index, move in enumerate(moves):
            turned = [
                (x * u - y * v >> bits, x * v + y * u >> bits)
                for (x, y), (u, v) in zipped(turned, turns[move])
            ]
            x, y = values[index]
            for rest, (u, v) in zipped(rests, turned):
                u += rest
                x, y = x * u - y * v >> bits, x * v + y * u >> bits
            values[index] = x, y
    return values
