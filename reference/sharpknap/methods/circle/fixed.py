"""Complex numbers in fixed point: with `bits` bits, the pair (x, y) means (x + iy) / 2^bits.

A *unit* is 2^-bits, and errors are moduli. Rounding both parts down costs under 2 units.

**The product rule.** Multiply numbers whose true moduli are at most 1. Let E be the sum of their
errors and of the roundings on the way, each counted as often as its result is a factor. The product
is off by at most e^E - 1, which is at most 2E as long as E <= 1.
"""

from collections.abc import Callable, Iterable
from itertools import count
from typing import TypeAlias

from sharpknap.model.gmp import mpq, mpz

Complex: TypeAlias = tuple[int, int]
Scaled: TypeAlias = tuple[int, int, int]
"""(x, y, e) means (x + iy) * 2^e."""


def times(a: Complex, b: Complex, bits: int) -> Complex:
    """The product, rounded once."""
    (x, y), (u, v) = a, b
    return x * u - y * v >> bits, x * v + y * u >> bits


def quotient(a: Complex, b: Complex, bits: int) -> Complex:
    """a / b, rounded once."""
    (x, y), (u, v) = a, b
    norm = u * u + v * v
    return (x * u + y * v << bits) // norm, (y * u - x * v << bits) // norm


def power(base: Complex, exponent: int, bits: int) -> Complex:
    """By squaring. In the product rule, its roundings count as at most `exponent` of them."""
    result = base if exponent else (1 << bits, 0)
    for digit in f"{exponent:b}"[1:]:
        result = times(result, result, bits)
        if digit == "1":
            result = times(result, base, bits)
    return result


def root_of_unity(k: int, order: int, bits: int) -> Complex:
    """e^(2 pi i k / order), off by under 2 units.

    With p working bits, the angle is low by under 4p + 9 units of those. The series has under
    p + 30 terms, whose roundings grow at most e^(2 pi) < 536 times. The guard bits cover both.

    >>> root_of_unity(1, 6, 10)[1]  # 1024 sin 60 degrees
    886
    """
    guard = 16 + (bits + 64).bit_length()
    precision = bits + guard
    pi, term = mpz(0), mpz(2) << precision
    for j in range(1, precision + 2):  # pi = 2 (1 + 1/3 + (1 2)/(3 5) + ...)
        pi, term = pi + term, term * j // (2 * j + 1)
    angle = 2 * pi * (k % order) // order
    parts, term = [mpz(0)] * 4, mpz(1) << precision
    for j in count():
        if not term:
            break
        parts[j % 4] += term
        term = (term * angle >> precision) // (j + 1)
    return int(parts[0] - parts[2] >> guard), int(parts[1] - parts[3] >> guard)


def powers(
    radius: mpq, k: int, order: int, top: int, bits: int, uses: int
) -> Callable[[int], Complex]:
    """a -> w^a for 0 <= a <= top, off by under 2 units, where w = radius * e^(2 pi i k / order).

    The radius lies in [0, 1]. `uses`, about how often it will be called, only sizes the tables.
    """
    tables, width, spare = _tables(radius, k, order, top, bits, uses)
    first, *others = tables
    mask, precision = (1 << width) - 1, bits + spare

    def raised(a: int) -> Complex:
        x, y = first[a & mask]
        for table in others:
            a >>= width
            u, v = table[a & mask]
            x, y = x * u - y * v >> precision, x * v + y * u >> precision
        return x >> spare, y >> spare

    return raised


def real_powers(radius: mpq, top: int, bits: int, uses: int) -> Callable[[int], int]:
    """The same for w = radius, and faster. No result is negative, or above the true power."""
    tables, width, spare = _tables(radius, 0, 1, top, bits, uses)
    first, *others = ([x for x, _ in table] for table in tables)
    mask, precision = (1 << width) - 1, bits + spare

    def raised(a: int) -> int:
        x = first[a & mask]
        for table in others:
            a >>= width
            x = x * table[a & mask] >> precision
        return x >> spare

    return raised


def table_shape(top: int, uses: int) -> tuple[int, int]:
    """How many tables `powers` builds, and how many bits of an exponent each one serves."""
    length = max(top.bit_length(), 1)
    tables = -(-length // min(max(uses.bit_length() - 3, 2), 14))
    return tables, -(-length // tables)


def _tables(
    radius: mpq, k: int, order: int, top: int, bits: int, uses: int
) -> tuple[list[list[Complex]], int, int]:
    """Table t holds w^(j 2^(t width)) for each j < 2^width, with `spare` bits more than asked.

    An entry is a product of under 2^(tables width) factors w, each off by 4 fine units and rounded
    by 2, so after the cut it is off by under 2 units. A product of one entry from each table is
    then off by under 8 tables units, which is half a unit once the spare bits are gone.
    """
    tables, width = table_shape(top, uses)
    spare, guard = (16 * tables).bit_length(), tables * width + 5
    fine = bits + spare + guard
    x, y = root_of_unity(k, order, fine)
    step, built = (int(x * radius // 1), int(y * radius // 1)), []
    for _ in range(tables):
        entry, table = (1 << fine, 0), []
        for _ in range(1 << width):
            table.append((entry[0] >> guard, entry[1] >> guard))
            entry = times(entry, step, fine)
        step = entry
        built.append(table)
    return built, width, spare


def long_product(factors: Iterable[tuple[Scaled, int]], bits: int) -> Scaled:
    """The product of factors of any size, each with its number of copies, cut to `bits` bits.

    A cut changes a number by a share under 3 / 2^bits, and c copies count as at most c cuts. So
    with C copies in all, the result is off by a share under 6 C / 2^bits, if that is at most 1.
    Positive factors are only ever rounded down.

    >>> long_product([((3, 0, 0), 5), ((0, 1, -1), 2)], 8)
    (-243, 0, -2)
    """

    def cut_product(a: Scaled, b: Scaled) -> Scaled:
        x, y = a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]
        cut = max(x.bit_length(), y.bit_length(), bits) - bits
        return x >> cut, y >> cut, a[2] + b[2] + cut

    result = (1, 0, 0)
    for factor, copies in factors:
        while copies:
            if copies & 1:
                result = cut_product(result, factor)
            if copies := copies >> 1:
                factor = cut_product(factor, factor)
    return result


def decay(numerator: int, denominator: int, bits: int) -> int:
    """An upper bound on e^-x in units, for x = numerator / denominator >= 0.

    e^-x <= 2^-y with y = 1.4426 x, and 2^-y lies below its chord between two whole y. That loses
    about 6% at most.

    >>> decay(1, 1, 10)  # 1024 / e = 376.7
    399
    """
    scale = 10_000 * denominator
    whole, part = divmod(14_426 * numerator, scale)
    return ((2 * scale - part << bits) // scale >> min(whole, bits + 1) + 1) + 1
