"""One row's coefficients c(k), and bounds on their sums over nodes.

With w = z e^(2 pi i k / M), a die of h faces and a window of sums from lo to hi,

    c(k) = (1/M) e^(-2 pi i k hi / M) (1 - w^(hi - lo + 1)) (1 - w^h) / (h (1 - w)^2).

The inner window is the band without its lowest h - 1 sums. The outer has h - 1 more on top,
and the band's spare ones.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import combinations
from math import prod

from sharpknap.methods.circle.fixed import Complex, quotient, real_powers, root_of_unity, times
from sharpknap.methods.circle.rows.bands import Band
from sharpknap.methods.circle.rows.damping import sine
from sharpknap.methods.circle.rows.proof import Circle, require
from sharpknap.model.gmp import isqrt, mpq
from sharpknap.model.lists import zipped


class Kernel:
    """Sums of |c(k)| are bounded for both windows at once, as whole multiples of 1 / `one`."""

    def __init__(self, band: Band, tilt: int, nodes: int, faces: int, scale: int, bits: int):
        require(tilt > 0 and band.high is not None, "a circle needs a positive tilt")
        require(nodes >= 3 and nodes % 2 == 1 and faces >= 1, "an even circle, or no die")
        # These keep every |c(k)| at most 1, and a window from meeting its own aliases.
        if band.length is None:
            require((nodes - 1) * tilt >= 1 << scale, "too few nodes for the tilt")
        else:
            require(faces <= band.length <= nodes - faces + 1, "the window does not fit")
        self.nodes, self.faces, self.half = nodes, faces, nodes // 2
        self.overhang = faces - 1 + band.spare
        self.one = 1 << bits + 2 * nodes.bit_length()
        self._high, self._length = band.high or 0, band.length
        self._tilt, self._bits, self._fine = tilt, bits, bits + 4 * scale + 12
        self._top = self._fine << scale
        self._raised = real_powers(1 - mpq(1, 1 << scale), self._top, self._fine, 1)
        self._rungs, self._heights, self._sums = [0], [], [0]
        self._z = mpq(self._radius(1), 1 << self._fine)  # low by under 2 fine units
        while (k := self._rungs[-1]) <= self.half:
            self._heights.append(self._height(k))
            self._rungs.append(min(k + k // 16 + 1, self.half + 1))
            self._sums.append(self._sums[-1] + self._heights[-1] * (self._rungs[-1] - k))

    def coefficient(self, k: int, outer: bool) -> Complex:
        """c(k), off by under 3 units.

        Dividend and divisor are at most 4 and off by under 64 fine units, and the divisor is at
        least 4^-scale. So the quotient is off by under 2^10 16^scale fine units.
        """
        fine, spread = self._fine, self.faces - 1
        top = root_of_unity(-k * (self._high + self.overhang * outer), self.nodes, fine)
        top = times(top, self._one_minus(k, self.faces), fine)
        if self._length is not None:
            length = self._length + (spread if outer else -spread)
            top = times(top, self._one_minus(k, length), fine)
        gap = self._one_minus(k, 1)
        x, y = quotient(top, times(gap, gap, fine), fine)
        divisor = self.faces * self.nodes << fine - self._bits
        return x // divisor, y // divisor

    def _radius(self, exponent: int) -> int:
        return self._raised(min(self._tilt * exponent, self._top))

    def _one_minus(self, k: int, exponent: int) -> Complex:
        turn = root_of_unity(k * exponent, self.nodes, self._fine)
        x, y = times((self._radius(exponent), 0), turn, self._fine)
        return (1 << self._fine) - x, -y

    def _height(self, k: int) -> int:
        """Bounds |c| from k to M/2, since |1 - w|^2 = (1 - z)^2 + 4 z sin^2(pi k / M) rises."""
        unit = 1 << self._fine
        square = (1 - self._z - mpq(2, unit)) ** 2 + 4 * self._z * sine(mpq(k, self.nodes)) ** 2
        gap = mpq(isqrt(square * unit * unit // 1), unit)
        window = 1 / gap
        if self._length is not None:
            window = min(2 / gap, mpq(self._length + self.faces - 1))
        return int(window * min(2 / (self.faces * gap), mpq(1)) * self.one // self.nodes) + 1

    def height(self, k: int) -> int:
        """At least |c| at each node that is k >= 0 or further from 0."""
        return 0 if k > self.half else self._heights[bisect_right(self._rungs, k) - 1]

    def _below(self, k: int) -> int:
        rung = bisect_right(self._rungs, k) - 1
        return self._sums[rung] + self.height(k) * (k - self._rungs[rung])

    def weight(self, first: int, last: int) -> int:
        """At least the sum of |c(k)| from first to last."""
        if last < 0:
            return self.weight(-last, -first)
        if first < 0:
            return self.weight(1, -first) + self.weight(0, last)
        return self._below(last + 1) - self._below(first)

    def tents_beyond(self, start: int, width: int) -> int:
        """The total height of some tents of this width that lie above |c| where |k| >= start."""
        if start > self.half:
            return 0
        total = 2 * (2 * self.height(start) + self.weight(start, self.half) // width + 1)
        if start == width and self._z:
            # |c| lies below a multiple of the convex (M / (pi k))^2 + 3/5, and so below its chords.
            ends = 1 if self._length is None else 2
            chords = ends * (mpq(self.nodes, width) + 2) ** 2 / (6 * self._z)
            total = min(total, int(chords * self.one // (self.nodes * self.faces)) + 1)
        return total

    def tents_over(self, width: int) -> int:
        """The same for all k. A width past M/2 stands for the constant on the whole circle."""
        if width > self.half:
            return self.height(0)
        edge = width // 2
        peak = max(
            height * width // (width - min(following - 1, edge)) + 1
            for k, following, height in zip(
                self._rungs, self._rungs[1:], self._heights, strict=False
            )
            if k <= edge
        )
        return peak + self.tents_beyond(edge + 1, width)


def tail_factor(kernels: Sequence[Kernel], circles: Sequence[Circle]) -> int:
    """G: the nodes outside the cross total at most G times the sum of psi over the cross."""
    over, near, far = [], [], []
    for kernel, circle in zipped(kernels, circles):
        require(1 <= circle.near <= circle.far, "the cross is out of shape")
        over.append(kernel.tents_over(circle.near))
        near.append(kernel.tents_beyond(circle.near, circle.near))
        far.append(kernel.tents_beyond(circle.far, circle.far))

    def others(*rows: int) -> int:
        return prod(height for j, height in enumerate(over) if j not in rows)

    rows = range(len(kernels))
    arms = sum(far[j] * others(j) for j in rows)
    return arms + sum(near[i] * near[j] * others(i, j) for i, j in combinations(rows, 2))
