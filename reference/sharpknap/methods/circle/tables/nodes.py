"""The generating function at the nodes, by partial fractions.

At the point x of a node, a column's factor is

    h_c(x) = sum over i of x_i^(c + m - 1) * w_i,    w_i = 1 / product over l != i of (x_i - x_l).

The weights w_i serve every column. So each row's powers are packed into one long integer with a
slot for each column, and GMP forms all the sums at once. docs/circle-tables.md adds up the errors.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache

from sharpknap.methods.circle.fixed import Complex, power, powers, quotient, root_of_unity, times
from sharpknap.methods.circle.tables.choices import Circles, Margins
from sharpknap.methods.circle.tables.symmetric import column_factors, product_bounds, row_factors
from sharpknap.model.gmp import mpq, mpz, pack, unpack

_REMEMBERED = 1 << 14


class Nodes:
    """A node's term is `scale` times a number of modulus at most 1, whose real part is `value`."""

    def __init__(self, margins: Margins, circles: Circles, precision: int) -> None:
        radii, m = circles.radii, len(margins.rows)
        self._rows, self._circles, self._precision = margins.rows, circles, precision
        self._columns = Counter(margins.columns)
        self._bits = precision + (16 * (len(margins.columns) + m)).bit_length()
        self._fine = self._bits + (24 * m * m * max(radii) ** m).bit_length()
        factors = column_factors(radii, self._columns, self._bits)
        self._norms = [(int(h.numerator), int(h.denominator)) for h, _ in factors]
        self.scale = product_bounds(factors + row_factors(radii, margins.rows), precision)
        """Bounds on the product of the norms and z^-rows."""
        # A slot holds a sum with 2 * fine bits after the point, plus 2 so that it is positive.
        self._width = 2 * self._fine + 2
        self._twos = pack([2 << 2 * self._fine] * len(factors), self._width)
        self._row = cache(self._row_at)
        self._inverse = lru_cache(_REMEMBERED)(self._inverse_difference)

    def value(self, node: Sequence[int]) -> int:
        """In units of 2^-precision, and off by under 2 of them."""
        bits, fine = self._bits, self._fine
        places = list(enumerate(node))
        real = imaginary = self._twos
        result = (1 << bits, 0)
        for place in places:
            _, phase, xs, ys = self._row(place)
            (u, v), *inverses = [self._inverse(place, other) for other in places if other != place]
            for s, t in inverses:
                u, v = u * s - v * t >> fine, u * t + v * s >> fine
            real, imaginary = real + xs * u - ys * v, imaginary + xs * v + ys * u
            result = times(result, phase, bits)
        (x, y), cut, two = result, 2 * fine - bits, 2 << bits
        slots = unpack(real, self._width), unpack(imaginary, self._width), self._columns.values()
        for real, imaginary, copies in zip(*slots, strict=True):
            u, v = int(real >> cut) - two, int(imaginary >> cut) - two
            if copies > 1:
                u, v = power((u, v), copies, bits)
            x, y = x * u - y * v >> bits, x * v + y * u >> bits
        return x >> bits - self._precision

    def _row_at(self, place: tuple[int, int]) -> tuple[Complex, Complex, mpz, mpz]:
        """Of row i at k: its point, its phase, and both parts of its packed powers."""
        (i, k), radii, m = place, self._circles.radii, len(self._rows)
        order, top = self._circles.orders[i], max(self._columns) + m
        raised = powers(mpq(radii[i], max(radii)), k, order, top, self._fine, len(self._columns))
        entries = [
            [part * below // above for part in raised(c + m - 1)]
            for c, (above, below) in zip(self._columns, self._norms, strict=True)
        ]
        two = 2 << 2 * self._fine
        xs, ys = (
            pack([two + part for part in parts], self._width) - self._twos
            for parts in zip(*entries, strict=True)
        )
        return raised(1), root_of_unity(-k * self._rows[i], order, self._bits), xs, ys

    def _inverse_difference(self, place: tuple[int, int], other: tuple[int, int]) -> Complex:
        (x, y), (u, v) = self._row(place)[0], self._row(other)[0]
        return quotient((1 << self._fine, 0), (x - u, y - v), self._fine)
