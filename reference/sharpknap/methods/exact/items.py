"""A knapsack with independent items, as a product of polynomials with whole coefficients."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from sharpknap.model.gmp import bincoef, mpq, mpz
from sharpknap.model.lists import zipped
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


def masses_of(source: ProductSource | None, flipped: Sequence[bool]) -> list[tuple[int, int]]:
    """For each bit, whole numbers in the proportion of its chances of 0 and of 1."""
    if source is None:
        return [(1, 1)] * len(flipped)
    pairs = [(int(p.denominator - p.numerator), int(p.numerator)) for p in source.p]
    return [(one, zero) if flip else (zero, one) for (zero, one), flip in zipped(pairs, flipped)]


def items_of(normal: NormalKnapsack, source: ProductSource | None) -> list[Item]:
    """The items, in their order."""
    masses = masses_of(source, normal.flipped)
    return [Item(a, u, *pair) for a, u, pair in zipped(normal.weights, normal.bounds, masses)]


def denominator_of(source: ProductSource | None) -> mpz:
    """What a sum of masses is divided by."""
    return product(p.denominator for p in source.p) if source else mpz(1)


def grouped(items: Sequence[Item]) -> list[tuple[Item, int]]:
    """The items, heaviest first, each with its number of copies. Only bits are taken together."""
    groups = []
    for item, copies in sorted(Counter(items).items(), reverse=True):
        groups += [(item, copies)] if item.bound == 1 else [(item, 1)] * copies
    return groups


def factor_of(item: Item, copies: int, capacity: int) -> Factor:
    """The polynomial of a group, up to z^capacity. Equal bits give binomial coefficients.

    >>> factor_of(Item(2, 1), 3, 5)
    Factor(weight=2, masses=[mpz(1), mpz(3), mpz(3)])
    """
    a, u, zero, one = item
    if a == 0:
        return Factor(0, [_power(zero + one * u, copies)])
    values = range(min(u * copies, capacity // a) + 1)
    if u != 1:
        return Factor(a, [1] * len(values))
    return Factor(
        a, [bincoef(copies, k) * _power(one, k) * _power(zero, copies - k) for k in values]
    )


def values_of(item: Item, capacity: int) -> Factor:
    """The polynomial of one item with a term for each value, even where they all weigh 0."""
    if item.weight:
        return factor_of(item, 1, capacity)
    return Factor(0, [item.zero, *[item.one] * item.bound])


def _power(base: int, exponent: int) -> mpz:
    return (mpq(base) ** exponent).numerator
