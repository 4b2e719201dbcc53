"""A function of halfspaces as it was stated, and where a program differs from it."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, product
from operator import mul, or_

from sharpknap.model.gmp import mpq
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.problems import Halfspaces

_WHAT = "counting the error"
_SET_BITS = 13
"""Sets of suffixes this long are kept as a bit for each."""


def value(stated: Halfspaces, x: Sequence[int]) -> bool:
    """g(h_1(x), ..., h_k(x))."""
    rows = zip(stated.weights, stated.thresholds, strict=True)
    holding = "".join("1" if sum(map(mul, row, x)) <= b else "0" for row, b in rows)
    return stated.table[int(holding, 2)] == "1"


def error(
    stated: Halfspaces,
    layers: Sequence[Sequence[Sequence[int]]],
    accept: Sequence[int],
    meter: Meter,
) -> mpq:
    """The share of all inputs on which a listed program differs from the function, exactly.

    Prefixes with the same state and the same room in every halfspace are counted together. For
    each such group, the wrong suffixes are the difference of two sets.
    """
    n, k, split = stated.n, len(stated.weights), max(stated.n - _SET_BITS, 0)
    rows, rooms = [], []
    for row, b in zip(stated.weights, stated.thresholds, strict=True):
        factor = math.lcm(*(int(a.denominator) for a in row))
        rows.append([int(a * factor) for a in row])
        rooms.append(int(mpq(b) * factor // 1))
    groups = Counter({(0, tuple(rooms)): 1})
    for i in range(split):
        meter.spend(Cost(len(groups) * (4 + k), len(groups) * (500 + 100 * k)), _WHAT)
        before, groups = groups, Counter()
        for ((state, room), ways), x in product(before.items(), (0, 1)):
            left = tuple([r - row[i] * x for r, row in zip(room, rows, strict=True)])
            groups[layers[i][state][x], left] += ways
    sets = k * (1 << (n - split)) + sum(map(len, layers[split:]))
    meter.spend(Cost(sets * 2 + len(groups) * (4 + (2 << k)), sets << (n - split) >> 3), _WHAT)
    accepted = [int(bit) for bit in accept]
    for i in reversed(range(split, n)):
        accepted = [accepted[zero] | accepted[one] << (1 << (n - i - 1)) for zero, one in layers[i]]
    fitting, wrong = [_Fitting(row[split:]) for row in rows], 0
    for (state, room), ways in groups.items():
        # Split the suffixes by each halfspace in turn, which lists them in the order of the table.
        parts = [(1 << (1 << (n - split))) - 1]
        for holds in (suffixes.within(r) for suffixes, r in zip(fitting, room, strict=True)):
            parts = [side for part in parts for side in (part & ~holds, part & holds)]
        true = sum(part for part, bit in zip(parts, stated.table, strict=True) if bit == "1")
        wrong += ways * (true ^ accepted[state]).bit_count()
    return mpq(wrong, 1 << n)


class _Fitting:
    """For any room, the set of suffixes whose sum is within it."""

    def __init__(self, weights: Sequence[int]) -> None:
        sums = [0]
        for a in weights:
            sums = [v + a * x for v in sums for x in (0, 1)]
        order = sorted(range(len(sums)), key=sums.__getitem__)
        self._sums = sorted(sums)
        self._sets = list(accumulate((1 << z for z in order), or_, initial=0))

    def within(self, room: int) -> int:
        return self._sets[bisect_right(self._sums, room)]
