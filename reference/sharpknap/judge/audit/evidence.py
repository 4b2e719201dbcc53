"""Evidence against a stated mean, as the winnings of a bet on it.

If x >= 0 has a mean of at most m whatever came before, a gambler who stakes the share s of his
wealth on x / m cannot expect to gain. So the chance that his wealth ever grows by a factor 2^b is
at most 2^-b (Ville's inequality), however the runs are chosen and whenever one looks or stops.
Wealth is measured in bits, and always rounded down.
"""

from collections.abc import Mapping

from sharpknap.model.gmp import mpq, mpz

SIGNIFICANCE = mpq(1, 10**6)
"""The most that one audit risks refuting a counter or sampler that keeps its promise."""

_STAKES = (mpq(15, 16), mpq(3, 4), *(mpq(1, 1 << k) for k in range(1, 9)), mpq(0))
_SQUARINGS, _PRECISION = 24, 64


def bits(ratio: mpq) -> mpq:
    """A lower bound on the binary logarithm of a positive number, good to about 1e-7.

    >>> bits(mpq(8)), bits(mpq(3)) * 1000 // 1
    (mpq(3,1), mpz(1584))
    """
    exponent = ratio.numerator.bit_length() - ratio.denominator.bit_length() - _PRECISION
    mantissa = int(ratio * mpq(2) ** -exponent)
    for _ in range(_SQUARINGS):
        mantissa *= mantissa
        excess = mantissa.bit_length() - _PRECISION
        mantissa, exponent = mantissa >> excess, 2 * exponent + excess
    return mpq(exponent + _PRECISION - 1, 1 << _SQUARINGS)


def winnings(tally: Mapping[int, int], mean: mpq, stake: mpq) -> mpq:
    """The bits won with one stake, where `tally` says how often each value came."""
    return sum((n * bits(1 - stake + stake * x / mean) for x, n in tally.items() if n), mpq(0))


def evidence(tally: Mapping[int, int], mean: mpq) -> mpq:
    """The bits won against a positive mean, by a gambler who splits his wealth among all stakes.

    >>> evidence({1: 44, 0: 28}, mpq(1, 5)) // 1
    mpz(38)
    """
    if sum((n * (x - mean) for x, n in tally.items()), mpq(0)) <= 0:
        return share_of(len(_STAKES))  # no stake does better than none
    return share_of(len(_STAKES)) + max(winnings(tally, mean, stake) for stake in _STAKES)


def share_of(parts: int | mpz) -> mpq:
    """The bits, at most 0, that one of so many equal parts of the wealth starts with."""
    return bits(mpq(1, parts))


def is_conclusive(won: mpq) -> bool:
    """Whether the whole wealth has grown by the factor 1 / SIGNIFICANCE."""
    return won + bits(SIGNIFICANCE) >= 0
