"""How much two rows damp a node, from the angle between them.

Given the total t that rows a and b have in a column, its split is geometric on 0..t, and the
transform of that has a bound G(t) that falls with t and with the angle. The law of t is taken
under the tilt, in steps, and a column counts as a slightly smaller one. See docs/circle-tables.md.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from operator import mul

from sharpknap.methods.circle.fixed import real_powers
from sharpknap.methods.circle.tables.choices import Radii
from sharpknap.methods.circle.tables.symmetric import SPREAD, Symmetric
from sharpknap.model.gmp import isqrt, mpq

_TOTAL_DIGITS = 4
_ANGLE_DIGITS = 5
_PI_BELOW = (333, 106)


def leading(number: int, digits: int = _TOTAL_DIGITS) -> int:
    """Round down to so many binary digits.

    >>> leading(0b110111)
    52
    """
    cut = max(number.bit_length() - digits, 0)
    return number >> cut << cut


def size_classes(columns: Sequence[int]) -> Counter[int]:
    """How many columns round down to each total."""
    return Counter(map(leading, columns))


def steps(reach: int) -> list[int]:
    """Where the law of t is cut: at 0, at the powers of 4, and finely from reach / 64 to reach."""
    fine = [leading(reach)]
    while fine[-1] > reach // 64:
        fine.append(leading(fine[-1] - 1))
    coarse = [1 << bits for bits in range(0, fine[-1].bit_length(), 2)]
    return sorted({0, *coarse, *fine})


class Damping:
    """Upper bounds in units of 2^-bits on the product over the columns of E G(t)."""

    def __init__(self, h: Symmetric, radii: Radii, pair: Radii, classes: Counter[int]) -> None:
        small, large = sorted(pair)
        self._bits, self._top, one = h.bits, h.top, 1 << h.bits
        self._radial, self._angular = large - small, 4 * small * large
        typical = 8 * h.top // (h.top - large) if large < h.top else max(classes, default=0)
        cuts = {c: steps(min(c, typical)) for c in classes}
        self._laws = [
            (cuts[c], _law(h, radii, small, large, c, cuts[c]), copies)
            for c, copies in classes.items()
        ]
        totals = {t for ts in cuts.values() for t in ts}
        power = real_powers(mpq(small, large), max(totals, default=0) + 1, h.bits, len(totals))
        ratios = {t: power(t + 1) + 2 for t in totals}
        self._betas = {t: 4 * q * one * one // (one - q) ** 2 + 1 for t, q in ratios.items()}

    def half_angle(self, numerator: int, denominator: int) -> int:
        """In units, a round number below half the angle of that share of a turn."""
        above, below = _PI_BELOW
        exact = (numerator * above << self._bits) // (denominator * below)
        return leading(exact, _ANGLE_DIGITS)

    def gap(self, half_angle: int) -> tuple[int, int]:
        """An exact key that grows with |x_a - x_b|, and in units at least 1 / |x_a - x_b|."""
        key = (self._radial << self._bits) ** 2 + self._angular * half_angle**2
        return key, (self._top << 2 * self._bits) // self._distance(half_angle) + 1

    def _distance(self, half_angle: int) -> int:
        """In units, at most top * |x_a - x_b|."""
        sine = _sine(half_angle, self._bits, -1)
        return int(isqrt((self._radial << self._bits) ** 2 + self._angular * sine * sine))

    def bound(self, half_angle: int) -> int:
        """For all nodes at which half the angle between the rows is this or more."""
        bits, one = self._bits, 1 << self._bits
        divisor = self._distance(half_angle) // self._radial
        dividends = {}
        for t, beta in self._betas.items():
            x = (t + 1) * half_angle
            wave = _sine(x, bits, 1) if 2 * x < 3 * one else one
            dividends[t] = int(isqrt(one * one + (beta * wave * wave >> bits))) + 1
        result = one
        for cuts, chances, copies in self._laws:
            mean = sum(map(mul, chances, map(dividends.__getitem__, cuts))) // divisor + 1
            result = _times_power(result, min(mean, one), copies, bits)
        return result


def _law(h: Symmetric, radii: Radii, a: int, b: int, c: int, cuts: Sequence[int]) -> list[int]:
    """Upper bounds on the chance that t lies between each cut and the next.

    t >= s if row a has s, or else if row b makes up the difference.
    """
    without_a, one = tuple(z for z in radii if z != a), 1 << h.bits
    whole = h.low(radii, c)
    tails = [((whole + SPREAD) * one, whole * one)]
    for s in cuts[1:]:
        a_alone, either = h.low((a,), s), h.low((a, b), s)
        rest, others = h.low(radii, c - s), h.low(without_a, c - s)
        low = a_alone * rest + max(either - a_alone - SPREAD, 0) * others
        high = (a_alone + SPREAD) * (rest + SPREAD)
        tails.append((high + (either + SPREAD - a_alone) * (others + SPREAD), low))
    return [(high - low) // whole + 1 for (high, _), (_, low) in pairwise([*tails, (0, 0)])]


def _sine(x: int, bits: int, side: int) -> int:
    """For 0 <= x <= pi / 2, a bound in units on sin x: above if `side` is 1, below if it is -1.

    The series alternates and its terms shrink. Rounding moves it by under 8 units.
    """
    square, term, total = x * x >> bits, x, x
    for sign, divisor in ((-1, 6), (1, 20), (-1, 42))[: 2 if side > 0 else 3]:
        term = (term * square >> bits) // divisor
        total += sign * term
    return max(total + 8 * side, 0)


def _times_power(result: int, base: int, copies: int, bits: int) -> int:
    """result * base^copies, rounded up."""
    while copies:
        if copies & 1:
            result = -(-result * base >> bits)
        if copies := copies >> 1:
            base = -(-base * base >> bits)
    return result
