"""Finding the tilt with the lowest Chernoff bound, by Newton's method.

The linear algebra is exact, since rows may depend on each other, or nearly so, while their
capacities differ by 1 in 2^50.
"""

from collections.abc import Sequence
from math import inf
from operator import mul
from typing import NamedTuple

from sharpknap.methods.circle.rows.bands import Band
from sharpknap.methods.circle.rows.cost import Prices
from sharpknap.methods.circle.rows.proof import Tilt
from sharpknap.methods.circle.rows.tilting import Tilted, Tilting
from sharpknap.methods.floats import LN2, log
from sharpknap.model.gmp import isqrt, mpq
from sharpknap.model.lists import zipped
from sharpknap.model.meter import Cost, Meter

WHAT = "the circle method"
_RIDGE = mpq(1, 1 << 24)
"""Added to each variance, so that a step is finite even where the sums cannot vary."""
_CLOSE_ENOUGH = mpq(1, 50)
_LEAST_FALL = 0.005
_MOST_STEPS = 80
_HUGE = 1 << 60


class Point(NamedTuple):
    """A tilt, its bound's logarithm, the part of that `paid` for z^-b, and the sums' moments."""

    tilt: Tilt
    tilted: Tilted
    log: float
    paid: mpq
    mean: list[mpq]
    covariance: list[list[mpq]]

    def deviation(self, row: int) -> int:
        """A row's standard deviation, rounded up."""
        return int(isqrt(self.covariance[row][row] // 1)) + 1

    def among(self, rows: Sequence[int]) -> "Point":
        """The same point for these rows, if the others have no tilt."""
        return self._replace(
            tilt=tuple(self.tilt[j] for j in rows),
            mean=[self.mean[j] for j in rows],
            covariance=[[self.covariance[i][j] for j in rows] for i in rows],
        )


def solve(matrix: Sequence[Sequence[mpq]], vector: Sequence[mpq]) -> tuple[list[mpq], mpq]:
    """The solution of a positive definite system, and its determinant."""
    rows, determinant = [[*row, value] for row, value in zipped(matrix, vector)], mpq(1)
    for i in range(len(rows)):
        determinant *= rows[i][i]
        pivot = [entry / rows[i][i] for entry in rows[i]]
        rows = [[a - row[i] * b for a, b in zipped(row, pivot)] for row in rows]
        rows[i] = pivot
    return [row[-1] for row in rows], determinant


class Newton:
    """Searches for tilts, and charges the meter for it."""

    def __init__(self, tilting: Tilting, prices: Prices, meter: Meter) -> None:
        self.tilting, self.prices, self.meter = tilting, prices, meter
        self.unit = 1 << tilting.scale
        """A tilt t is about the rate t / unit: z = e^-rate."""

    def tilted(self, bands: Sequence[Band], tilt: Tilt) -> tuple[Tilted, float]:
        """The items under a tilt, and the logarithm of its bound."""
        rows = len(bands)
        self.meter.spend(Cost(self.prices.tilting(rows), self.prices.memory(rows)), WHAT)
        tilted = self.tilting.at(bands, tilt)
        mantissa, _, exponent = self.tilting.scaled(tilted)
        return tilted, log(mantissa) + max(-_HUGE, min(exponent, _HUGE)) * LN2

    def point(self, bands: Sequence[Band], tilt: Tilt) -> Point:
        """The same, with the moments."""
        return self._with_moments(bands, tilt, *self.tilted(bands, tilt))

    def _with_moments(self, bands: Sequence[Band], tilt: Tilt, at: Tilted, value: float) -> Point:
        self.meter.spend(Cost(self.prices.moments(len(bands))), WHAT)
        bits, rows = self.tilting.bits, range(len(bands))
        mean = [mpq(sum(map(mul, at.chances, band.weights)), 1 << bits) for band in bands]
        variances = [p * ((1 << bits) - p) >> bits for p in at.chances]
        lower = []
        for i in rows:
            weighted = list(map(mul, variances, bands[i].weights))
            lower.append([sum(map(mul, weighted, band.weights)) for band in bands[: i + 1]])
        covariance = [[mpq(lower[max(i, j)][min(i, j)], 1 << bits) for j in rows] for i in rows]
        paid = sum(t * ((b.high if t > 0 else b.low) or 0) for t, b in zipped(tilt, bands))
        return Point(tilt, at, value, mpq(paid, self.unit), mean, covariance)

    def excludes(self, point: Point) -> bool:
        """Whether its bound leaves room for no solution."""
        return self.tilting.excludes(point.tilted)

    def lowest(
        self, bands: Sequence[Band], point: Point, floors: Tilt = (), enough: float = -inf
    ) -> Point:
        """Go downhill from a point, keeping each row's tilt as strong as its floor."""
        for _ in range(_MOST_STEPS):
            target, gain = self.aim(bands, point, floors)
            if gain < _CLOSE_ENOUGH or point.log < enough or self.excludes(point):
                break
            for retreat in (0, 1, 3, 6, 10, 16, 24, 36, 54, 80):
                tilt = tuple(t + (aim - t >> retreat) for t, aim in zipped(point.tilt, target))
                tilted, value = self.tilted(bands, tilt)
                if value < point.log - _LEAST_FALL:
                    point = self._with_moments(bands, tilt, tilted, value)
                    break
            else:
                break
        return point

    def aim(self, bands: Sequence[Band], point: Point, floors: Tilt = ()) -> tuple[Tilt, mpq]:
        """The best tilt if the sums were normal, and how far below the point's its log would be.

        Each end of a band is a condition sign * sum <= capacity, with a rate of its own.
        """
        ends = [
            (j, sign, sign * end)
            for j, band in enumerate(bands)
            for sign, end in ((1, band.high), (-1, band.low))
            if end is not None
        ]
        rates = [mpq(t, self.unit) for t in point.tilt]
        pull = [sum(map(mul, row, rates), mpq(0)) for row in point.covariance]
        matrix = [[s * t * point.covariance[i][j] for j, t, _ in ends] for i, s, _ in ends]
        now, least, wanted = [], [], []
        for e, (j, sign, capacity) in enumerate(ends):
            matrix[e][e] += _RIDGE
            now.append(max(sign * rates[j], mpq(0)))
            least.append(mpq(max(sign * floors[j], 0) if floors else 0, self.unit))
            wanted.append(sign * (point.mean[j] + pull[j]) - capacity + _RIDGE * now[e])
        free = {e for e, x in enumerate(now) if x > least[e]}
        best = self._constrained(matrix, wanted, least, free)
        aims, gain = [mpq(0)] * len(bands), point.paid
        for (j, sign, capacity), rate in zipped(ends, best):
            aims[j] += sign * rate
            gain -= rate * capacity
        change = [aim - rate for aim, rate in zipped(aims, rates)]
        for mean, row, step in zipped(point.mean, point.covariance, change):
            gain += step * (mean - sum(map(mul, row, change), mpq(0)) / 2)
        return tuple(int(aim * self.unit) for aim in aims), gain

    def _constrained(
        self, matrix: list[list[mpq]], wanted: list[mpq], least: list[mpq], free: set[int]
    ) -> list[mpq]:
        """Minimise x . matrix x / 2 - wanted . x over x >= least, by Murty's pivoting."""
        indices, x = range(len(wanted)), least
        for _ in range(4 * len(wanted)):
            self.meter.spend(Cost(self.prices.solving(len(wanted), len(free))), WHAT)
            chosen, x = sorted(free), list(least)
            excess = [wanted[i] - sum(map(mul, matrix[i], least), mpq(0)) for i in chosen]
            raised, _ = solve([[matrix[i][j] for j in chosen] for i in chosen], excess)
            for i, more in zipped(chosen, raised):
                x[i] += more
            wrong = [
                i
                for i in indices
                if x[i] < least[i] or sum(map(mul, matrix[i], x), mpq(0)) < wanted[i]
            ]
            if not wrong:
                break
            free = free ^ {wrong[0]}
        return [max(pair) for pair in zipped(x, least)]
