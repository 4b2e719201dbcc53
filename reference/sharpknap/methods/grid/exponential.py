"""Rational bounds on exponentials."""

from sharpknap.model.gmp import mpq

SIGNIFICANT_BITS = 64


def exp_below(x: mpq) -> mpq:
    """A rational just below e^x, or at it.

    >>> exp_below(mpq(1)) < mpq(2718281828459045236, 10**18) and exp_below(mpq(0))
    mpq(1,1)
    """
    # e^y >= 1 + y for every y. Take y = x / 2^k, and square k times, always rounding down.
    squarings = SIGNIFICANT_BITS + 2 * int(abs(x)).bit_length()
    bits = squarings + SIGNIFICANT_BITS
    mantissa, exponent = int((1 + x / (1 << squarings)) * (1 << bits)), -bits
    for _ in range(squarings):
        mantissa *= mantissa
        dropped = mantissa.bit_length() - bits
        mantissa, exponent = mantissa >> dropped, 2 * exponent + dropped
    return shortened_below(mantissa * mpq(2) ** exponent)


def exp_above(x: mpq) -> mpq:
    """A rational just above e^x, or at it."""
    return shortened_above(1 / exp_below(-x))


def shortened_below(value: mpq) -> mpq:
    """Round down to a few significant bits, which keeps later arithmetic short."""
    size = value.numerator.bit_length() - value.denominator.bit_length()
    unit = mpq(2) ** (size - SIGNIFICANT_BITS)
    return value // unit * unit


def shortened_above(value: mpq) -> mpq:
    """Round up to a few significant bits."""
    return -shortened_below(-value)
