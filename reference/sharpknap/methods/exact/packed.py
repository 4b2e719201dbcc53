"""Counting with product trees of polynomials, each packed into one GMP integer."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from operator import mul
from typing import TypeAlias

from sharpknap.methods.exact.items import Factor
from sharpknap.model.gmp import mpz, pack, unpack
from sharpknap.model.meter import Meter

Polynomial: TypeAlias = list[mpz]
"""Coefficients that are not negative, from the constant term up."""

LEAF_TERMS = 64
"""Factors with this many terms in all are multiplied by shifting and adding, which is faster."""


def count_packed(factors: Sequence[Factor], capacity: int, equality: bool, meter: Meter) -> mpz:
    """The mass of the sums up to `capacity`, or at it.

    >>> count_packed([Factor(a, [1, 1]) for a in (3, 5, 7)], 10, False, Meter())
    mpz(6)
    """
    leaves = [_leaf(group, capacity) for group in _leaf_groups(factors)]
    return mass_of_product(leaves, capacity, equality, meter)


def mass_of_product(
    polynomials: Sequence[Polynomial], capacity: int, equality: bool, meter: Meter
) -> mpz:
    """The sum of a product's coefficients up to z^capacity, or that one coefficient.

    The last multiplication, the largest, is replaced by a dot product against prefix sums.
    """
    level = [*polynomials, *[[mpz(1)]] * (2 - len(polynomials))]
    depth = (len(level) - 1).bit_length() - 1
    for _ in meter.track(range(depth), "multiplying", depth):
        # Alternate items go to each half, so that the halves come out equally long.
        half = (len(level) + 1) // 2
        products = [multiply(level[i], level[i + half], capacity) for i in range(len(level) - half)]
        level = products + level[len(products) : half]
    left, right = level
    if equality:
        beyond = mpz(0)
    else:
        right = list(accumulate(right))
        beyond = right[-1]
    # left[s] pairs with right[capacity - s], which is `beyond` past the end of the list.
    past_end = max(capacity + 1 - len(right), 0)
    paired = map(mul, left[past_end:], reversed(right[: capacity + 1]))
    return sum(paired, sum(left[:past_end], mpz(0)) * beyond)


def multiply(left: Polynomial, right: Polynomial, capacity: int) -> Polynomial:
    """The product up to z^capacity, by one integer multiplication."""
    bits = max(sum(left, mpz(0)), mpz(1)).bit_length() + max(right).bit_length()
    return unpack(truncated(pack(left, bits) * pack(right, bits), (capacity + 1) * bits), bits)


def truncated(packed: mpz, bits: int) -> mpz:
    """The lowest `bits` bits."""
    return packed & ((mpz(1) << bits) - 1) if packed.bit_length() > bits else packed


def _leaf_groups(factors: Iterable[Factor]) -> Iterator[list[Factor]]:
    group: list[Factor] = []
    terms = 0
    for factor in factors:
        if terms + len(factor.masses) > LEAF_TERMS and group:
            yield group
            group, terms = [], 0
        group.append(factor)
        terms += len(factor.masses)
    yield group


def _leaf(group: Sequence[Factor], capacity: int) -> Polynomial:
    if len(group) == 1 and group[0].weight:
        weight, masses = group[0]
        spread = [mpz(0)] * (weight * (len(masses) - 1) + 1)
        spread[::weight] = map(mpz, masses)
        return spread
    bits = 1 + sum((sum(masses, mpz(0)) - 1).bit_length() for _, masses in group)
    packed = mpz(1)
    for weight, masses in group:
        shifted = ((packed * mass) << (k * weight * bits) for k, mass in enumerate(masses))
        packed = truncated(sum(shifted, mpz(0)), (capacity + 1) * bits)
    return unpack(packed, bits)
