"""Complete symmetric polynomials at real points, and long products of them.

h_c(z) is the sum of all monomials of degree c. At distinct points,

    h_c(z) = sum over i of z_i^c * product over l != i of z_i / (z_i - z_l).

Radii are whole numbers, which stand for their ratios to a `top` that none exceeds.
"""

from collections.abc import Iterable, Mapping
from math import prod
from typing import TypeAlias

from sharpknap.methods.circle.fixed import long_product, real_powers
from sharpknap.methods.circle.tables.choices import Radii
from sharpknap.model.gmp import mpq

Columns: TypeAlias = Mapping[int, int]
"""How many columns have each total."""

Factors: TypeAlias = list[tuple[mpq, int]]
"""Positive numbers, each with a whole exponent."""

SPREAD = 3
"""`Symmetric.low` lies below the truth by less than this many units."""


class Symmetric:
    """h_c at any of `radii`, for c up to `degree`, in units of 2^-bits."""

    def __init__(self, radii: Radii, degree: int, bits: int, uses: int) -> None:
        self.top, self.bits = max(radii), bits
        # A weight is at most top^(m-1), and multiplies a power that is off by under 2 fine units.
        self._guard = (3 * len(radii) * self.top ** (len(radii) - 1)).bit_length()
        self._powers = {
            z: real_powers(mpq(z, self.top), degree, bits + self._guard, uses) for z in radii
        }
        self._weights: dict[Radii, list[tuple[int, int, int]]] = {}
        self._known: dict[tuple[Radii, int], int] = {}

    def low(self, radii: Radii, c: int) -> int:
        """A lower bound, which is never negative.

        >>> Symmetric((1, 2), 2, 10, 1).low((1, 2), 2)  # 1024 (1/4 + 1/2 + 1) = 1792
        1791
        """
        if (radii, c) not in self._known:
            fine = sum(self._powers[z](c) * above // below for z, above, below in self._at(radii))
            self._known[radii, c] = max((fine >> self._guard) - 1, 0)
        return self._known[radii, c]

    def high(self, radii: Radii, c: int) -> int:
        """An upper bound."""
        return self.low(radii, c) + SPREAD

    def _at(self, radii: Radii) -> list[tuple[int, int, int]]:
        if radii not in self._weights:
            self._weights[radii] = [
                (z, z ** (len(radii) - 1), prod(z - other for other in radii if other != z))
                for z in radii
            ]
        return self._weights[radii]


def column_factors(radii: Radii, columns: Columns, bits: int) -> Factors:
    """Upper bounds on the columns' h_c, with the largest radius taken as 1."""
    h = Symmetric(radii, max(columns), bits, len(columns))
    return [(mpq(h.high(radii, c), 1 << bits), copies) for c, copies in columns.items()]


def row_factors(radii: Radii, rows: Iterable[int]) -> Factors:
    """z^-rows, with the largest radius taken as 1."""
    return [(mpq(max(radii), z), r) for z, r in zip(radii, rows, strict=True)]


def product_bounds(factors: Factors, bits: int) -> tuple[mpq, mpq]:
    """Bounds on a product, within a factor 1 + 2^-bits unless it is below about 2^-bits.

    Each factor is cut to `length` bits, and with `long_product` a copy loses a share under
    8 / 2^length, always downwards.

    >>> low, high = product_bounds([(mpq(2, 3), 5), (mpq(1, 3), -5)], 20)
    >>> low <= 32 <= high < 32.001
    True
    """
    length = bits + (16 * sum(abs(copies) for _, copies in factors)).bit_length()
    scaled = []
    for number, copies in factors:
        base = number if copies >= 0 else 1 / number
        shift = length + base.denominator.bit_length()
        scaled.append(((int(base * (1 << shift) // 1), 0, -shift), abs(copies)))
    mantissa, _, exponent = long_product(scaled, length)
    if mantissa.bit_length() + exponent < -bits:  # 2^exponent may be too long to write down
        return mpq(0), mpq(1, 1 << bits)
    low = mantissa * mpq(2) ** exponent
    return low, low + low / (1 << bits)
