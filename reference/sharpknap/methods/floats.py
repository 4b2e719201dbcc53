"""Elementary functions for tuning, which give the same bits on every machine.

The C library's do not. These use only the operations that IEEE 754 fixes, and are good to about
fourteen digits. Nothing that is proved depends on them.
"""

from math import frexp, inf, ldexp, pi

from sharpknap.model.gmp import mpq, mpz

LN2 = 0.6931471805599453
_LARGEST_EXPONENT = 709.0


def exp(x: float) -> float:
    """e^x, which is 0 or infinite outside the range of a float."""
    if abs(x) > _LARGEST_EXPONENT:
        return inf if x > 0 else 0.0
    doublings = round(x / LN2)
    return ldexp(1 + _small_expm1(x - doublings * LN2), doublings)


def expm1(x: float) -> float:
    """e^x - 1, accurate near 0."""
    return _small_expm1(x) if abs(x) < LN2 / 2 else exp(x) - 1


def log(x: float | mpz | mpq) -> float:
    """The natural logarithm of a positive number, which may be far too large for a float.

    >>> round(log(10**400), 9)
    921.034037198
    """
    if not x > 0:
        raise ValueError("the logarithm needs a positive number")
    doublings = 0
    if not isinstance(x, float):
        top, bottom = int(x.numerator), int(x.denominator)
        doublings = top.bit_length() - bottom.bit_length()
        x = top / (bottom << doublings) if doublings > 0 else (top << -doublings) / bottom
    fraction, more = frexp(x)
    if fraction < 0.7:
        fraction, more = 2 * fraction, more - 1
    return _small_log1p(fraction - 1) + (doublings + more) * LN2


def log1p(x: float) -> float:
    """ln(1 + x), accurate near 0."""
    return _small_log1p(x) if -0.3 < x < 0.4 else log(1 + x)


def sin_pi(x: float) -> float:
    """sin(pi x)."""
    nearest = round(x)
    angle, series = pi * (x - nearest), 1.0
    for j in range(20, 0, -2):
        series = 1 - series * angle * angle / (j * (j + 1))
    return -angle * series if nearest % 2 else angle * series


def _small_expm1(x: float) -> float:
    series = 0.0
    for j in (12.0, 11.0, 10.0, 9.0, 8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.0, 1.0):
        series = (1.0 + series) * x / j
    return series


def _small_log1p(x: float) -> float:
    """Twice the inverse hyperbolic tangent of x / (2 + x)."""
    y, series = x / (2 + x), 0.0
    for j in (19.0, 17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0):
        series = 1.0 / j + series * y * y
    return 2 * y * series
