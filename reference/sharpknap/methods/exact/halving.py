"""Knapsacks with small weights and any capacity, one binary digit of the capacity at a time."""

from collections import defaultdict
from collections.abc import Sequence

from sharpknap.model.gmp import mpz, pack, unpack
from sharpknap.model.meter import Meter
from sharpknap.model.system import Variable


def count_by_halving(items: Sequence[Variable], meter: Meter, capacity: int) -> mpz:
    """Inclusion-exclusion over the bounds that bind, with an unbounded count for each term.

    Each item is a single copy with a positive weight, and has no masses and no gaps.
    """
    signs = {capacity: 1}
    for item in items:
        following, beyond = defaultdict(int, signs), item.weights[0] * (item.values[-1] + 1)
        for target, sign in signs.items():
            if target >= beyond:
                following[target - beyond] -= sign
        signs = following
    weights = [*(item.weights[0] for item in items), 1]  # the slack is one more unbounded item
    terms = meter.track(signs.items(), "halving the capacity", len(signs))
    return sum((sign * count_unbounded(weights, target) for target, sign in terms), mpz(0))


def count_unbounded(weights: Sequence[int], target: int) -> mpz:
    """The x >= 0 with weights . x = target, for positive weights.

    Choose the lowest bit of every x_i, keep the choices that match the target's lowest bit, and
    halve. `carries[c]` counts the ways to carry c, which stays below the sum of the weights.

    >>> count_unbounded([1, 5, 10, 25, 50, 100], 100)
    mpz(293)
    """
    carries = [mpz(1)]
    while target and carries:
        bits = max(carries).bit_length() + len(weights) + 1
        packed = pack(carries, bits)
        for a in weights:
            if a <= target:
                packed += packed << (a * bits)
        carries = unpack(packed, bits)[target & 1 : target + 1 : 2]
        target >>= 1
    return carries[0] if carries else mpz(0)
