"""How much the largest columns damp a node, from all the gaps between its points.

For two members a and b of a set S of points, h_c(S) (x_a - x_b) = h_(c+1)(S - b) - h_(c+1)(S - a).
So each wide gap divides the bound once, where `damping` gains from two gaps at most.
"""

from collections.abc import Iterable, Sequence
from math import prod
from typing import NamedTuple

from sharpknap.methods.circle.tables.choices import Radii
from sharpknap.methods.circle.tables.symmetric import Symmetric


class Gap(NamedTuple):
    """Between the points of two rows, a bit for each. Gaps sort with the widest first."""

    rank: int
    a: int
    b: int
    inverse: int
    """At least 1 / |x_a - x_b|, in units."""


class Leaders:
    """Upper bounds on the product of |h_c(x)| / h_c(z) over a few `columns`."""

    def __init__(self, h: Symmetric, radii: Radii, columns: Sequence[int]) -> None:
        self._h, self._radii, self._columns = h, radii, columns
        self._norm = prod(h.low(radii, c) for c in columns)
        self._plain: dict[int, list[int]] = {}

    def damped(self, bound: int, gaps: Iterable[Gap]) -> int:
        """`bound` times that product, rounded up."""
        if not self._columns:
            return bound
        every_row = (1 << len(self._radii)) - 1
        return bound * prod(self._moduli(every_row, sorted(gaps), {})) // self._norm + 1

    def _moduli(self, rows: int, gaps: Sequence[Gap], known: dict[int, list[int]]) -> list[int]:
        """For each column, at least |h| at these rows, its degree raised for each that is gone."""
        if rows not in known:
            known[rows] = plain = self._plain.get(rows) or self._at_radii(rows)
            for _, a, b, inverse in gaps:
                if rows & a and rows & b:
                    one = self._moduli(rows - a, gaps, known)
                    other = self._moduli(rows - b, gaps, known)
                    known[rows] = [
                        min(most, ((u + v) * inverse >> self._h.bits) + 1)
                        for most, u, v in zip(plain, one, other, strict=True)
                    ]
                    break
        return known[rows]

    def _at_radii(self, rows: int) -> list[int]:
        radii = tuple(z for i, z in enumerate(self._radii) if rows >> i & 1)
        gone = len(self._radii) - len(radii)
        self._plain[rows] = [self._h.high(radii, c + gone) for c in self._columns]
        return self._plain[rows]
