"""Knapsacks with small weights and any capacity, one binary digit of the capacity at a time."""

from collections import defaultdict
from collections.abc import Sequence

from sharpknap.model.gmp import mpz, pack, unpack
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Meter
from sharpknap.model.normal import NormalKnapsack
from sharpknap.model.numbers import product


def count_by_halving(normal: NormalKnapsack, meter: Meter) -> mpz:
    """Inclusion-exclusion over the bounds that bind, with an unbounded count for each term."""
    if normal.capacity < 0:
        return mpz(0)
    items = list(zipped(normal.weights, normal.bounds))
    signs = {normal.capacity: 1}
    for a, u in items:
        following = defaultdict(int, signs)
        for target, sign in signs.items():
            if a and target >= a * (u + 1):
                following[target - a * (u + 1)] -= sign
        signs = following
    # The slack of an inequality is one more unbounded item, of weight 1.
    weights = [a for a, _ in items if a] + [1] * (not normal.equality)
    terms = meter.track(signs.items(), "halving the capacity", len(signs))
    total = sum((sign * count_unbounded(weights, target) for target, sign in terms), mpz(0))
    return total * product(u + 1 for a, u in items if not a)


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
