"""Distributions on the cells of a grid, in fixed point and always rounded down.

Cells that differ only in their last coordinate form a line, which is packed into one GMP integer.
What rounding takes away is missing from the total, so the total bounds every error at once.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from operator import add, mul

from sharpknap.methods.exact.polynomials import truncated
from sharpknap.methods.grid.cells import Point
from sharpknap.model.gmp import mpz, pack, unpack
from sharpknap.model.lists import zipped


@dataclass(frozen=True)
class Law:
    """`lines[other coordinates]` packs the chances of `length` cells, from the cell `origin` on."""

    lines: Mapping[Point, mpz]
    origin: int
    length: int


class FixedPoint:
    """Arithmetic on laws whose chances are multiples of 2^-precision and sum to at most 1.

    A product is cropped to the cells that have at least 2^-faint of an even share of the chance.
    """

    def __init__(self, precision: int, faint: int) -> None:
        self.precision, self._faint = precision, faint
        self.whole = 1 << precision
        self.slot = 2 * precision + 1  # room for a sum of products of two chances
        self._mask, self._masked_bits = mpz(2 * self.whole - 1), self.slot

    def law(self, chances: Mapping[Point, int]) -> Law:
        """Pack the chances of some cells."""
        origin = min(cell[-1] for cell in chances)
        lines: dict[Point, dict[int, int]] = defaultdict(dict)
        for cell, chance in chances.items():
            lines[cell[:-1]][cell[-1] - origin] = chance
        return self._trimmed({key: self._packed(line) for key, line in lines.items()}, origin)

    def chances(self, line: mpz) -> list[mpz]:
        """The cells of a line, up to its last that is not 0."""
        return unpack(line, self.slot)

    def total(self, law: Law) -> mpz:
        """The sum of all chances. It is below 2^slot - 1, so casting out that number gives it."""
        return sum(law.lines.values(), mpz(0)) % ((1 << self.slot) - 1)

    def rescaled(self, line: mpz) -> mpz:
        """Divide every cell of a line by 2^precision, rounding down."""
        return self._shifted(line, self.precision)

    def shift_and_add(self, law: Law, chances: Mapping[Point, int]) -> Law:
        """The law of the sum with an item that has few outcomes."""
        origin = min(cell[-1] for cell in chances)
        lines: dict[Point, mpz] = {}
        for cell, chance in chances.items():
            for key, line in law.lines.items():
                moved, target = (line * chance) << (cell[-1] - origin) * self.slot, _sum(key, cell)
                lines[target] = lines[target] + moved if target in lines else moved
        return self._trimmed(
            {k: self.rescaled(line) for k, line in lines.items()}, law.origin + origin
        )

    def multiply(self, left: Law, right: Law) -> Law:
        """The law of the sum of two independent parts, by one integer multiplication."""
        if not left.lines or not right.lines:
            return Law({}, 0, 0)
        spans = [[(min(axis), max(axis)) for axis in zipped(*law.lines)] for law in (left, right)]
        axes = [range(a[0] + b[0], a[1] + b[1] + 1) for a, b in zipped(*spans)]
        strides = [prod(map(len, axes[j + 1 :])) for j in range(len(axes))]
        line_bits = (left.length + right.length - 1) * self.slot
        packed = _flat(left, strides, line_bits) * _flat(right, strides, line_bits)
        lines = zip(product(*axes), unpack(packed, line_bits) if axes else [packed], strict=False)
        rescaled = {key: self.rescaled(line) for key, line in lines}
        return self._cropped(self._trimmed(rescaled, left.origin + right.origin))

    def _shifted(self, line: mpz, bits: int) -> mpz:
        while self._masked_bits < line.bit_length():
            self._mask |= self._mask << self._masked_bits
            self._masked_bits *= 2
        return (line >> bits) & self._mask

    def _cropped(self, law: Law) -> Law:
        """Without the faint cells around the edges, whose chance joins what is missing."""
        bits = self.precision - self._faint - (len(law.lines) * law.length).bit_length()
        if bits <= 0:
            return law
        bright = self._trimmed({k: self._shifted(line, bits) for k, line in law.lines.items()}, 0)
        skipped, kept = bright.origin * self.slot, bright.length * self.slot
        lines = {key: truncated(law.lines[key] >> skipped, kept) for key in bright.lines}
        return Law(lines, law.origin + bright.origin, bright.length)

    def _packed(self, line: Mapping[int, int]) -> mpz:
        if len(line) > 16:
            return pack([line.get(index, 0) for index in range(max(line) + 1)], self.slot)
        return sum((mpz(chance) << index * self.slot for index, chance in line.items()), mpz(0))

    def _trimmed(self, lines: Mapping[Point, mpz], origin: int) -> Law:
        """Without the empty lines, and the cells at either end that are 0 in all lines."""
        kept = {key: line for key, line in lines.items() if line}
        skipped = min((line.bit_scan1() or 0 for line in kept.values()), default=0) // self.slot
        if skipped:
            kept = {key: line >> skipped * self.slot for key, line in kept.items()}
        longest = max((line.bit_length() for line in kept.values()), default=0)
        return Law(kept, origin + skipped, longest // self.slot + 1)


def _sum(key: Point, cell: Point) -> Point:
    return tuple(map(add, key, cell))


def _flat(law: Law, strides: Sequence[int], line_bits: int) -> mpz:
    """All lines in one integer, with room between them for the lines of a product."""
    if not strides:
        return law.lines[()]
    corner = sum(map(mul, map(min, zipped(*law.lines)), strides))
    placed = {sum(map(mul, key, strides)) - corner: line for key, line in law.lines.items()}
    return pack([placed.get(index, 0) for index in range(max(placed) + 1)], line_bits)
