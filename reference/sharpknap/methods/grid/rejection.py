"""Exact sampling by rejection, for problems too large to tabulate.

Each sampler here makes one attempt: it returns a point, or `None`. Given that it returns a point,
that point is distributed exactly as asked, whatever the tilts; they only decide how often it does.
"""

from collections.abc import Sequence
from itertools import compress
from operator import mul
from random import Random
from typing import NamedTuple

from sharpknap.methods.grid.exponential import exp_above, exp_below
from sharpknap.methods.grid.systems import System
from sharpknap.model.chance import Coins, below, coin
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped
from sharpknap.model.numbers import product
from sharpknap.paper.b_boxes import box_count, box_unrank


class _Digit(NamedTuple):
    item: int
    worth: int
    odds: mpq


class TiltedProposal:
    """Set each binary digit of each value independently, at odds of about e^(-tilts . weights).

    The odds are rounded up, so those of a solution multiply to at least `floor`, which is
    e^(-tilts . capacities) rounded down. Keeping it with chance floor / product undoes the tilt.
    An inequality's tilt must not be negative.
    """

    def __init__(self, system: System, tilts: Sequence[mpq]) -> None:
        self._system = system
        self._floor = exp_below(-sum(map(mul, tilts, system.capacities), mpq(0)))
        self._digits: list[_Digit] = []
        chances = []
        for item, (weights, bound, zero, one) in enumerate(system.variables):
            rate = sum(map(mul, tilts, weights), mpq(0))
            for place in range(bound.bit_length()):
                odds = exp_above(-rate * (1 << place))
                self._digits.append(_Digit(item, 1 << place, odds))
                chances.append(one * odds / (zero + one * odds))
        self._coins = Coins(chances)

    def attempt(self, random: Random) -> list[int] | None:
        """Propose a point, and keep it with the chance that undoes the tilt."""
        variables = self._system.variables
        values, taken, undecided = [0] * len(variables), [], set(range(len(variables)))
        while undecided:  # each item takes the first toss that is within its bound
            tossed = [
                d for d in compress(self._digits, self._coins.toss(random)) if d.item in undecided
            ]
            for item, worth, _ in tossed:
                values[item] += worth
            undecided = {item for item, _, _ in tossed if values[item] > variables[item].bound}
            taken += [odds for item, _, odds in tossed if item not in undecided]
            for item in undecided:
                values[item] = 0
        if not self._system.is_met(values):
            return None
        odds = mpq(product(o.numerator for o in taken), product(o.denominator for o in taken))
        return values if coin(self._floor / odds, random) else None


def attempt_table(
    rows: Sequence[int], columns: Sequence[int], random: Random
) -> list[list[int]] | None:
    """Draw each column but the last uniformly, and keep them if the rows have room."""
    box, room, drawn = [(0, r) for r in rows], list(rows), []
    for total in columns[:-1]:
        drawn.append(box_unrank(total, box, below(box_count(total, box), random)))
        room = [left - entry for left, entry in zipped(room, drawn[-1])]
        if min(room) < 0:
            return None
    return drawn
