"""Meeting in the middle with sorted lists, for items whose sums seldom repeat."""

from bisect import bisect_right
from collections.abc import Sequence

from sharpknap.model.gmp import mpz
from sharpknap.model.lists import zipped
from sharpknap.model.normal import NormalKnapsack


def count_by_sorted_halves(normal: NormalKnapsack, middle: int) -> mpz:
    """Pair the sums of the first `middle` items with the sums of the others."""
    items = list(zipped(normal.weights, normal.bounds))
    left = _sorted_sums(items[:middle], normal.capacity)
    right = _sorted_sums(items[middle:], normal.capacity)
    below = _pairs_up_to(left, right, normal.capacity - 1) if normal.equality else 0
    return mpz(_pairs_up_to(left, right, normal.capacity) - below)


def _sorted_sums(items: Sequence[tuple[int, int]], capacity: int) -> list[int]:
    sums = [0]
    for a, u in items:
        offsets = [a * k for k in range(min(u, capacity // a) + 1 if a else u + 1)]
        sums = sorted([s + d for d in offsets for s in sums[: bisect_right(sums, capacity - d)]])
    return sums


def _pairs_up_to(left: Sequence[int], right: Sequence[int], capacity: int) -> int:
    pairs, fitting = 0, len(right)
    for s in left:
        room = capacity - s
        while fitting and right[fitting - 1] > room:
            fitting -= 1
        pairs += fitting
    return pairs
