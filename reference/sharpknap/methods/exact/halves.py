"""Meeting in the middle with sorted lists, for items without masses whose sums seldom repeat."""

from bisect import bisect_right
from collections.abc import Sequence

from sharpknap.methods.exact.polynomials import UpTo
from sharpknap.model.gmp import mpz
from sharpknap.model.system import Variable


def sorted_halves(items: Sequence[Variable], middle: int, capacity: int) -> UpTo:
    """Pair the sums of the first `middle` items, each a single copy, with those of the others."""
    left, right = _sorted_sums(items[:middle], capacity), _sorted_sums(items[middle:], capacity)

    def up_to(t: int) -> mpz:
        pairs, fitting = 0, len(right)
        for s in left:
            room = t - s
            while fitting and right[fitting - 1] > room:
                fitting -= 1
            pairs += fitting
        return mpz(pairs)

    return up_to


def _sorted_sums(items: Sequence[Variable], capacity: int) -> list[int]:
    sums = [0]
    for item in items:
        offsets = [item.weights[0] * y for y in item.values]
        sums = sorted([s + d for d in offsets for s in sums[: bisect_right(sums, capacity - d)]])
    return sums
