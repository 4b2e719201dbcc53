"""Several constraints, within the points that Dyer's rounded knapsacks admit."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from sharpknap.lemmas.stated.kept import WHAT, Hint, Kept
from sharpknap.model.answers import Interval
from sharpknap.model.checks import violation
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.problems import MultiKnapsack


class _Row(NamedTuple):
    weights: Sequence[int]
    capacity: int
    rounded: Callable[[int, int], int] = lambda _, v: v


def bounds(problem: MultiKnapsack, hints: Sequence[Hint], meter: Meter) -> Interval:
    """Theorem 1.2's bounds.

    Dyer's knapsacks hold every solution, and at most (n + 1)^k points for each (erratum G4).
    """
    rows, n = _without_negative_weights(problem), problem.n
    if any(row.capacity < 0 for row in rows):
        return mpq(0), mpq(0)
    if len(hints) != len(rows):
        raise violation("answer", "that every constraint has a program", programs=len(hints))
    relaxed = [
        _Row([n * n + 1 if a > b else n * n * a // max(b, 1) for a in weights], n * n)
        for weights, b, _ in rows
    ]

    def count(upwards: bool) -> int:
        rounded = [
            row._replace(rounded=Kept(hint, row.capacity, upwards).rounded)
            for row, hint in zip(rows, hints, strict=True)
        ]
        return _count([*relaxed, *rounded], meter)

    by_density = math.ceil(mpq(_count(relaxed, meter), (n + 1) ** len(rows)))
    return mpq(max(count(upwards=True), int(by_density))), mpq(count(upwards=False))


def _without_negative_weights(problem: MultiKnapsack) -> list[_Row]:
    """An item with a negative weight is replaced by its complement, in every row."""
    for item, column in enumerate(zip(*problem.weights, strict=True)):
        if min(column) < 0 < max(column) or problem.source is not None:
            raise violation("answer", "that the theorem covers the problem", item=item)
    rows = []
    for weights, b in zip(problem.weights, problem.capacities, strict=True):
        factor = math.lcm(*(int(number.denominator) for number in (*weights, b)))
        room = mpq(b) - sum((mpq(a) for a in weights if a < 0), mpq(0))
        rows.append(_Row([int(abs(mpq(a)) * factor) for a in weights], int(room * factor)))
    return rows


def _count(rows: Sequence[_Row], meter: Meter) -> int:
    """The bit strings whose rounded sums stay within every capacity."""
    reached = Counter({(0,) * len(rows): 1})
    for i in range(len(rows[0].weights)):
        size = len(reached) * (2 + len(rows))
        meter.spend(Cost(2 * size, 150 * size), WHAT)
        following: Counter[tuple[int, ...]] = Counter()
        for state, ways in reached.items():
            for x in (0, 1):
                sums = [(row, v + row.weights[i] * x) for row, v in zip(rows, state, strict=True)]
                if all(v <= row.capacity for row, v in sums):
                    following[tuple([row.rounded(i, v) for row, v in sums])] += ways
        reached = following
    return reached.total()
