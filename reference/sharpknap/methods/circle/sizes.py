"""Positive numbers whose exponent is kept apart, since it may run to billions."""

from collections.abc import Sequence
from typing import NamedTuple

from sharpknap.methods.circle.fixed import Scaled, long_product
from sharpknap.model.answers import Interval
from sharpknap.model.gmp import mpq


class Size(NamedTuple):
    """value * 2^exponent."""

    value: mpq
    exponent: int = 0


def product(factors: Sequence[tuple[Size, int]], precision: int) -> Size:
    """Each factor to its power, which may be negative. The result's value lies in [1/2, 1).

    It is off by a share under 2^-precision / 8: with C powers in all, each factor is rounded by a
    share under 2 / 2^bits and each cut by 3 / 2^bits, which makes under 10 C / 2^bits together.

    >>> product([(Size(mpq(3)), 2), (Size(mpq(1), 5), -10**9)], 10)
    Size(value=mpq(9,16), exponent=-4999999996)
    """
    bits = precision + (80 * sum(abs(power) for _, power in factors)).bit_length()

    def rounded(size: Size, inverted: bool) -> Scaled:
        value, exponent = (1 / size.value, -size.exponent) if inverted else size
        shift = max(bits + value.denominator.bit_length() - value.numerator.bit_length(), 0)
        return int((value.numerator << shift) // value.denominator), 0, exponent - shift

    whole, _, exponent = long_product([(rounded(s, c < 0), abs(c)) for s, c in factors], bits)
    return Size(mpq(whole, 1 << whole.bit_length()), exponent + whole.bit_length())


def ratio(top: Size, bottom: Size, bits: int) -> Interval | None:
    """Bounds on the quotient of two products, exact unless it is tiny. `None` if it is huge."""
    value, exponent = top.value / bottom.value, top.exponent - bottom.exponent
    if exponent > bits:
        return None
    above = value * mpq(2) ** max(exponent, -bits)
    return mpq(0) if exponent < -bits else above, above
