"""Bounds over a box on psi(k) = prod(1 - 2 p (1 - p) sin^2(pi sum_j k_j a_j / M_j)) >= |phi(k)|.

A *term* is a factor 1 - strength * sin^2(pi k . vector / period), where the period is the lcm of
the M_j. The product over any one level of terms is at least psi.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import cache
from math import lcm
from operator import mul, neg, sub
from typing import TypeAlias

from sharpknap.methods.circle.fixed import decay
from sharpknap.methods.circle.rows.bands import Band, dot
from sharpknap.methods.circle.rows.proof import Box, require
from sharpknap.model.gmp import mpq
from sharpknap.model.lists import zipped

STRENGTH_BITS = 30
SINE_BITS = 24
CELL_BITS = 11
"""The table of sines cuts [0, 1/2] into 2^CELL_BITS cells."""

Term: TypeAlias = tuple[tuple[int, ...], int]
Matrix: TypeAlias = list[list[int]]


def sine(x: mpq) -> mpq:
    """At most sin(pi x) for 0 <= x <= 1/2, by Taylor's series up to a negative term."""
    angle = x * mpq(31415, 10000)
    square = angle * angle
    return angle * (1 - square / 6 * (1 - square / 20 * (1 - square / 42)))


@cache
def squared_sines() -> list[int]:
    """A lower bound on sin^2(pi x) for each cell."""
    cells = 1 << CELL_BITS
    return [int(sine(mpq(i, 2 * cells)) ** 2 * (1 << SINE_BITS)) for i in range(cells + 1)]


class Level:
    """Terms in order of size, the sum of a vector's moduli. No vector is below its negative."""

    def __init__(self, terms: Iterable[Term], period: int) -> None:
        folded = [(max(vector, tuple(map(neg, vector))), strength) for vector, strength in terms]
        folded.sort(key=lambda term: sum(map(abs, term[0])))
        self.period = period
        self.vectors = [vector for vector, _ in folded]
        self.strengths = [strength for _, strength in folded]
        self.columns = list(zipped(*self.vectors))
        self.moduli = [list(map(abs, column)) for column in self.columns]

    def size(self, index: int) -> int:
        """The size of a term."""
        return sum(map(abs, self.vectors[index]))

    def paired(self, pairs: Sequence[int]) -> "Level":
        """The next level. Two terms (d, s) and (e, t) give way to (d - e, s t / (s + t))."""
        used = {index for index in pairs if 0 <= index < len(self.vectors)}
        require(0 < len(pairs) == len(used) and len(pairs) % 2 == 0, "the pairs are not disjoint")
        terms = []
        for i, j in zipped(pairs[::2], pairs[1::2]):
            s, t = self.strengths[i], self.strengths[j]
            terms.append((tuple(map(sub, self.vectors[i], self.vectors[j])), s * t // (s + t or 1)))
        return Level(terms, self.period)

    def bound(self, box: Box, start: int, stop: int, one: int, enough: int = 0) -> tuple[int, int]:
        """At least psi * one, from the terms start to stop - 1, and where it became `enough`."""
        period, table, psi = self.period, squared_sines(), one
        # Phases are doubled, so that the middle of the box is whole.
        middles = dot([a + b for a, b in box], [column[start:stop] for column in self.columns])
        radii = dot([b - a for a, b in box], [column[start:stop] for column in self.moduli])
        terms = zip(range(start, stop), middles, radii, self.strengths[start:stop], strict=False)
        twice, shift = 2 * period, STRENGTH_BITS + SINE_BITS
        for index, middle, radius, strength in terms:
            distance = abs((middle + period) % twice - period) - radius
            if distance > 0:
                psi -= strength * table[(distance << CELL_BITS) // period] * psi >> shift
                if psi <= enough:
                    return psi, index + 1
        return psi, stop


def first_level(
    bands: Sequence[Band], nodes: Sequence[int], chances: Sequence[int], bits: int
) -> Level:
    """A term for each item. Its chance is off by under 2 units, and its strength rounded down."""
    period, shift = lcm(*nodes), 2 * bits - 1 - STRENGTH_BITS
    steps = [period // count for count in nodes]
    columns = [[a * step for a in band.weights] for band, step in zipped(bands, steps)]
    strengths = (max(p - 2, 0) * max((1 << bits) - p - 2, 0) >> shift for p in chances)
    return Level(zipped(zipped(*columns), strengths), period)


class Form:
    """Near k = 0, psi(k) <= e^-Q(k) for a quadratic form Q, at a cost that does not grow with n."""

    def __init__(self, level: Level) -> None:
        self._period = level.period
        self._classes: list[tuple[int, Matrix]] = []
        self._matrices: dict[int, Matrix] = {}
        indices = range(len(level.vectors))
        start = bisect_left(indices, 1, key=level.size)
        while start < len(indices):
            stop = bisect_left(indices, 1 << level.size(start).bit_length(), key=level.size)
            columns = [column[start:stop] for column in level.columns]
            weighted = [list(map(mul, level.strengths[start:stop], column)) for column in columns]
            moments = [[sum(map(mul, left, right)) for right in columns] for left in weighted]
            self._classes.append((level.size(stop - 1), moments))
            start = stop

    def _matrix(self, reach: int, rows: int) -> Matrix:
        """Q where every |k_j| <= reach. If |x| <= X <= 1/2, then |sin pi x| >= |x| sin(pi X)/X."""
        if reach not in self._matrices:
            matrix = [[0] * rows for _ in range(rows)]
            for size, moments in self._classes:
                if 0 < 2 * reach * size <= self._period:
                    phase = mpq(reach * size, self._period)
                    slope = int((sine(phase) / phase) ** 2 * (1 << SINE_BITS))
                    for row, more in zipped(matrix, moments):
                        row[:] = [a + slope * b for a, b in zipped(row, more)]
            self._matrices[reach] = matrix
        return self._matrices[reach]

    def bound(self, box: Box, one: int) -> int:
        """At least psi * one, a power of 2. For any v, Q(k) Q(v) >= Q(k, v)^2; v is the middle."""
        middle = [a + b for a, b in box]
        matrix = self._matrix(max(max(-a, b) for a, b in box), len(box))
        gradient = [sum(map(mul, row, middle)) for row in matrix]
        least = sum(min(a * g, b * g) for (a, b), g in zipped(box, gradient))
        if least <= 0:
            return one
        divisor = sum(map(mul, middle, gradient)) * self._period**2 << STRENGTH_BITS + SINE_BITS
        return min(decay(least * least, divisor, one.bit_length() - 1), one)
