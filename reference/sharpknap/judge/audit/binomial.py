"""When a randomized counter has missed too often for bad luck to explain it."""

from sharpknap.model.gmp import mpq, mpz

SIGNIFICANCE = mpq(1, 10**6)
"""The most that one audit risks refuting a counter that keeps its promise."""


def tail(runs: int, misses: int, delta: mpq) -> mpq:
    """The chance of at least `misses` in independent `runs`, if each misses with chance delta.

    >>> tail(3, 2, mpq(1, 5))
    mpq(13,125)
    """
    miss, hit = delta.numerator, delta.denominator - delta.numerator
    # The terms C(runs, k) miss^k hit^(runs - k), from k = runs downwards.
    term, tail_sum = (mpq(miss) ** runs).numerator, mpz(0)
    for k in range(runs, misses - 1, -1):
        tail_sum += term
        term = term * k * hit // ((runs - k + 1) * miss)
    return tail_sum / mpq(delta.denominator) ** runs


def streak(delta: mpq, chance: mpq) -> int:
    """The fewest misses in a row whose probability is at most `chance`.

    >>> streak(mpq(1, 5), mpq(1, 1000))
    5
    """
    misses = 1
    while delta**misses > chance:
        misses += 1
    return misses
