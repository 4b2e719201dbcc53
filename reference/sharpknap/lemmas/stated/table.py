"""Contingency tables, within Dyer's set S of nearly feasible ones."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, partial
from operator import itemgetter
from typing import TypeAlias

from sharpknap.lemmas.stated.kept import WHAT, Hint, Kept
from sharpknap.model.answers import Interval
from sharpknap.model.checks import violation
from sharpknap.model.gmp import mpq
from sharpknap.model.meter import Cost, Meter
from sharpknap.model.problems import Table

_RowState: TypeAlias = tuple[int, int]
"""The sum of h over a row's entries so far, and their rounded sum."""

_Run: TypeAlias = tuple[int, int, _RowState]
"""The entries from low to high all lead to one state."""


def bounds(
    problem: Table, rows: Sequence[int], columns: Sequence[int], hints: Sequence[Hint], meter: Meter
) -> Interval:
    """Theorem 1.4's bounds, of which the upper is the joint count of Lemma B.3.

    `rows` and `columns` are hints too: the stated margins without a largest column, which what the
    rows have left fills. S holds every table, and at most (n + 1)^m points for each (erratum F5).
    """
    if sum(problem.rows) != sum(problem.columns):
        return mpq(0), mpq(0)
    left_out = sum(rows) - sum(columns)
    stated = sorted(sorted(filter(None, side)) for side in (problem.rows, problem.columns))
    if sorted([sorted(rows), sorted(filter(None, [*columns, left_out]))]) != stated:
        raise violation(
            "answer", "that the margins are the stated ones", rows=rows, columns=columns
        )
    if left_out < max(columns, default=0):
        raise violation("answer", "that a largest column is left out", left_out=left_out)
    if len(hints) != len(rows):
        raise violation("answer", "that every row has a program", programs=len(hints))

    def count(upwards: bool) -> int:
        kept = [Kept(hint, r, upwards) for hint, r in zip(hints, rows, strict=True)]
        return _count(rows, columns, kept, meter)

    forgetful = [Kept([()] * len(columns), sum(columns), upwards=False)] * len(rows)
    size = _count(rows, columns, forgetful, meter)
    by_density = math.ceil(mpq(size, (len(columns) + 1) ** len(rows)))
    return mpq(max(count(upwards=True), int(by_density))), mpq(count(upwards=False))


def columns_in(total: int, box: Sequence[tuple[int, int]]) -> int:
    """The coefficient of z^total in the product of (z^low - z^(high + 1)) / (1 - z)."""
    numerator = Counter({0: 1})
    for low, high in box:
        before, numerator = numerator, Counter()
        for power, times in before.items():
            numerator[power + low] += times
            numerator[power + max(high + 1, low)] -= times
    if not box:
        return int(total == 0)
    terms = ((total - power, times) for power, times in numerator.items() if power <= total)
    return sum(times * math.comb(left + len(box) - 1, len(box) - 1) for left, times in terms)


def _count(rows: Sequence[int], columns: Sequence[int], kept: Sequence[Kept], meter: Meter) -> int:
    """The tables of S whose rounded row sums stay within their capacities."""
    top, m = 2 * len(columns) ** 2, len(rows)

    def runs(j: int, i: int, state: _RowState) -> list[_Run]:
        (u, v), found = state, []
        for low, last, w in kept[i].runs(j, v, 1, columns[j]):
            while low <= last and u + (h := top * low // rows[i]) <= top:
                high = min(last, ((h + 1) * rows[i] - 1) // top)
                found.append((low, high, (u + h, w)))
                low = high + 1
        meter.spend(Cost(2 + 2 * len(found)), WHAT)
        return found

    reached: Counter[tuple[_RowState, ...]] = Counter({((0, 0),) * m: 1})
    for j, total in enumerate(columns):
        following: Counter[tuple[_RowState, ...]] = Counter()
        runs_of = cache(partial(runs, j))
        for states, ways in reached.items():
            for picked in _picks(
                [runs_of(i, state) for i, state in enumerate(states)], total, total
            ):
                meter.spend(Cost(8 + (2 << m), (len(reached) + len(following)) * 100 * m), WHAT)
                box = [(low, high) for low, high, _ in picked]
                following[tuple([to for _, _, to in picked])] += ways * columns_in(total, box)
        reached = following
    return reached.total()


def _picks(rows: Sequence[Sequence[_Run]], least: int, most: int) -> Iterator[tuple[_Run, ...]]:
    """A run from each row, in every way that lets their entries sum to between least and most."""
    if not rows:
        yield ()
    elif all(rows):
        first, *others = rows
        needed = least - sum(runs[-1][1] for runs in others)
        for index in range(bisect_left(first, needed, key=itemgetter(1)), len(first)):
            low, high, _ = first[index]
            if low > most:
                break
            yield from ((first[index], *rest) for rest in _picks(others, least - high, most - low))
