"""A knapsack with independent items, as a product of polynomials with whole coefficients."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from sharpknap.model.gmp import bincoef, mpq, mpz
from sharpknap.model.normal import NormalKnapsack
from sharpknap.model.numbers import product
from sharpknap.model.sources import ProductSource


class Item(NamedTuple):
    """Takes the values 0 to `bound`. A bit counts `zero` times when clear and `one` when set."""

    weight: int
    bound: int
    zero: int = 1
    one: int = 1


class Factor(NamedTuple):
    """The polynomial whose coefficient of z^(weight * k) is `masses[k]`."""

    weight: int
    masses: Sequence[int | mpz]


def bit_masses(p: mpq, flipped: bool) -> tuple[int, int]:
    """Whole numbers in the proportion of a bit's two probabilities; they sum to p's denominator."""
    one, zero = int(p.numerator), int(p.denominator - p.numerator)
    return (one, zero) if flipped else (zero, one)


def items_of(normal: NormalKnapsack, source: ProductSource | None) -> list[Item]:
    """The items, in their order."""
    if source is None:
        return list(map(Item, normal.weights, normal.bounds))
    masses = map(bit_masses, source.p, normal.flipped)
    return [Item(a, 1, *pair) for a, pair in zip(normal.weights, masses, strict=True)]


def denominator_of(source: ProductSource | None) -> mpz:
    """What a sum of masses is divided by."""
    return product(p.denominator for p in source.p) if source else mpz(1)


def grouped_factors(items: Sequence[Item], capacity: int) -> list[Factor]:
    """The factors, heaviest first, up to z^capacity. Equal bits make one binomial factor.

    >>> grouped_factors([Item(2, 1), Item(2, 1), Item(3, 5)], 7)
    [Factor(weight=3, masses=[1, 1, 1]), Factor(weight=2, masses=[mpz(1), mpz(2), mpz(1)])]
    """
    factors = []
    for (a, u, zero, one), copies in sorted(Counter(items).items(), reverse=True):
        if a == 0:
            factors.append(Factor(0, [_power(zero + one * u, copies)]))
        elif u == 1:
            ones = range(min(copies, capacity // a) + 1)
            masses = [bincoef(copies, k) * _power(one, k) * _power(zero, copies - k) for k in ones]
            factors.append(Factor(a, masses))
        else:
            factors += [Factor(a, [1] * (min(u, capacity // a) + 1))] * copies
    return factors


def _power(base: int, exponent: int) -> mpz:
    return (mpq(base) ** exponent).numerator
