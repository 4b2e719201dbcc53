"""Rounding partial sums to the ends of intervals."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

Hint: TypeAlias = Sequence[Iterable[int]]
"""After each item, the sums at which a construction starts an interval. It may be anything."""

WHAT = "establishing the answer"


class Kept:
    """After each item, the sums from 0 to the capacity are cut into intervals.

    A sum is replaced by the first of its interval, or by the last if rounding is `upwards`.
    """

    def __init__(self, hint: Hint, capacity: int, upwards: bool) -> None:
        self.capacity = capacity
        self._cuts = [sorted({0, *(v for v in cuts if 0 < v <= capacity)}) for cuts in hint]
        ends = [[*(v - 1 for v in cuts[1:]), capacity] for cuts in self._cuts]
        self._ends, self._rounded = ends, ends if upwards else self._cuts

    def rounded(self, item: int, v: int) -> int:
        """What stands for a sum from 0 to the capacity."""
        return self._rounded[item][bisect_right(self._cuts[item], v) - 1]

    def runs(self, item: int, v: int, weight: int, most: int) -> Iterator[tuple[int, int, int]]:
        """The k up to `most` with v + k weight within the capacity, as (low, high, rounded sum)."""
        low = 0
        while low <= most and v + low * weight <= self.capacity:
            interval = bisect_right(self._cuts[item], v + low * weight) - 1
            high = min((self._ends[item][interval] - v) // weight, most) if weight else most
            yield low, high, self._rounded[item][interval]
            low = high + 1
