"""Product trees of polynomials, each packed into one GMP integer to be multiplied."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from operator import mul
from typing import TypeAlias

from sharpknap.methods.exact.restating import outcomes, power, total
from sharpknap.model.gmp import mpz, pack, unpack
from sharpknap.model.meter import Meter
from sharpknap.model.system import Variable

Polynomial: TypeAlias = list[mpz]
"""Coefficients that are not negative, from the constant term up."""

UpTo: TypeAlias = Callable[[int], mpz]
"""The mass of the sums up to a threshold: what most counters give."""

LEAF_TERMS = 64
"""Factors with this many terms in all are multiplied by shifting and adding, which is faster."""
FEW_VALUES = 16
"""The power of a polynomial with more terms than this is faster by squaring."""


def product_tree(groups: Sequence[Variable], capacity: int, whole: bool, meter: Meter) -> UpTo:
    """For positive weights, and thresholds from 0 to the capacity.

    Unless the `whole` product is wanted, a dot product replaces the last multiplication.

    >>> product_tree([Variable((a,), range(2)) for a in (3, 5, 7)], 10, False, Meter())(10)
    mpz(6)
    """
    level = [_leaf(leaf, capacity) for leaf in _leaves(merged(v, capacity) for v in groups)]
    depth = max((len(level) - 1).bit_length() - (not whole), 0)
    for _ in meter.track(range(depth), "multiplying", depth):
        # Alternate items go to each half, so that the halves come out equally long.
        half = (len(level) + 1) // 2
        products = [multiply(level[i], level[i + half], capacity) for i in range(len(level) - half)]
        level = products + level[len(products) : half]
    left, right = level[1] if level[1:] else [mpz(1)], list(accumulate(level[0]))

    def up_to(t: int) -> mpz:
        past_end = max(t + 1 - len(right), 0)  # left[s] pairs with right[t - s], or with its last
        partners = map(right.__getitem__, range(t - past_end, -1, -1))
        return sum(map(mul, left[past_end:], partners), sum(left[:past_end]) * right[-1])

    return up_to


def merged(variable: Variable, capacity: int) -> Variable:
    """All copies as one item, whose values are their sums up to the capacity."""
    if variable.copies == 1:
        return variable
    top = min(variable.values[-1] * variable.copies, capacity // variable.weights[0])
    masses = (_by_recurrence if variable.size <= FEW_VALUES else _by_squaring)(variable, top)
    return Variable(variable.weights, range(len(masses)), [int(mass) for mass in masses])


def _by_recurrence(variable: Variable, top: int) -> Polynomial:
    """For q = f^c, each coefficient follows from those before it, as f q' = c f' q."""
    (_, first), *others = outcomes(variable)
    q, c = [power(first, variable.copies)], variable.copies
    for n in range(1, top + 1):
        terms = [q[n - y] * (mass * ((c + 1) * y - n)) for y, mass in others if y <= n]
        q.append(sum(terms, mpz(0)) // (n * first))
    return q


def _by_squaring(variable: Variable, top: int) -> Polynomial:
    result = factor = _spread(variable, 1)
    for digit in bin(variable.copies)[3:]:
        result = multiply(result, result, top)
        result = multiply(result, factor, top) if digit == "1" else result
    return result


def multiply(left: Polynomial, right: Polynomial, capacity: int) -> Polynomial:
    """The product up to z^capacity, by one integer multiplication."""
    bits = max(sum(left, mpz(0)), mpz(1)).bit_length() + max(right).bit_length()
    return unpack(truncated(pack(left, bits) * pack(right, bits), (capacity + 1) * bits), bits)


def truncated(packed: mpz, bits: int) -> mpz:
    """The lowest `bits` bits."""
    return packed & ((mpz(1) << bits) - 1) if packed.bit_length() > bits else packed


def _leaves(variables: Iterable[Variable]) -> Iterator[list[Variable]]:
    leaf: list[Variable] = []
    terms = 0
    for variable in variables:
        if terms + variable.size > LEAF_TERMS and leaf:
            yield leaf
            leaf, terms = [], 0
        leaf.append(variable)
        terms += variable.size
    yield leaf


def _leaf(leaf: Sequence[Variable], capacity: int) -> Polynomial:
    if len(leaf) == 1:
        return _spread(leaf[0], leaf[0].weights[0])
    bits, packed = 1 + sum((total(v) - 1).bit_length() for v in leaf), mpz(1)
    for v in leaf:
        shifted = ((packed * mass) << (y * v.weights[0] * bits) for y, mass in outcomes(v))
        packed = truncated(sum(shifted, mpz(0)), (capacity + 1) * bits)
    return unpack(packed, bits)


def _spread(variable: Variable, weight: int) -> Polynomial:
    coefficients = [mpz(0)] * (weight * variable.values[-1] + 1)
    for y, mass in outcomes(variable):
        coefficients[weight * y] = mpz(mass)
    return coefficients
