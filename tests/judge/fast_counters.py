"""Counters that are right on every small problem, and have a fault that fast counters have."""

import math
import zlib
from collections import Counter
from fractions import Fraction
from random import Random

from tests.judge.planted import right, subsets

ROUGH = {"eps": "1/100", "two_sided": True}


def overflowing_double(p):
    return float(right(p)) if right(p) < 2**1023 else math.inf


def underflowing_double(p):
    return Fraction(right(p) / 2**p.n) * 2**p.n


def fixed_buffer(p):
    return subsets(p.weights[:3000], p.capacity) << max(p.n - 3000, 0)


def sixteen_bit_capacity(p):
    """Only the array for many items has the short index."""
    return subsets(p.weights, p.capacity % 2**16) if p.n > 150 and p.capacity < 2**17 else right(p)


def _wrapping_total(p, bits):
    wraps = p.n > 8 and max(p.weights) < 2 ** (bits - 1) <= sum(p.weights) // 2
    return 2**p.n if wraps and sum(p.weights) % 2**bits <= p.capacity else right(p)


def thirty_two_bit_total(p):
    return _wrapping_total(p, 32)


def sixty_four_bit_total(p):
    return _wrapping_total(p, 64)


def fourier_transform(p):
    if p.n <= 400 or max(p.weights) > 100:
        return right(p)
    import numpy as np

    size = 1 << sum(p.weights).bit_length()
    spectrum = np.ones(size // 2 + 1, dtype=complex)
    for a, m in Counter(p.weights).items():
        spectrum *= ((1 + np.exp(-2j * np.pi * a * np.arange(size // 2 + 1) / size)) / 2) ** m
    return Fraction(abs(np.fft.irfft(spectrum)[: p.capacity + 1].sum())) * 2**p.n


def drifting_rounding(p):
    """Each layer is rounded up to 14 bits, which is harmless for a hundred items."""
    if not 0 < p.capacity < 2000:
        return right(p)
    up_to = [1] * (p.capacity + 1)
    for a in p.weights:
        up_to = up_to[:a] + [x + y for x, y in zip(up_to[a:], up_to, strict=False)]
        up_to = [-(-x >> (s := max(x.bit_length() - 14, 0))) << s for x in up_to]
    return up_to[-1]


def normal_approximation(p):
    if p.n <= 1500:
        return right(p)
    deviation = math.sqrt(sum(a * a for a in p.weights)) / 2
    z = (p.capacity + 0.5 - sum(p.weights) / 2) / deviation
    return Fraction(math.erfc(-z / math.sqrt(2)) / 2) * 2**p.n


def hashed_memo(p):
    """Where there are too many sums for an array, a state is known by a 32-bit hash."""
    if p.n > 22 or p.capacity < 2**20:
        return right(p)
    memo = {}

    def count(i, room):
        if room < 0 or i == p.n:
            return int(room >= 0)
        key = zlib.crc32(b"%d %d" % (i, room))
        if key not in memo:
            memo[key] = count(i + 1, room) + count(i + 1, room - p.weights[i])
        return memo[key]

    return count(0, p.capacity)


def uneven_split(p):
    half = p.n // 2
    return subsets(p.weights[:half] + p.weights[-half:], p.capacity) if p.n > 700 else right(p)


def misses_thrice_as_often(delta):
    def counter(p, seed):
        return right(p) * (3 if Random(seed).random() < 3 * delta else 1)

    return counter


# Each with the options of its audit, and the ladder that is named for its fault.
DETERMINISTIC = [
    (overflowing_double, ROUGH, "many-items"),
    (underflowing_double, ROUGH, "far-tails"),
    (fixed_buffer, {}, "far-tails"),
    (sixteen_bit_capacity, {}, "round-capacities"),
    (thirty_two_bit_total, {"max_bits": 24}, "wrapping-sums"),
    (sixty_four_bit_total, {}, "wrapping-sums"),
    (fourier_transform, ROUGH, "far-tails"),
    (drifting_rounding, ROUGH, "far-tails"),
    (normal_approximation, ROUGH, "far-tails"),
    (hashed_memo, {}, "distinct-sums"),
    (uneven_split, {}, "many-items"),
]
